using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

public class DataTests
{
    private static readonly FitOptions Fixed = new() { Order = 2, Shift = ShiftFamily.Laplacian };

    [Fact]
    public void Missing_outputs_are_left_out_and_samples_with_a_missing_input_are_dropped()
    {
        var (problem, truth, _) = SyntheticCase.Generate(
            new CaseOptions
            {
                Nodes = 12,
                Samples = 80,
                Order = 2,
            },
            0
        );
        problem.X[3][5] = double.NaN;
        problem.Y[0][5] = 1e6;
        problem.Y[1][7] = double.NaN;
        problem.Y[4][9] = double.NaN;
        FitResult result = OnNetwork.Fit(problem, Fixed);
        Assert.InRange(new WeightComparison(result.Model.Weights, truth.Weights).WeightError, 0, 1e-6);
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("1 sample with a missing input") && warning.Contains("2 missing outputs")
        );
    }

    [Fact]
    public void A_series_is_scored_on_its_tail_about_the_training_means()
    {
        FilterModel process = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 10,
                    Samples = 1,
                    Taps = [0.9, -0.3],
                },
                0
            )
            .Truth;
        var random = new SeededRandom(0);
        double[][] series = [.. Enumerable.Range(0, 10).Select(_ => new double[2000])];
        for (int t = 1; t < 2000; t++)
        {
            double[][] next = process.Predict([.. series.Select(node => new[] { node[t - 1] - 5 })]);
            Enumerable
                .Range(0, 10)
                .ToList()
                .ForEach(node => series[node][t] = 5 + next[node][0] + random.NextGaussian());
        }

        FitResult result = OnNetwork.Fit(Problem.FromSeries(process.Graph, series), new FitOptions { Holdout = 0.2 });
        Assert.Equal(series.Select(node => node[..1600].Average()), result.Model.Offsets);
        double[][] predicted = result.Model.Predict(series);
        double Sum(Func<int, int, double> error) =>
            Enumerable.Range(0, 10).Sum(node => Enumerable.Range(1600, 400).Sum(t => Math.Pow(error(node, t), 2)));
        double energy = Sum((node, t) => series[node][t] - result.Model.Offsets[node]);
        Assert.Equal(Sum((node, t) => series[node][t] - predicted[node][t - 1]) / energy, result.Holdout.Model, 1e-10);
        Assert.Equal(
            Sum((node, t) => series[node][t] - series[node][t - 1]) / energy,
            result.Holdout.RepeatLast,
            1e-10
        );
        Assert.True(result.Holdout.Model < result.Holdout.UnitWeights);
        Assert.Equal(StopReason.EarlyStopped, result.Best.StopReason);
    }

    [Fact]
    public void White_noise_keeps_unit_weights_and_says_so()
    {
        Problem problem = SyntheticCase.Generate(new CaseOptions { Nodes = 20, Samples = 300 }, 0).Problem;
        FitResult result = OnNetwork.Fit(
            Problem.FromSeries(problem.Graph, problem.X),
            new FitOptions { Holdout = 0.2 }
        );
        Assert.All(result.Model.Weights, weight => Assert.Equal(1, weight));
        Assert.Contains(result.Warnings, warning => warning.Contains("does not beat the filter on unit weights"));
    }

    [Fact]
    public void Unusable_data_is_refused_with_its_cause()
    {
        Graph pair = Graph.FromEdges(2, [(0, 1), (1, 0), (1, 1)]);
        double[][] ones =
        [
            [1, 2],
            [3, 5],
        ];
        static void Refuses(string cause, Func<object> attempt) =>
            Assert.Contains(cause, Assert.Throws<InputException>(attempt).Message);
        Assert.Single(pair.Edges);
        Refuses("no edges", () => Problem.FromPairs(Graph.FromEdges(2, []), ones, ones));
        Refuses("X has 2 samples and Y has 1", () => Problem.FromPairs(
                pair,
                ones,
                [
                    [1],
                    [2],
                ]
            ));
        Refuses("Y is all zero", () => OnNetwork.Fit(
                Problem.FromPairs(
                    pair,
                    ones,
                    [
                        [0, 0],
                        [0, 0],
                    ]
                ),
                Fixed
            ));
        Refuses("order is 21", () => OnNetwork.Fit(Problem.FromPairs(pair, ones, ones), Fixed with { Order = 21 }));
        Assert.Contains(
            "GiB",
            Assert
                .Throws<InputException>(() =>
                    MemoryNeeds
                        .AtLeast(10_000_000, 30_000_000, 1_000_000, new DirectEngine())
                        .Require(10_000_000, 1_000_000, new DirectEngine())
                )
                .Message
        );
    }

    [Fact]
    public void Weights_are_compared_after_the_best_scaling()
    {
        var comparison = new WeightComparison([10, 30, 20, 40], [1, 2, 3, 4]);
        Assert.Equal(0.8, comparison.Spearman, 12);
        Assert.Equal(Math.Sqrt(1 - 29.0 * 29 / 900), comparison.WeightError, 12);
        Assert.Equal([1.0, 2, 3, 4], comparison.Quantiles.Select(point => point.Truth));
    }

    [Fact]
    public void Generated_noise_has_the_stated_ratio_and_random_graphs_the_stated_degree()
    {
        foreach (GraphKind kind in new[] { GraphKind.ErdosRenyi, GraphKind.BarabasiAlbert, GraphKind.StochasticBlock })
        {
            var (problem, truth, _) = SyntheticCase.Generate(
                new CaseOptions
                {
                    Kind = kind,
                    Nodes = 900,
                    Samples = 50,
                    Order = 1,
                    SnrDb = 20,
                },
                0
            );
            double[] clean = [.. truth.Predict(problem.X).SelectMany(row => row)];
            Assert.InRange(
                problem.Y.SelectMany(row => row).Zip(clean, (a, b) => (a - b) * (a - b)).Sum()
                    / clean.Sum(value => value * value),
                0.0095,
                0.0105
            );
            Assert.InRange(2.0 * problem.Graph.Edges.Count / 900, 5.6, 6.4);
        }
    }

    [Fact]
    public void Nearest_neighbours_match_a_full_search()
    {
        var random = new SeededRandom(0);
        double[][] points =
        [
            .. Enumerable.Range(0, 200).Select(_ => new double[] { random.Next(12), random.Next(12) }),
        ];
        var tree = new NearestNeighbours(points);
        Assert.All(Enumerable.Range(0, 200), i =>
            Assert.Equal(
                Enumerable
                    .Range(0, 200)
                    .Where(j => j != i)
                    .OrderBy(j => points[i].Zip(points[j], (a, b) => (a - b) * (a - b)).Sum())
                    .Take(5),
                tree.Of(i, 5).Select(found => found.Index)
            )
        );
    }
}
