namespace NetworkFilterActors;

/// <summary>A list whose items are made each time they are asked for, as signals that stay on disk are.</summary>
internal sealed class LazyList<T>(int count, Func<int, T> itemAt) : IReadOnlyList<T>
{
    public int Count => count;

    public T this[int index] => itemAt(index);

    public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, count).Select(itemAt).GetEnumerator();

    System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>Views of signals by node. Those of an array are arrays, and those of any other list hold nothing.</summary>
internal static class LazyLists
{
    public static IReadOnlyList<T> Pick<T>(this IReadOnlyList<T> items, int[] places) =>
        items is T[]
            ? Array.ConvertAll(places, place => items[place])
            : new LazyList<T>(places.Length, index => items[places[index]]);

    public static IReadOnlyList<T> Map<T>(this IReadOnlyList<T> items, Func<T, T> change) =>
        items is T[] ? items.Select(change).ToArray() : new LazyList<T>(items.Count, index => change(items[index]));

    public static T[] Held<T>(this IReadOnlyList<T> items) => items as T[] ?? [.. items];
}
