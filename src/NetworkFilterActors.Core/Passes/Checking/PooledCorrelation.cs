namespace NetworkFilterActors.Passes.Checking;

/// <summary>One correlation at each node, summed.</summary>
/// <param name="Nodes">The nodes that could measure it.</param>
/// <param name="Scores">Their squared correlations, each in units of what chance gives it.</param>
/// <param name="Squares">The squared correlations themselves.</param>
internal readonly record struct PooledCorrelation(double Nodes, double Scores, double Squares)
{
    public const int Count = 3;

    /// <summary>In standard deviations. It is high, since it must pass in every sound fit.</summary>
    private const double Significant = 8;

    /// <summary>A weaker correlation does not matter, however sure it is.</summary>
    private const double Least = 0.2;

    /// <summary>The typical correlation beyond chance.</summary>
    public double Size => Math.Sqrt(Squares / Nodes * (1 - Nodes / Scores));

    public bool IsSignificant => Scores - Nodes > Significant * Math.Sqrt(2 * Nodes) && Size > Least;

    public static PooledCorrelation Of(double[] sums, int first) => new(sums[first], sums[first + 1], sums[first + 2]);

    /// <summary>One node's terms, for one signal with another of so many rows earlier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Terms(double[] later, double[] earlier, int lag, int mostSamples)
    {
        (double product, double scatter, double ofLater, double ofEarlier) = (0, 0, 0, 0);
        for (int t = lag; t < Math.Min(later.Length, mostSamples); t++)
        {
            double term = later[t] * earlier[t - lag];
            product += term;
            scatter += term * term;
            ofLater += later[t] * later[t];
            ofEarlier += earlier[t - lag] * earlier[t - lag];
        }

        return scatter is > 0 and < double.PositiveInfinity
            ? [1, product / scatter * product, product / ofLater * (product / ofEarlier)]
            : [0, 0, 0];
    }
}
