using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Signals;

/// <summary>One node's own data.</summary>
/// <param name="X">Its input samples, with a guess for a missing one.</param>
/// <param name="Y">Its output samples, with 0 for a missing one.</param>
/// <param name="Observed">1 where the output is known and 0 where it is missing; null if none is missing.</param>
/// <param name="Guessed">
/// How far each guessed input is likely to be off, and 0 for a known one; null if all are known.
/// </param>
internal readonly record struct NodeSignals(Block X, Block Y, double[]? Observed, double[]? Guessed = null)
{
    /// <summary>The variance of the noise in X, if the user gave it.</summary>
    public double? InputNoise { get; init; }

    /// <summary>That of the noise in Y.</summary>
    public double? OutputNoise { get; init; }

    /// <summary>
    /// Its own terms: columns whose gains the node fits by itself, such as a constant and its drives. Null if there are
    /// none.
    /// </summary>
    public double[][]? OwnTerms { get; init; }

    public long Bytes =>
        sizeof(double)
        * (
            (long)X.Length
            + Y.Length
            + (Observed?.Length ?? 0)
            + (Guessed?.Length ?? 0)
            + (long)(OwnTerms?.Length ?? 0) * Y.Length
        );

    /// <summary>A new array of 1 for each known output and 0 for each missing one.</summary>
    public double[] CopyOfObserved()
    {
        double[] observed = new double[Y.Length];
        Array.Fill(observed, 1);
        Observed?.CopyTo(observed, 0);
        return observed;
    }
}
