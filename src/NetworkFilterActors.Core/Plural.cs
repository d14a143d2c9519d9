namespace NetworkFilterActors;

/// <summary>A count with its noun, for messages.</summary>
internal static class Plural
{
    public static string Of(long count, string one, string? many = null) =>
        $"{count:N0} {(count == 1 ? one : many ?? one + "s")}";
}
