using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

/// <summary>Cases as meters would record them: inputs that move together, and noise on either side.</summary>
internal static class Measured
{
    /// <summary>Three sources that all nodes share, and a small part of each node's own.</summary>
    public static double[][] CorrelatedInputs(int nodes, int samples, int seed, double ownShare = 0.05)
    {
        var random = new SeededRandom(seed, 7);
        double[][] sources = [.. Enumerable.Range(0, 3).Select(_ => random.Gaussians(samples, 1))];
        double[] Mix(double[] shares) =>
            [
                .. Enumerable
                    .Range(0, samples)
                    .Select(t =>
                        ownShare * random.NextGaussian()
                        + sources.Zip(shares, (source, share) => share * source[t]).Sum()
                    ),
            ];
        return [.. Enumerable.Range(0, nodes).Select(_ => Mix(random.Gaussians(3, 0.6)))];
    }

    public static double[][] WithNoise(double[][] signals, Func<int, double> deviation, int seed)
    {
        var random = new SeededRandom(seed, 8);
        return
        [
            .. signals.Select(
                (values, node) => Array.ConvertAll(values, value => value + deviation(node) * random.NextGaussian())
            ),
        ];
    }

    public static FilterModel Truth(ShiftFamily family, double[] taps, int seed, int nodes = 14) =>
        SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = nodes,
                    Degree = 5,
                    Samples = 1,
                    Shift = family,
                    Taps = taps,
                },
                seed
            )
            .Truth;

    /// <summary>The share of the true weights that are inside their intervals.</summary>
    public static double Coverage(FilterModel truth, FitResult fit) =>
        fit
            .Intervals.Zip(truth.Weights, (interval, weight) => (interval, Weight: weight / truth.Weights.Average()))
            .Average(edge => edge.interval.Low <= edge.Weight && edge.Weight <= edge.interval.High ? 1 : 0);

    public static double Error(FilterModel truth, FitResult fit) =>
        new WeightComparison(fit.Model.Weights, truth.Weights).WeightError;
}
