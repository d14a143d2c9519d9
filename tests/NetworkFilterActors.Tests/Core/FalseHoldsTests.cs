using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

/// <summary>Data whose residual is unrelated to the inputs, and whose model is still not to be believed.</summary>
public class FalseHoldsTests
{
    private const int Rows = 500;
    private static readonly FitOptions Given = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        RandomStarts = 0,
    };

    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_edge_that_is_cut_halfway_is_named_with_its_row(int seed)
    {
        (FilterModel truth, double[][] x, double[][] y) = Make(seed);
        int edge = truth.Weights.Index().OrderBy(weight => weight.Item).ElementAt(truth.Weights.Count / 2).Index;
        double[][] after = Noisy(
            truth with
            {
                Weights = [.. truth.Weights.Select((weight, e) => e == edge ? 0 : weight)],
            },
            x,
            seed
        );
        Verdict verdict = Fit(truth, x, [.. y.Zip(after, double[] (a, b) => [.. a[..250], .. b[250..]])]).Verdict;
        Assert.Equal(VerdictKind.Doubtful, verdict.Kind);
        Assert.Equal(
            new[] { truth.Edges[edge].Source, truth.Edges[edge].Target }
                .Select(node => truth.Graph.Nodes[node])
                .Order(),
            verdict.Nodes.Order()
        );
        Assert.Matches(@"row 2[45]\d$", verdict.Evidence);
    }

    [Theory]
    [InlineData(1, 0, "before")]
    [InlineData(0, 1, "after")]
    public void Signals_that_are_a_row_apart_are_said_to_be(int ofX, int ofY, string side)
    {
        (FilterModel truth, double[][] x, double[][] y) = Make(1);
        Verdict verdict = Fit(
            truth,
            [.. x.Select(node => node[ofX..^ofY])],
            [.. y.Select(node => node[ofY..^ofX])]
        ).Verdict;
        Assert.Equal(VerdictKind.Doubtful, verdict.Kind);
        Assert.Contains($"the row {side}", verdict.Evidence);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_sensor_that_gives_only_noise_is_named(int seed)
    {
        (FilterModel truth, double[][] x, double[][] y) = Make(seed);
        y[4] = new SeededRandom(seed, 9).Gaussians(Rows, 5);
        Assert.Contains(Fit(truth, x, y).Warnings, warning =>
            warning.Contains($"nothing at '{truth.Graph.Nodes[4]}',")
        );
    }

    [Fact]
    public void Slow_noise_is_noticed_and_white_noise_is_not()
    {
        (FilterModel truth, double[][] x, double[][] y) = Make(1);
        Assert.Equal(VerdictKind.Holds, Fit(truth, x, y).Verdict.Kind);
        double[][] slow =
        [
            .. y.Select(
                (node, i) =>
                    node.Zip(
                            new SeededRandom(i, 9).Gaussians(Rows, 0.03).SelectMany(value => new[] { value, value }),
                            (a, b) => a + b
                        )
                        .ToArray()
            ),
        ];
        Assert.Contains("correlated in time", Fit(truth, x, slow).Verdict.Evidence);
    }

    [Theory]
    [InlineData(0.0, VerdictKind.Holds)]
    [InlineData(0.02, VerdictKind.Doubtful)]
    public void A_directed_model_of_order_1_is_tested_a_hop_further(double secondTap, VerdictKind expected)
    {
        (FilterModel truth, double[][] x, _) = Make(1);
        double[][] y = Noisy(truth with { Taps = [1, -0.2, secondTap] }, x, 1);
        Assert.Equal(expected, Fit(truth, x, y, Given with { Order = 1, Shift = ShiftFamily.Directed }).Verdict.Kind);
    }

    [Fact]
    public void On_a_complete_graph_nothing_is_left_to_test_it_with()
    {
        SyntheticCase made = SyntheticCase.Generate(
            new CaseOptions
            {
                Nodes = 6,
                Degree = 5,
                Samples = 200,
                Taps = [1, -0.2],
                SnrDb = 30,
            },
            1
        );
        Verdict verdict = OnNetwork.Fit(made.Problem, Given with { Order = 1, Shift = ShiftFamily.Directed }).Verdict;
        Assert.Equal(VerdictKind.Unknown, verdict.Kind);
        Assert.Contains("as free as", verdict.Evidence);
    }

    private static (FilterModel Truth, double[][] X, double[][] Y) Make(int seed)
    {
        FilterModel truth = Measured.Truth(ShiftFamily.Laplacian, [1, -0.2, 0.01], seed, nodes: 20);
        double[][] x =
        [
            .. Enumerable.Range(0, 20).Select(node => new SeededRandom(seed, 100 + node).Gaussians(Rows, 1)),
        ];
        return (truth, x, Noisy(truth, x, seed));
    }

    private static double[][] Noisy(FilterModel model, double[][] x, int seed) =>
        Measured.WithNoise(model.Predict(x), _ => 0.015, seed);

    private static FitResult Fit(FilterModel truth, double[][] x, double[][] y, FitOptions options = null) =>
        OnNetwork.Fit(Problem.FromPairs(truth.Graph, x, y), options ?? Given);
}
