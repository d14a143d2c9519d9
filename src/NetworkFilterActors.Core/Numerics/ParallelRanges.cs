namespace NetworkFilterActors.Numerics;

/// <summary>Parallel loops over contiguous ranges, for work whose result does not depend on the split.</summary>
internal static class ParallelRanges
{
    public static void Run(int count, int parts, Action<int, int> range)
    {
        if (parts <= 1)
        {
            range(0, count);
            return;
        }

        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, parts, options, part =>
            range((int)((long)count * part / parts), (int)((long)count * (part + 1) / parts))
        );
    }
}
