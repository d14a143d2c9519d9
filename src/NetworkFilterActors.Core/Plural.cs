namespace NetworkFilterActors;

/// <summary>A count with its noun, for messages.</summary>
internal static class Plural
{
    /// <summary>The first few items, and a count of the rest.</summary>
    public static string FirstFew(IReadOnlyList<string> items, int most = 5, Func<string, string>? show = null)
    {
        string rest = items.Count > most ? $" and {items.Count - most} more" : "";
        return string.Join(", ", items.Take(most).Select(show ?? (item => item))) + rest;
    }

    public static string Of(long count, string one, string? many = null) =>
        $"{count:N0} {(count == 1 ? one : many ?? one + "s")}";
}
