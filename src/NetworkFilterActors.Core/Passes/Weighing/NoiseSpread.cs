namespace NetworkFilterActors.Passes.Weighing;

/// <summary>How the variances of the nodes' residuals differ, from sums over those that have enough samples.</summary>
/// <param name="Nodes">Those nodes.</param>
/// <param name="Logs">The logarithms of their variances.</param>
/// <param name="Squares">The squares of those.</param>
/// <param name="ByChance">What chance adds to the squares.</param>
internal readonly record struct NoiseSpread(double Nodes, double Logs, double Squares, double ByChance)
{
    public const int Count = 4;

    /// <summary>Protects against a node whose few samples the weights have fitted away.</summary>
    private const int LeastSamples = 50;

    /// <summary>
    /// Protects even noise: the deviations must differ by about this factor from the usual one, beyond chance.
    /// </summary>
    private const double LeastRatio = 1.3;

    /// <summary>
    /// Protects against one silent sensor that would decide the fit: none counts as quieter than this share.
    /// </summary>
    private const double LeastShare = 0.1;

    /// <summary>The geometric mean of the variances.</summary>
    public double Usual => Math.Exp(Logs / Nodes);

    /// <summary>Chance is allowed for several times over, since real noise has heavy tails.</summary>
    public bool IsUneven =>
        (Squares - Logs * Logs / Nodes - 4 * ByChance) / Nodes > Math.Pow(2 * Math.Log(LeastRatio), 2);

    public static NoiseSpread Of(ReadOnlySpan<double> sums) => new(sums[0], sums[1], sums[2], sums[3]);

    /// <summary>One node's terms, from the energy of so many residuals.</summary>
    public static double[] Terms(double energy, int samples) =>
        samples >= LeastSamples && Math.Log(energy / samples) is var log && double.IsFinite(log)
            ? [1, log, log * log, 2.0 / samples]
            : new double[Count];

    /// <summary>The factor on the residuals of a node that has these terms alone.</summary>
    public double FactorBeside(double usual) =>
        Nodes > 0 && usual > 0 ? Math.Min(LossFormulas.ForNoise(Usual / usual), 1 / LeastShare) : 1;
}
