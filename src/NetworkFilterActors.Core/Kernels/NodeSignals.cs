namespace NetworkFilterActors.Kernels;

/// <summary>One node's own data.</summary>
/// <param name="X">Its input samples.</param>
/// <param name="Y">Its output samples, with 0 for a missing one.</param>
/// <param name="Observed">1 where the output is known and 0 where it is missing; null if none is missing.</param>
internal readonly record struct NodeSignals(Block X, Block Y, double[]? Observed)
{
    public long Bytes => sizeof(double) * (long)X.Length * (Observed is null ? 2 : 3);

    /// <summary>Zeroes those values, of samples from a first one on, whose output is missing.</summary>
    public void ZeroMissing(Span<double> values, int first)
    {
        if (Observed is not null)
        {
            Simd.Multiply(values, Observed.AsSpan(first), values);
        }
    }
}
