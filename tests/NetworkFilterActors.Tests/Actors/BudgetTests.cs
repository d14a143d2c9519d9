using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Tests;

public class BudgetTests
{
    private static readonly SyntheticCase Made = SyntheticCase.Generate(
        new CaseOptions
        {
            Nodes = 12,
            Samples = 80,
            Order = 2,
            Shift = ShiftFamily.Adjacency,
            SnrDb = 30,
        },
        0
    );

    private static readonly FitOptions Given = new()
    {
        Order = 2,
        Shift = ShiftFamily.Adjacency,
        MaxIterations = 40,
        Checks = false,
    };

    [Theory]
    [InlineData(FitMethod.Newton, CoordinatorKind.Fixed)]
    [InlineData(FitMethod.Paper, CoordinatorKind.Fixed)]
    [InlineData(FitMethod.Newton, CoordinatorKind.Elected)]
    public async Task A_run_ends_within_its_bytes_with_the_best_iteration_of_the_whole_run_up_to_there(
        FitMethod method,
        CoordinatorKind coordinator
    )
    {
        var engine = new SimulatedEngine(new NetworkOptions { Coordinator = coordinator });
        FitResult whole = await Identification.FitAsync(Made.Problem, Given with { Method = method }, engine);
        long most = whole.Trace[8].Bytes + 10_000;
        FitResult cut = await Identification.FitAsync(
            Made.Problem,
            Given with
            {
                Method = method,
                MaxBytes = most,
            },
            engine
        );
        Assert.Equal(StopReason.MaxBytes, cut.Best.StopReason);
        Assert.InRange(cut.Statistics.Traffic.Bytes, most - 10_000, most);
        Assert.Equal(
            whole.Trace.Where(row => row.Bytes <= cut.Statistics.Traffic.Bytes).Min(row => row.Nmse),
            NmseOf(cut.Model),
            1e-9
        );
        Assert.Equal(NmseOf(cut.Model), cut.Nmse, 1e-9);
        Assert.Equal(VerdictKind.Unknown, cut.Verdict.Kind);
    }

    [Fact]
    public async Task A_budget_of_time_ends_a_run_that_a_partition_has_stalled()
    {
        var engine = new SimulatedEngine(
            new NetworkOptions { Faults = [new(FaultKind.Partition) { Nodes = ["n3"], FromRound = 20 }] }
        );
        FitResult cut = await Identification.FitAsync(
            Made.Problem,
            Given with
            {
                MaxTime = TimeSpan.FromSeconds(2),
            },
            engine
        );
        Assert.Equal((StopReason.MaxTime, 2.0), (cut.Best.StopReason, cut.Statistics.VirtualSeconds));
        Assert.Equal(cut.Trace.Min(row => row.Nmse), NmseOf(cut.Model), 1e-9);
    }

    [Fact]
    public async Task A_run_that_ends_among_the_trials_has_the_family_of_the_best_one()
    {
        var options = new FitOptions { MaxOrder = 2, Checks = false };
        FitResult whole = await Identification.FitAsync(Made.Problem, options, new SimulatedEngine());
        long most = whole.Trace.Last(row => row.Start.StartsWith("try", StringComparison.Ordinal)).Bytes;
        FitResult cut = await Identification.FitAsync(
            Made.Problem,
            options with
            {
                MaxBytes = most,
            },
            new SimulatedEngine()
        );
        Assert.Equal(ShiftFamily.Adjacency, cut.Model.Shift);
        Assert.InRange(NmseOf(cut.Model), 0, 2 * whole.Nmse);
    }

    [Fact]
    public async Task A_budget_too_small_for_one_iteration_gets_a_warning()
    {
        FitResult cut = await Identification.FitAsync(Made.Problem, Given with { MaxBytes = 100 }, new ActorEngine());
        Assert.Contains(cut.Warnings, warning => warning.Contains("before there was any estimate"));
        Assert.Equal(1, cut.Nmse, 1e-12);
    }

    private static double NmseOf(FilterModel model)
    {
        double[] outputs = [.. Made.Problem.Y.SelectMany(node => node)];
        return model.Predict(Made.Problem.X).SelectMany(node => node).Zip(outputs, (a, b) => (a - b) * (a - b)).Sum()
            / outputs.Sum(y => y * y);
    }
}
