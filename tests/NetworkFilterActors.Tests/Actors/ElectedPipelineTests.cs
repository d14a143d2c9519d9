using MathNet.Numerics;
using NetworkFilterActors.Election;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>
/// An elected coordinator runs the fixed one's pipeline, so it takes every part that needs only sums.
/// </summary>
public class ElectedPipelineTests
{
    private static readonly NetworkOptions Elected = new() { Coordinator = CoordinatorKind.Elected };
    private static readonly CaseOptions Shape = new()
    {
        Nodes = 12,
        Degree = 4,
        Samples = 300,
        Order = 1,
        SnrDb = 30,
    };
    private static readonly FitOptions Plain = new()
    {
        Order = 1,
        Shift = ShiftFamily.Laplacian,
        RandomStarts = 0,
    };

    [Theory]
    [InlineData("bias")]
    [InlineData("scale-nodes")]
    [InlineData("lags")]
    [InlineData("lags auto")]
    [InlineData("season")]
    [InlineData("season auto")]
    [InlineData("l1")]
    [InlineData("signed l1")]
    [InlineData("widen")]
    public void It_reaches_the_fixed_coordinators_model(string part)
    {
        (Problem problem, FitOptions options) = Case(part);

        FitResult expected = OnNetwork.Fit(problem, options);
        FitResult actual = OnNetwork.Fit(problem, options, new ActorEngine(Elected));

        Assert.Equal((expected.Form, expected.Verdict.Kind), (actual.Form, actual.Verdict.Kind));
        Assert.Equal(1, actual.Nmse / expected.Nmse, 0.01);
        double[] Outputs(FitResult result) => [.. result.Model.Predict(problem.X).SelectMany(node => node.Skip(3))];
        Assert.InRange(
            Distance.Euclidean(Outputs(expected), Outputs(actual)) / Math.Sqrt(Outputs(expected).Sum(y => y * y)),
            0,
            0.01
        );
    }

    [Theory]
    [InlineData("bias")]
    [InlineData("season auto")]
    [InlineData("signed l1")]
    public void Leaders_crash_and_a_wider_model_keeps_its_bits(string part)
    {
        (Problem problem, FitOptions options) = Case(part);
        FitResult clean = OnNetwork.Fit(problem, options, new SimulatedEngine(Elected));
        Fault crashes = new(FaultKind.CoordinatorCrash)
        {
            Count = 4,
            FromRound = 2,
            ToRound = (int)clean.Statistics.Traffic.Rounds,
        };

        FitResult crashed = OnNetwork.Fit(problem, options, new SimulatedEngine(Elected with { Faults = [crashes] }));

        Assert.InRange(crashed.Statistics.Faults.Elections, 2, 5);
        Assert.Equal(clean.Model.Predict(problem.X), crashed.Model.Predict(problem.X));
        Assert.Equal(clean.Verdict.Evidence, crashed.Verdict.Evidence);
    }

    [Fact]
    public void It_starts_from_given_weights_that_only_their_own_nodes_are_told()
    {
        SyntheticCase made = SyntheticCase.Generate(Shape with { Order = 3, SnrDb = null }, 1);
        FitOptions options = Plain with { Order = 3, InitialWeights = made.Truth.Weights };
        var state = new SolverState();

        FitResult result = OnNetwork.Fit(made.Problem, options, new ActorEngine(Elected));
        ElectedJob job = ElectedJob.Of(Preparation.Run(made.Problem, options, new ActorEngine(Elected), state), state);

        Assert.Equal(
            ("given", 0, StopReason.Exact),
            (result.Best.Name, result.Best.Iterations, result.Best.StopReason)
        );
        Assert.Null(job.Briefing.Plan.Options.InitialWeights);
    }

    [Fact]
    public void Its_verdict_doubts_a_wrong_model_and_names_the_same_nodes()
    {
        Problem biased = Case("bias").Problem;

        Verdict expected = OnNetwork.Fit(biased, Plain).Verdict;
        Verdict actual = OnNetwork.Fit(biased, Plain, new ActorEngine(Elected)).Verdict;

        Assert.Equal(VerdictKind.Doubtful, actual.Kind);
        Assert.NotEmpty(actual.Nodes);
        Assert.Equal(expected.Nodes, actual.Nodes);
    }

    [Fact]
    public void It_finds_and_discounts_outliers()
    {
        SyntheticCase made = SyntheticCase.Generate(Shape, 1);
        made.Problem.Y[4][17] += 1000;

        FitResult result = OnNetwork.Fit(made.Problem, Plain, new ActorEngine(Elected));

        Assert.Equal([(4, 17)], result.Outliers.Select(outlier => (outlier.Node, outlier.Row)));
        Assert.InRange(new WeightComparison(result.Model.Weights, made.Truth.Weights).WeightError, 0, 0.02);
    }

    private static (Problem Problem, FitOptions Options) Case(string part)
    {
        CaseOptions series = Shape with { SnrDb = null, Season = 12 };
        (CaseOptions shape, FitOptions options) = part switch
        {
            "bias" => (Shape with { HasBias = true }, Plain with { Bias = true }),
            "scale-nodes" => (Shape with { HasScales = true }, Plain with { ScaleNodes = true }),
            "lags" => (Shape with { Lags = 2 }, Plain with { Lags = 2 }),
            "lags auto" => (Shape with { Lags = 2 }, Plain with { ChoosesLags = true, Shift = null }),
            "season" => (series, Plain with { Season = 12, Validation = 0 }),
            "season auto" => (series, Plain with { FindsSeason = true }),
            "l1" => (Shape, Plain with { L1 = 0.01 }),
            "signed l1" => (Shape, Plain with { L1 = 0.001, Shift = ShiftFamily.Symmetric }),
            _ => (Shape with { HasBias = true }, Plain with { Widen = true, Inverse = false }),
        };
        return (SyntheticCase.Generate(shape, 1).Problem, options);
    }
}
