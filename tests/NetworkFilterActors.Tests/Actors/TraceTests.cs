using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class TraceTests
{
    private static readonly SyntheticCase Made = SyntheticCase.Generate(
        new CaseOptions
        {
            Nodes = 12,
            Samples = 80,
            Order = 2,
            SnrDb = 30,
        },
        0
    );

    private static readonly FitOptions Options = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        Starts = [StartKind.Unit],
        Checks = false,
    };

    [Theory]
    [InlineData(CoordinatorKind.Fixed)]
    [InlineData(CoordinatorKind.Elected)]
    public async Task The_trace_has_the_rounds_the_time_and_the_weight_error(CoordinatorKind coordinator)
    {
        var engine = new SimulatedEngine(new NetworkOptions { Coordinator = coordinator });
        FitResult fit = await Identification.FitAsync(Made.Problem.WithTruth(Made.Truth), Options, engine);
        double[] unit = [.. Made.Truth.Weights.Select(_ => 1.0)];
        Assert.Equal(new WeightComparison(unit, Made.Truth.Weights).WeightError, fit.Trace[0].WeightError.Value, 1e-9);
        Assert.Equal(Measured.Error(Made.Truth, fit), fit.Trace[^1].WeightError.Value, 1e-9);
        Assert.All(fit.Trace.Zip(fit.Trace.Skip(1)), rows =>
            Assert.True(rows.First.Round <= rows.Second.Round && rows.First.Seconds <= rows.Second.Seconds)
        );
        Assert.InRange(
            fit.Trace[^1].Seconds.Value,
            fit.Statistics.VirtualSeconds.Value / 2,
            fit.Statistics.VirtualSeconds.Value
        );
        Assert.InRange(fit.Trace[^1].Round.Value, fit.Statistics.Traffic.Rounds / 2, fit.Statistics.Traffic.Rounds);
    }

    [Theory]
    [InlineData(CoordinatorKind.Fixed)]
    [InlineData(CoordinatorKind.Elected)]
    public async Task Without_the_checks_no_bytes_count_as_checking(CoordinatorKind coordinator)
    {
        var engine = new SimulatedEngine(new NetworkOptions { Coordinator = coordinator });
        FitResult fit = await Identification.FitAsync(Made.Problem, Options, engine);
        Assert.Equal(0, fit.Statistics.Traffic.Stages.Checking);
    }

    [Fact]
    public async Task Trials_of_wider_models_count_as_choosing_and_not_as_the_scoring_before_them()
    {
        var shape = new CaseOptions
        {
            Nodes = 10,
            Samples = 100,
            Order = 1,
            IsInverse = true,
            SnrDb = 40,
        };
        var options = new FitOptions
        {
            Order = 1,
            Shift = ShiftFamily.Laplacian,
            Widen = true,
        };

        FitResult fit = await Identification.FitAsync(
            SyntheticCase.Generate(shape, 0).Problem,
            options,
            new SimulatedEngine()
        );

        long inTrials = fit
            .Trace.Zip(fit.Trace.Skip(1))
            .Where(rows =>
                rows.First.Start == rows.Second.Start && rows.First.Start.StartsWith("try ", StringComparison.Ordinal)
            )
            .Sum(rows => rows.Second.Bytes - rows.First.Bytes);
        Assert.InRange(inTrials, 1, fit.Statistics.Traffic.Stages.Choosing);
        Assert.InRange(fit.Statistics.Traffic.Stages.Scoring, 1, fit.Statistics.Traffic.Stages.Choosing);
    }
}
