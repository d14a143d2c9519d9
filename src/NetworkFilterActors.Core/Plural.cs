namespace NetworkFilterActors;

/// <summary>A count with its noun, for messages.</summary>
internal static class Plural
{
    /// <summary>The first few items, and a count of the rest.</summary>
    public static string FirstFew(IReadOnlyList<string> items, int most = 5) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {items.Count - most} more" : "");

    public static string Of(long count, string one, string? many = null) =>
        $"{count:N0} {(count == 1 ? one : many ?? one + "s")}";
}
