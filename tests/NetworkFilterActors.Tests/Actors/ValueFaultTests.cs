using NetworkFilterActors.Signals;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class ValueFaultTests
{
    private static readonly CaseOptions Shape = new()
    {
        Nodes = 16,
        Degree = 4,
        Samples = 200,
        Order = 2,
        SnrDb = 30,
    };
    private static readonly SyntheticCase Made = SyntheticCase.Generate(Shape, 0);
    private static readonly FitOptions Options = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        RandomStarts = 0,
    };

    [Fact]
    public void A_corrupted_message_is_a_lost_one()
    {
        FitResult result = Fit(new Fault(FaultKind.Corrupt) { Probability = 0.1 });
        Assert.Equal(Fit().Model.Weights, result.Model.Weights);
        Assert.InRange(result.Statistics.Faults.Corrupted, 100, result.Statistics.Faults.Dropped);
    }

    [Theory]
    [InlineData(FaultKind.StuckSensor)]
    [InlineData(FaultKind.DriftingSensor)]
    [InlineData(FaultKind.NoisySensor)]
    public async Task A_failed_sensor_changes_only_its_own_rows_and_a_watch_names_it(FaultKind kind)
    {
        var network = new NetworkOptions { Faults = [new(kind) { Nodes = ["n3"], FromRow = 101 }] };
        double[][] read = new FaultySensors(network.SensorFaults, Made.Problem.Graph, 0).Measure(Made.Problem).Y;
        Assert.Equal(
            Enumerable.Range(100, 100).Select(t => (3, t)),
            from node in Enumerable.Range(0, 16)
            from t in Enumerable.Range(0, 200)
            where read[node][t] != Made.Problem.Y[node][t]
            select (node, t)
        );

        ChangingStream stream = ChangingStream.After(
            Made.Truth,
            Shape with
            {
                Change = ChangeKind.None,
                StreamRows = 600,
            },
            0
        );
        var engine = new SimulatedEngine(new() { Faults = [network.Faults[0] with { FromRow = 301 }] });
        WatchAlarm alarm = Assert.Single(
            await new NetworkWatch(Made.Truth, engine).AlarmsAsync(stream.Rows.ToAsyncEnumerable()).ToArrayAsync()
        );
        Assert.Equal((AlarmKind.Sensor, "n3"), (alarm.Kind, alarm.Source));
    }

    [Theory]
    [InlineData(1, 1, PassMode.Samples)]
    [InlineData(1, 1, PassMode.Condensed)]
    [InlineData(-2, 0.5, PassMode.Condensed)]
    [InlineData(1e6, 0.1, PassMode.Samples)]
    public async Task A_liar_ends_no_run_and_gets_no_wrong_model_to_hold(
        double size,
        double probability,
        PassMode passes
    )
    {
        var engine = new SimulatedEngine(
            new()
            {
                Faults =
                [
                    new(FaultKind.Liar)
                    {
                        Nodes = ["n3"],
                        Size = size,
                        Probability = probability,
                    },
                ],
            }
        );
        FitResult result = OnNetwork.Fit(Made.Problem, Options with { Passes = passes }, engine);
        Assert.True(result.Statistics.Faults.Falsified > 0);
        Assert.True(result.Verdict.Kind != VerdictKind.Holds || Measured.Error(Made.Truth, result) < 0.1);

        var watch = new NetworkWatch(Made.Truth, engine);
        await watch
            .AlarmsAsync(
                ChangingStream
                    .After(Made.Truth, Shape with { Change = ChangeKind.None, StreamRows = 300 }, 0)
                    .Rows.ToAsyncEnumerable()
            )
            .ToArrayAsync();
        Assert.True(watch.Statistics.Faults.Falsified > 0);
    }

    [Fact]
    public void A_fault_that_never_fires_is_named()
    {
        FitResult result = Fit(
            new(FaultKind.Loss) { Probability = 0.1 },
            new(FaultKind.Death) { Nodes = ["n3"], FromRound = 50_000 },
            new(FaultKind.StuckSensor) { FromRow = 201 }
        );
        Assert.Collection(
            result.Warnings,
            warning =>
                Assert.StartsWith(
                    "Fault 2, the death of n3 from round 50000, never fired. The run ended in round",
                    warning
                ),
            warning => Assert.Contains("from row 201 never fired", warning)
        );
    }

    [Fact]
    public void A_users_invariant_is_checked_as_the_run_goes()
    {
        int seen = 0;
        Invariant[] invariants =
        [
            new("no weight is negative", step => step.Weights.All(weight => weight >= 0)),
            new("it takes few steps", _ => ++seen <= 3),
        ];
        var failure = Assert.Throws<InvariantException>(() =>
            OnNetwork.Fit(Made.Problem, Options with { Invariants = invariants }, new SimulatedEngine())
        );
        Assert.Equal(("it takes few steps", 4), (failure.Invariant.Name, seen));
    }

    private static FitResult Fit(params Fault[] faults) =>
        OnNetwork.Fit(Made.Problem, Options, new SimulatedEngine(new() { Faults = faults }));
}
