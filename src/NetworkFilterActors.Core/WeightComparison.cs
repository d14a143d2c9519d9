using MathNet.Numerics.Statistics;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors;

/// <summary>
/// Estimated weights against the true ones, after the best scaling: (cS, h_k / c^k) is the same filter for every c.
/// </summary>
public sealed class WeightComparison
{
    /// <summary>Keeps the plot of a large graph small.</summary>
    private const int MostQuantiles = 200;

    /// <summary>Compares two lists of weights on the same edges.</summary>
    /// <param name="estimate">The estimated weights.</param>
    /// <param name="truth">The true weights.</param>
    public WeightComparison(IReadOnlyList<double> estimate, IReadOnlyList<double> truth)
    {
        InputException.Require(
            estimate.Count == truth.Count,
            "The number of true weights",
            truth.Count,
            $"{estimate.Count}, one per edge"
        );
        double[] estimated = [.. estimate];
        double[] actual = [.. truth];
        Scale = BestScale(estimated, actual);
        double[] scaled = Array.ConvertAll(estimated, weight => weight * Scale);
        WeightError = ErrorOf(estimated, actual);
        Spearman = Correlation.Spearman(estimated, actual);

        Array.Sort(scaled);
        Array.Sort(actual);
        int count = Math.Min(actual.Length, MostQuantiles);
        int Rank(int quantile) => (int)((long)quantile * (actual.Length - 1) / Math.Max(1, count - 1));
        Quantiles = [.. Enumerable.Range(0, count).Select(Rank).Select(rank => (actual[rank], scaled[rank]))];
    }

    /// <summary>The factor that brings the estimate closest to the truth.</summary>
    public double Scale { get; }

    /// <summary>|Scale estimate - truth| / |truth|.</summary>
    public double WeightError { get; }

    /// <summary>The rank correlation; NaN when either list is constant.</summary>
    public double Spearman { get; }

    /// <summary>The points of a Q-Q plot.</summary>
    public IReadOnlyList<(double Truth, double Estimate)> Quantiles { get; }

    /// <summary><see cref="WeightError"/> alone, which needs no sorting.</summary>
    internal static double ErrorOf(double[] estimate, double[] truth)
    {
        double[] error = [.. truth];
        Simd.AddScaled(error, -BestScale(estimate, truth), estimate);
        return Math.Sqrt(Simd.Dot(error, error) / Simd.Dot(truth, truth));
    }

    private static double BestScale(double[] estimate, double[] truth) =>
        Simd.Dot(estimate, estimate) is > 0 and var energy ? Simd.Dot(estimate, truth) / energy : 0;
}
