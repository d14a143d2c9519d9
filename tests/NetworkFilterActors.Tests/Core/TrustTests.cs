using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

/// <summary>Gaps, outliers, intervals and the verdict, against known truth.</summary>
public class TrustTests
{
    private static readonly FitOptions Known = new() { Order = 2, Shift = ShiftFamily.Laplacian };

    [Theory]
    [InlineData(PassMode.Samples)]
    [InlineData(PassMode.Condensed)]
    public void Gaps_in_every_sample_leave_a_noise_free_fit_exact(PassMode passes)
    {
        SyntheticCase clean = Case(snrDb: null, nodes: 80);
        FitResult result = OnNetwork.Fit(Spoilt(clean, gaps: 0.02), Known with { Passes = passes });
        Assert.InRange(Error(result, clean), 0, 1e-8);
        Assert.Equal((300, VerdictKind.Holds), (result.Samples, result.Verdict.Kind));
    }

    [Theory]
    [InlineData(PassMode.Samples)]
    [InlineData(PassMode.Condensed)]
    public void Many_gaps_cost_little_accuracy(PassMode passes)
    {
        SyntheticCase clean = Case(snrDb: 30, nodes: 60);
        FitResult result = OnNetwork.Fit(Spoilt(clean, gaps: 0.1), Known with { Passes = passes });
        Assert.InRange(Error(result, clean), 0, 2.5 * Error(OnNetwork.Fit(clean.Problem, Known), clean));
        Assert.Equal(VerdictKind.Holds, result.Verdict.Kind);
    }

    [Fact]
    public void Weights_that_are_far_off_beside_a_mirror_that_fits_as_well_do_not_hold()
    {
        SyntheticCase clean = Case(snrDb: 30);
        FitResult result = OnNetwork.Fit(Spoilt(clean, gaps: 0.1), Known);
        Assert.InRange(Error(result, clean), 0.2, 0.3);
        Assert.Equal(VerdictKind.Unknown, result.Verdict.Kind);
        Assert.Contains("mirror", result.Verdict.Evidence);
    }

    [Fact]
    public void Dropping_the_gaps_is_a_fit_of_the_whole_samples()
    {
        Problem gappy = Spoilt(Case(snrDb: 30), gaps: 0.02);
        double[][] Whole(double[][] signals) =>
            Array.ConvertAll(signals, node => node.Where((_, t) => gappy.X.All(x => !double.IsNaN(x[t]))).ToArray());
        FitOptions dropping = Known with { DropGaps = true };

        FitResult whole = OnNetwork.Fit(Problem.FromPairs(gappy.Graph, Whole(gappy.X), Whole(gappy.Y)), Known);
        Assert.Equal(whole.Model.Weights, OnNetwork.Fit(gappy, dropping).Model.Weights);
        Assert.Throws<InputException>(() => OnNetwork.Fit(gappy, dropping with { Lags = 2 }));
    }

    [Fact]
    public void Silent_sensors_are_named_and_cost_little_elsewhere()
    {
        SyntheticCase clean = Case(snrDb: 40, nodes: 60);
        Array.Fill(clean.Problem.X[7], double.NaN);
        Array.Fill(clean.Problem.X[8], double.NaN, 0, 100);
        Array.Fill(clean.Problem.Y[9], double.NaN, 50, 7);
        FitResult result = OnNetwork.Fit(clean.Problem, From(clean));
        Assert.Contains(
            "'n7' has no values, 'n8' starts at row 101, 'n9' lacks rows 51 to 57",
            string.Concat(result.Warnings)
        );
        Assert.InRange(Error(result, clean), 0, 0.05);
    }

    [Theory]
    [InlineData(PassMode.Samples)]
    [InlineData(PassMode.Condensed)]
    public void Outliers_are_discounted_listed_and_still_scored(PassMode passes)
    {
        SyntheticCase clean = Case(snrDb: 30);
        Problem spoilt = Spoilt(clean, outliers: 0.02);
        FitResult result = OnNetwork.Fit(spoilt, Known with { Passes = passes });
        Assert.InRange(Error(result, clean), 0, 1.25 * Error(OnNetwork.Fit(clean.Problem, Known), clean));

        IEnumerable<(int, int)> planted = spoilt.Y.SelectMany(
            (values, node) =>
                Enumerable
                    .Range(0, values.Length)
                    .Where(t => values[t] != clean.Problem.Y[node][t])
                    .Select(t => (node, t))
        );
        Assert.Equal(planted, result.Outliers.Select(outlier => (outlier.Node, outlier.Row)));

        double[] outputs = [.. spoilt.Y.SelectMany(values => values)];
        double squares = result
            .Model.Predict(spoilt.X)
            .SelectMany(values => values)
            .Zip(outputs, (a, b) => (a - b) * (a - b))
            .Sum();
        Assert.Equal(squares / outputs.Sum(value => value * value), result.Nmse, 10);
        Assert.Contains("--robust yes", OnNetwork.Fit(spoilt, Known with { Robust = false }).Verdict.Advice);
    }

    [Fact]
    public void The_checks_change_no_bit_of_a_clean_fit()
    {
        Problem problem = Case(snrDb: 20).Problem;
        FitResult plain = OnNetwork.Fit(problem, Known with { Checks = false });
        Assert.Equal(plain.Model.Weights, OnNetwork.Fit(problem, Known).Model.Weights);
        Assert.Equal(VerdictKind.Unknown, plain.Verdict.Kind);
        Assert.All(plain.Intervals, interval => Assert.Equal(default, interval));
    }

    [Fact]
    public void Intervals_hold_the_truth_as_often_as_they_say_and_shrink_with_the_samples()
    {
        (double Coverage, double Width) Measure(int samples)
        {
            var edges = Enumerable
                .Range(0, 8)
                .SelectMany(seed =>
                {
                    SyntheticCase truth = Case(snrDb: 25, samples: samples, seed: seed);
                    double mean = truth.Truth.Weights.Average();
                    return OnNetwork
                        .Fit(truth.Problem, From(truth))
                        .Intervals.Zip(truth.Truth.Weights.Select(weight => weight / mean));
                })
                .ToList();
            return (
                edges.Average(edge => edge.First.Low <= edge.Second && edge.Second <= edge.First.High ? 1.0 : 0),
                edges.Average(edge => (edge.First.High - edge.First.Low).Value)
            );
        }

        (double coverage, double width) = Measure(300);
        (double laterCoverage, double laterWidth) = Measure(3000);
        Assert.All([coverage, laterCoverage], share => Assert.InRange(share, 0.92, 0.98));
        Assert.InRange(width / laterWidth, 2.7, 3.6);
    }

    [Fact]
    public void An_edge_whose_ends_have_equal_inputs_is_not_determined()
    {
        SyntheticCase clean = Case(snrDb: null);
        (int source, int target) = clean.Problem.Graph.Edges[5];
        clean.Problem.X[source] = clean.Problem.X[target];
        double[][] outputs = (clean.Truth with { Taps = [1, -0.3] }).Predict(clean.Problem.X);
        FitResult result = OnNetwork.Fit(
            Problem.FromPairs(clean.Problem.Graph, clean.Problem.X, outputs),
            Known with
            {
                Order = 1,
            }
        );
        Assert.Equal(
            [5],
            result.Intervals.Index().Where(edge => edge.Item.IsDetermined != true).Select(edge => edge.Index)
        );
        Assert.Null(result.Intervals[5].Low);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Among_many_open_weights_none_is_called_determined_by_chance(int seed)
    {
        // A Laplacian removes what nodes have in common, so the outputs depend only on the edges of node 0.
        SyntheticCase clean = Case(snrDb: null, seed: seed);
        Graph graph = clean.Problem.Graph;
        double[][] inputs = [.. graph.Nodes.Select((_, node) => clean.Problem.X[Math.Min(node, 1)])];
        double[][] outputs = (clean.Truth with { Taps = [1, -0.3] }).Predict(inputs);
        FitResult result = OnNetwork.Fit(Problem.FromPairs(graph, inputs, outputs), Known with { Order = 1 });
        Assert.All(graph.Edges.Index().Where(edge => edge.Item is (not 0, not 0)), edge =>
            Assert.Equal(new WeightInterval(false, null, null), result.Intervals[edge.Index])
        );
    }

    [Fact]
    public void One_edge_alone_is_not_determined_since_it_has_no_ratio_to_another()
    {
        var star = Graph.FromEdges(4, [(0, 1), (0, 2), (0, 3)]);
        double[][] drawn = Case(snrDb: null).Problem.X;
        double[][] inputs = [drawn[0], drawn[1], drawn[0], drawn[0]];
        double[][] outputs = new FilterModel(star, ShiftFamily.Laplacian, [0.5, 1, 1.5], [1, -0.3]).Predict(inputs);
        FitResult result = OnNetwork.Fit(Problem.FromPairs(star, inputs, outputs), Known with { Order = 1 });
        Assert.All(result.Intervals, interval => Assert.Equal(new WeightInterval(false, null, null), interval));
    }

    [Fact]
    public void A_small_fault_of_the_model_is_doubted_and_placed_while_heavy_noise_is_not()
    {
        Assert.NotEqual(VerdictKind.Doubtful, OnNetwork.Fit(Case(snrDb: 3).Problem, Known).Verdict.Kind);

        Problem problem = Case(snrDb: 60).Problem;
        (int source, int target) = problem.Graph.Edges[0];
        Simd.AddScaled(problem.Y[target], 0.2, problem.X[source]);
        FitResult result = OnNetwork.Fit(problem, Known);
        Assert.InRange(result.Nmse, 0, 1e-3);
        Assert.Equal(VerdictKind.Doubtful, result.Verdict.Kind);
        Assert.Contains(result.Verdict.Nodes[0], new[] { problem.Graph.Nodes[source], problem.Graph.Nodes[target] });
    }

    [Fact]
    public void An_offset_is_named_as_one()
    {
        Problem problem = Case(snrDb: 40).Problem;
        problem.Y[3] = Array.ConvertAll(problem.Y[3], value => value + 1);
        Verdict verdict = OnNetwork.Fit(problem, Known).Verdict;
        Assert.Contains("a constant at each node", verdict.Evidence);
        Assert.Equal(["n3"], verdict.Nodes);
    }

    [Fact]
    public void A_series_gaps_are_filled_by_their_forecasts()
    {
        var model = new FilterModel(Graph.FromEdges(2, [(0, 1)]), ShiftFamily.Adjacency, [1], [0.5, 0.25])
        {
            Offsets = [10, 20],
        };
        Assert.Equal(
            [
                [10, 11, 11],
                [24, 22, 21.25],
            ],
            model.FillGaps([
                [double.NaN, double.NaN, 11],
                [24, 22, double.NaN],
            ])
        );
    }

    private static SyntheticCase Case(double? snrDb, int nodes = 30, int samples = 300, int seed = 1) =>
        SyntheticCase.Generate(
            new CaseOptions
            {
                Nodes = nodes,
                Samples = samples,
                Taps = [1, -0.8, 0.3],
                SnrDb = snrDb,
            },
            seed
        );

    /// <summary>These taps have deep local minima, and finding the right one is not what is tested here.</summary>
    private static FitOptions From(SyntheticCase truth) =>
        Known with
        {
            InitialWeights = truth.Truth.Weights,
            Starts = [StartKind.Given],
        };

    private static double Error(FitResult result, SyntheticCase truth) =>
        new WeightComparison(result.Model.Weights, truth.Truth.Weights).WeightError;

    private static Problem Spoilt(SyntheticCase clean, double gaps = 0, double outliers = 0)
    {
        var random = new SeededRandom(0);
        double[][] Spoil(double[][] signals, double wild) =>
            [
                .. signals.Select(values =>
                    Array.ConvertAll(values, value =>
                        random.Chance(gaps) ? double.NaN : value + (random.Chance(wild) ? random.Between(20, 200) : 0)
                    )
                ),
            ];
        return Problem.FromPairs(clean.Problem.Graph, Spoil(clean.Problem.X, 0), Spoil(clean.Problem.Y, outliers));
    }
}
