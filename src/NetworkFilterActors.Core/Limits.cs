namespace NetworkFilterActors;

/// <summary>The sizes past which input is refused. docs/reference/formats.md lists them.</summary>
internal static class Limits
{
    public const int Nodes = 20_000_000;
    public const int Edges = 200_000_000;
    public const int Samples = 10_000_000;
    public const int Order = 20;
    public const int Lags = 24;
    public const int Horizon = 10_000;
    public const int Nesting = 64;
    public const int LineCharacters = 1 << 29;
    public const long FileBytes = 64L << 30;
    public const long DecompressedBytes = 16L << 30;

    /// <summary>Squares of larger values, summed and multiplied, would overflow.</summary>
    public const double Magnitude = 1e60;

    public static long MemoryBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void RequireAtMost(long count, long limit, string what)
    {
        if (count > limit)
        {
            throw new InputException($"{count:N0} {what} is past the limit of {limit:N0}.");
        }
    }

    public static void RequireMemory(double bytes, string what)
    {
        if (bytes > MemoryBytes)
        {
            throw new InputException(
                $"{what} needs about {InWords(bytes)} of memory, and {InWords(MemoryBytes)} is available. "
                    + "Use fewer samples or nodes, or a lower order."
            );
        }
    }

    public static string InWords(double bytes) =>
        bytes < 1 << 30 ? $"{bytes / (1 << 20):N0} MiB" : $"{bytes / (1 << 30):N1} GiB";
}
