using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Whether the default fit of a series ever forecasts clearly worse than the filter on unit weights, on series made to
/// tempt it.
/// </summary>
internal static class SeriesSweep
{
    private enum Kind
    {
        UnitWeights,
        TrueWeights,
        WhiteNoise,
        RandomWalk,
        SeasonAndTrend,
        WeightsAndSeason,
        UnevenScales,
        HeavyTails,
    }

    public static void Run(Options options)
    {
        int seed = options.Number("--first-seed", 0);
        foreach (int rows in new[] { 60, 150, 400, 1000 })
        {
            double[] ratios =
            [
                .. from kind in Enum.GetValues<Kind>()
                from nodes in new[] { 12, 12, 30, 30, 60, 60 }
                let scores = OnNetwork.Fit(Draw(kind, nodes, rows, seed++), new FitOptions { Holdout = 0.2 }).Holdout
                select scores.Model / scores.UnitWeights,
            ];
            Console.WriteLine(
                $"{rows} rows: {ratios.Count(ratio => ratio > 1.02)} of {ratios.Length} series are more than 2% "
                    + $"worse than on unit weights; worst ratio {ratios.Max():0.000}, mean {ratios.Average():0.000}"
            );
        }
    }

    private static Problem Draw(Kind kind, int nodes, int rows, int seed)
    {
        var random = new SeededRandom(seed);
        FilterModel drawn = SyntheticCase.Generate(new CaseOptions { Nodes = nodes, Samples = 1 }, seed).Truth;
        FilterModel process = drawn with
        {
            Weights = kind is Kind.TrueWeights or Kind.WeightsAndSeason
                ? drawn.Weights
                : [.. drawn.Weights.Select(_ => 0.4)],
            Taps = kind switch
            {
                Kind.WhiteNoise => [0],
                Kind.RandomWalk => [1],
                _ => [0.9, -0.2],
            },
        };
        double[][] series = [.. Enumerable.Range(0, nodes).Select(_ => new double[rows])];
        double[][] state = [.. series.Select(_ => new double[1])];
        double[] scales = [.. series.Select(_ => kind == Kind.UnevenScales ? Math.Exp(random.NextGaussian()) : 1)];
        for (int t = 0; t < rows; t++)
        {
            state = process.Predict(state);
            for (int node = 0; node < nodes; node++)
            {
                state[node][0] += Math.Pow(random.NextGaussian(), kind == Kind.HeavyTails ? 3 : 1);
                double season = kind is Kind.SeasonAndTrend or Kind.WeightsAndSeason
                    ? 3 * Math.Sin(0.12 * t + 0.1 * node) + 0.01 * t * (node % 3)
                    : 0;
                series[node][t] = scales[node] * (state[node][0] + season);
            }
        }

        return Problem.FromSeries(drawn.Graph, series);
    }
}
