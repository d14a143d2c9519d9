using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

public class WideModelTests
{
    private static readonly Dictionary<string, CaseOptions> Kinds = new()
    {
        ["plain"] = new() { Order = 2 },
        ["directed"] = new() { Order = 2, Shift = ShiftFamily.Directed },
        ["bias"] = new() { Order = 2, HasBias = true },
        ["flow"] = new() { IsInverse = true, Taps = [0, 1] },
        ["smoothing"] = new() { IsInverse = true, Order = 1 },
        ["biased smoothing"] = new()
        {
            IsInverse = true,
            Order = 1,
            HasBias = true,
        },
        ["lags"] = new() { Order = 1, Lags = 2 },
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(KindNames))]
    public void Widening_finds_each_kind_of_process_exactly(string kind)
    {
        SyntheticCase made = Make(Kinds[kind]);
        FitResult fit = OnNetwork.Fit(made.Problem, new FitOptions { Widen = true });
        AssertSameKind(made.Truth, fit.Model);
        Assert.InRange(Error(made, fit), 0, 1e-6);
        AssertClose(made.Problem.Y, fit.Model.Predict(made.Problem.X), 1e-6);
    }

    [Theory]
    [MemberData(nameof(KindNames))]
    public void Under_noise_it_keeps_the_true_parts_and_no_others(string kind)
    {
        SyntheticCase made = Make(Kinds[kind] with { SnrDb = 40 });
        FitResult fit = OnNetwork.Fit(made.Problem, new FitOptions { Widen = true, MaxOrder = 3 });
        AssertSameKind(made.Truth, fit.Model);
        Assert.Equal(VerdictKind.Holds, fit.Verdict.Kind);
        Assert.InRange(Error(made, fit), 0, 0.05);
        double[] truth = [.. made.Truth.Weights.Select(weight => weight / made.Truth.Weights.Average())];
        Assert.InRange(
            fit.Intervals.Zip(truth)
                .Average(edge => edge.First.Low <= edge.Second && edge.Second <= edge.First.High ? 1 : 0),
            0.8,
            1
        );
    }

    [Fact]
    public void Without_the_checks_a_noisy_inverse_gets_the_same_order()
    {
        Problem problem = Make(
            new CaseOptions
            {
                IsInverse = true,
                Taps = [0.02, 0.3, 1],
                SnrDb = 25,
            }
        ).Problem;
        var options = new FitOptions
        {
            Inverse = true,
            Shift = ShiftFamily.Laplacian,
            MaxOrder = 2,
            MaxIterations = 40,
        };
        Assert.Equal(
            OnNetwork.Fit(problem, options).Model.Order,
            OnNetwork.Fit(problem, options with { Checks = false }).Model.Order
        );
    }

    [Fact]
    public void A_doubtful_plain_fit_stays_plain_and_points_to_widening()
    {
        FitResult fit = OnNetwork.Fit(Make(Kinds["directed"]).Problem, new FitOptions { MaxOrder = 2 });
        Assert.True(fit.Model.IsPlain);
        Assert.Contains("--widen", fit.Verdict.Advice);
    }

    [Fact]
    public void Noise_in_the_outputs_biases_a_swapped_fit_and_not_the_inverse_one()
    {
        SyntheticCase made = Make(Kinds["flow"] with { SnrDb = 25, Samples = 600 });
        var options = new FitOptions
        {
            Order = 1,
            Shift = ShiftFamily.Laplacian,
            Checks = false,
        };
        FitResult swapped = OnNetwork.Fit(
            Problem.FromPairs(made.Problem.Graph, made.Problem.Y, made.Problem.X),
            options
        );
        FitResult inverse = OnNetwork.Fit(made.Problem, options with { Inverse = true });
        Assert.InRange(Error(made, inverse), 0, Error(made, swapped) / 3);
    }

    [Fact]
    public void A_weakly_tied_node_leaves_the_weights_of_a_flow_determined()
    {
        SyntheticCase made = Make(Kinds["flow"]);
        Graph graph = made.Problem.Graph;
        double[] weights =
        [
            .. graph.Edges.Zip(made.Truth.Weights, (edge, weight) => edge is (not 0, not 0) ? weight : weight / 100),
        ];
        double[][] angles = (made.Truth with { Weights = weights }).Predict(made.Problem.X);
        FitResult fit = OnNetwork.Fit(
            Problem.FromPairs(graph, made.Problem.X, angles),
            new FitOptions { Inverse = true }
        );
        Assert.All(fit.Intervals, interval => Assert.True(interval.IsDetermined));
        Assert.Equal(VerdictKind.Holds, fit.Verdict.Kind);
    }

    [Fact]
    public void Angles_against_a_slack_bus_give_the_same_weights()
    {
        SyntheticCase made = Make(Kinds["flow"]);
        double[][] angles = Array.ConvertAll(made.Problem.Y, node =>
            node.Zip(made.Problem.Y[0], (own, slack) => own - slack).ToArray()
        );
        FitResult fit = OnNetwork.Fit(
            Problem.FromPairs(made.Problem.Graph, made.Problem.X, angles),
            new FitOptions { Inverse = true }
        );
        Assert.InRange(Error(made, fit), 0, 1e-6);
    }

    [Theory]
    [InlineData("flow")]
    [InlineData("smoothing")]
    public void An_inverse_fit_is_exact_despite_gaps(string kind)
    {
        SyntheticCase made = Make(Kinds[kind]);
        for (int t = 0; t < 60; t++)
        {
            (t % 3 == 0 ? made.Problem.X : made.Problem.Y)[t % 7][3 * t] = double.NaN;
        }

        FitResult fit = OnNetwork.Fit(
            made.Problem,
            new FitOptions
            {
                Inverse = true,
                Order = 1,
                Shift = ShiftFamily.Laplacian,
            }
        );
        Assert.InRange(Error(made, fit), 0, 1e-6);
    }

    [Theory]
    [InlineData(ShiftFamily.Laplacian, 0.0)]
    [InlineData(ShiftFamily.Laplacian, 0.3)]
    [InlineData(ShiftFamily.Symmetric, 0.3)]
    [InlineData(ShiftFamily.Directed, 0.3)]
    [InlineData(ShiftFamily.Adjacency, 0.0)]
    public void Predicting_with_an_inverse_is_the_dense_pseudoinverse(ShiftFamily family, double firstTap)
    {
        // The adjacency matrix of a tree of odd size is singular.
        SyntheticCase made = Make(
            new CaseOptions
            {
                Kind = GraphKind.Tree,
                Shift = family,
                Taps = [firstTap, 1],
            },
            nodes: 11
        );
        Matrix<double> filter = CreateMatrix.DenseOfRowArrays(
            made.Truth.Predict(CreateMatrix.DenseIdentity<double>(11).ToRowArrays())
        );
        Matrix<double> expected = filter.PseudoInverse() * CreateMatrix.DenseOfRowArrays(made.Problem.X);
        AssertClose(expected.ToRowArrays(), (made.Truth with { IsInverse = true }).Predict(made.Problem.X), 1e-5);
    }

    [Fact]
    public void Scaled_nodes_are_fitted_exactly_in_their_own_units()
    {
        SyntheticCase made = Make(
            new CaseOptions
            {
                Order = 2,
                HasScales = true,
                HasBias = true,
            }
        );
        FitResult fit = OnNetwork.Fit(made.Problem, new FitOptions { ScaleNodes = true, Bias = true });
        Assert.InRange(Error(made, fit), 0, 1e-6);
        AssertClose(
            [
                [.. made.Truth.Bias],
            ],
            [
                [.. fit.Model.Bias],
            ],
            1e-6
        );
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("flow")]
    public void One_known_weight_puts_all_in_its_units(string kind)
    {
        SyntheticCase made = Make(Kinds[kind]);
        WeightedEdge strongest = made.Truth.WeightedEdges.MaxBy(edge => edge.Weight);
        FitResult fit = OnNetwork.Fit(
            made.Problem,
            new FitOptions { Inverse = made.Truth.IsInverse, KnownWeights = [strongest] }
        );
        AssertClose(
            [
                [.. made.Truth.Weights],
                [.. made.Truth.Taps],
            ],
            [
                [.. fit.Model.Weights],
                [.. fit.Model.Taps],
            ],
            1e-6
        );
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Known_weights_that_contradict_the_data_are_named()
    {
        SyntheticCase made = Make(Kinds["plain"]);
        WeightedEdge[] known = [.. made.Truth.WeightedEdges.OrderByDescending(edge => edge.Weight).Take(2)];
        known[0] = known[0] with { Weight = 3 * known[0].Weight };
        FitResult fit = OnNetwork.Fit(made.Problem, new FitOptions { KnownWeights = known });
        Assert.Contains(fit.Warnings, warning => warning.Contains("does not bear out"));
    }

    private static SyntheticCase Make(CaseOptions shape, int nodes = 14) =>
        SyntheticCase.Generate(shape with { Nodes = nodes, Samples = shape.Samples == 500 ? 200 : shape.Samples }, 1);

    private static double Error(SyntheticCase made, FitResult fit) =>
        new WeightComparison(fit.Model.Weights, made.Truth.Weights).WeightError;

    private static void AssertSameKind(FilterModel truth, FilterModel fitted) =>
        Assert.Equal(
            (truth.Shift, truth.IsInverse, truth.Bias is null, truth.Scales is null, truth.Lags),
            (fitted.Shift, fitted.IsInverse, fitted.Bias is null, fitted.Scales is null, fitted.Lags)
        );

    private static void AssertClose(double[][] expected, double[][] actual, double share)
    {
        double size = expected.SelectMany(row => row).Max(Math.Abs);
        Assert.Equal(expected.SelectMany(row => row), actual.SelectMany(row => row), (a, b) =>
            Math.Abs(a - b) <= share * size
        );
    }
}
