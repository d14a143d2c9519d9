using System.Globalization;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Tests;

public class WatchTests
{
    private static readonly CaseOptions Plain = new()
    {
        Nodes = 24,
        Degree = 4,
        Order = 2,
        Samples = 200,
        SnrDb = 30,
        StreamRows = 800,
        Change = ChangeKind.Cut,
    };

    private static readonly Dictionary<string, CaseOptions> Models = new()
    {
        ["laplacian"] = Plain,
        ["adjacency of order 3"] = Plain with { Shift = ShiftFamily.Adjacency, Order = 3, Change = ChangeKind.Halved },
        ["symmetric"] = Plain with { Shift = ShiftFamily.Symmetric },
        ["directed"] = Plain with { Shift = ShiftFamily.Directed },
        ["complete"] = Plain with { Nodes = 8, Degree = 7 },
        ["hubs"] = Plain with { Kind = GraphKind.BarabasiAlbert, Degree = 2 },
        ["exact"] = Plain with { SnrDb = null },
        ["inverse"] = Plain with { Kind = GraphKind.Grid, IsInverse = true, Taps = [0, 1], SnrDb = 50 },
        ["lags, bias and scales"] = Plain with { Lags = 3, HasBias = true, HasScales = true },
        ["seasonal series"] = Plain with
        {
            Kind = GraphKind.Ring,
            SnrDb = null,
            Season = 24,
            Shift = ShiftFamily.Adjacency,
            Taps = [0, 0.3],
            StreamRows = 2000,
        },
    };

    public static TheoryData<string> ModelNames => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(ModelNames))]
    public async Task A_sudden_change_gives_one_alarm_with_its_edge_weights_and_row(string model)
    {
        (FilterModel truth, ChangingStream stream) = Make(Models[model]);
        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(
            truth,
            stream.Rows.Select((row, t) => row with { Step = Plain.Samples + t })
        );
        WatchAlarm alarm = Assert.Single(alarms);
        int edge = Enumerable
            .Range(0, truth.Weights.Count)
            .Single(edge => truth.Weights[edge] != stream.Final.Weights[edge]);
        (double size, int slack) = (Math.Abs(truth.Weights[edge]), truth.Offsets is null ? 1 : 10);
        Assert.Equal(stream.Nodes, new[] { alarm.Source, alarm.Target });
        Assert.InRange(alarm.Row - stream.Row, 0, 50 * slack);
        Assert.InRange(alarm.SinceRow - stream.Row, -10 * slack, 10 * slack);
        Assert.Equal(truth.Weights[edge], alarm.Before.Value, 0.2 * size);
        Assert.Equal(stream.Final.Weights[edge], alarm.After.Value, 0.25 * size);
        Assert.Equal(stream.Final.Weights[edge], watch.Model.Weights[edge], 0.15 * size);
        Assert.True(watch.Fits);
    }

    [Theory]
    [InlineData("output")]
    [InlineData("input")]
    [InlineData("series")]
    public async Task A_stuck_sensor_is_named_and_is_watched_again_once_it_recovers(string signal)
    {
        (FilterModel truth, ChangingStream stream) = Make(
            Plain with
            {
                Change = ChangeKind.None,
                StreamRows = 1200,
                IsSeries = signal == "series",
                SnrDb = signal == "series" ? null : 30,
            }
        );
        double[] sensor = (signal == "output" ? stream.Y : stream.X)[5];
        sensor.AsSpan(400..600).Fill(sensor[399]);
        sensor.AsSpan(1100..).Fill(sensor[1099]);
        WatchAlarm[] alarms = (await Watch(truth, stream.Rows)).Alarms;
        Assert.Equal(
            [(AlarmKind.Sensor, "n5"), (AlarmKind.Sensor, "n5")],
            alarms.Select(alarm => (alarm.Kind, alarm.Source))
        );
        Assert.InRange(alarms[0].Row, 401, 450);
        Assert.InRange(alarms[1].Row, 1101, 1150);
    }

    [Fact]
    public async Task Drift_moves_the_weights_and_raises_no_alarm()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain with { Change = ChangeKind.Drift, StreamRows = 4000 });
        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(truth, stream.Rows);
        double ErrorOf(FilterModel model) => new WeightComparison(model.Weights, stream.Final.Weights).WeightError;
        Assert.Empty(alarms);
        Assert.InRange(ErrorOf(watch.Model), 0, ErrorOf(truth) / 3);
    }

    [Fact]
    public async Task Gaps_and_wild_rows_raise_no_alarm_and_hide_no_change()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain);
        for (int t = 3; t < Plain.StreamRows; t += 37)
        {
            (stream.X[t % 24][t], stream.Y[t * 7 % 24][t + 5], stream.X[t * 5 % 24][t + 9]) = (double.NaN, 1e6, -300);
        }

        Array.ForEach([.. stream.X, .. stream.Y], node => node.AsSpan(250..330).Fill(double.NaN));
        WatchAlarm alarm = Assert.Single((await Watch(truth, stream.Rows)).Alarms);
        Assert.Equal(stream.Nodes, new[] { alarm.Source, alarm.Target });
    }

    [Fact]
    public async Task A_driven_series_is_quiet_with_its_drives_and_does_not_fit_with_wrong_gains()
    {
        var random = new SeededRandom(1);
        Graph ring = Graph.FromEdges(6, Enumerable.Range(0, 6).Select(node => (node, (node + 1) % 6)));
        var model = new FilterModel(ring, ShiftFamily.Laplacian, [1, 1, 1, 1, 1, 1], [0.5, -0.1])
        {
            Offsets = new double[6],
            Drives = [new("heat", [1, 2, 3, 4, 5, 6])],
        };
        double[] heat = random.Gaussians(600, 1);
        double[][] series = [.. ring.Nodes.Select(_ => random.Gaussians(600, 0.1))];
        for (int t = 1; t < heat.Length; t++)
        {
            double[][] next = model
                .DrivenBy([
                    new(
                        "heat",
                        [
                            [heat[t - 1]],
                        ]
                    ),
                ])
                .Forecast([.. series.Select(node => new[] { node[t - 1] })]);
            series.Index().ToList().ForEach(node => node.Item[t] += next[node.Index][0]);
        }

        IEnumerable<StreamRow> Rows() =>
            heat.Select(
                (_, t) =>
                    new StreamRow([.. series.Select(node => node[t])])
                    {
                        Drives =
                        [
                            [heat[t]],
                        ],
                    }
            );
        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(model, Rows());
        Assert.Equal((true, 0), (watch.Fits.Value, alarms.Length));
        NetworkWatch misled = (
            await Watch(model with { Drives = [new("heat", [-1, -2, -3, -4, -5, -6])] }, Rows())
        ).Watch;
        Assert.False(misled.Fits);
    }

    [Fact]
    public async Task A_stream_that_does_not_fit_from_its_start_is_said_not_to()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain);
        NetworkWatch watch = (await Watch(stream.Final, stream.Rows.Take(250))).Watch;
        Assert.False(watch.Fits);
        Assert.Contains($"most of all at '{stream.Nodes[0]}'-'{stream.Nodes[1]}'", Assert.Single(watch.Warnings));
        Assert.False(
            (await Watch(truth with { Taps = [.. truth.Taps.Select(tap => 1.5 * tap)] }, stream.Rows.Take(250)))
                .Watch
                .Fits
        );
    }

    [Fact]
    public async Task Files_that_fall_out_of_step_give_a_warning_and_no_flood_of_alarms()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain with { Change = ChangeKind.None });
        Array.ForEach(stream.Y, node => node.AsSpan(401..).CopyTo(node.AsSpan(400..)));
        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(truth, stream.Rows);
        Assert.InRange(alarms.Length, 0, 2);
        Assert.Contains(watch.Warnings, warning => warning.Contains("no one edge or sensor explains it"));
    }

    [Fact]
    public async Task Every_engine_and_every_fault_that_heals_gives_the_same_alarms_and_weights()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain);
        Fault[] faults =
        [
            new(FaultKind.Loss) { Probability = 0.1 },
            new(FaultKind.Duplicate) { Probability = 0.1 },
            new(FaultKind.Delay) { Jitter = TimeSpan.FromMilliseconds(5) },
        ];
        (NetworkWatch expected, WatchAlarm[] alarms) = await Watch(truth, stream.Rows);
        foreach (
            Engine engine in new Engine[]
            {
                new ActorEngine(),
                new SimulatedEngine(new() { Faults = faults }),
                new SimulatedEngine(new() { Radio = new(), Faults = faults }),
            }
        )
        {
            (NetworkWatch watch, WatchAlarm[] again) = await Watch(truth, stream.Rows, engine);
            Assert.Equal(alarms, again);
            Assert.Equal(expected.Model.Weights, watch.Model.Weights);
        }
    }

    [Fact]
    public async Task Crashes_and_a_death_far_away_hide_no_change()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain with { Kind = GraphKind.Ring, Degree = 2 });
        string far = $"n{(int.Parse(stream.Nodes[0][1..], CultureInfo.InvariantCulture) + 12) % 24}";
        Fault[] faults =
        [
            new(FaultKind.Death) { Nodes = [far], FromRound = 120 },
            new(FaultKind.Crash) { Count = 20, ToRound = 300 },
            new(FaultKind.Crash)
            {
                Count = 3,
                ToRound = 100,
                Duration = TimeSpan.FromSeconds(0.1),
            },
        ];
        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(
            truth,
            stream.Rows,
            new SimulatedEngine(new() { Faults = faults })
        );
        Assert.Equal(stream.Nodes, new[] { Assert.Single(alarms).Source, alarms[0].Target });
        Assert.Contains(watch.Warnings, warning => warning.Contains($"the neighbours of '{far}' heard nothing"));
        Assert.InRange(watch.Statistics.Faults.Crashes, 15, 24);
    }

    [Fact]
    public async Task An_endless_stream_ends_when_its_reader_has_had_enough()
    {
        (FilterModel truth, ChangingStream stream) = Make(Plain);
        IEnumerable<StreamRow> endless = stream.Rows.Concat(
            Enumerable.Range(0, int.MaxValue).SelectMany(_ => stream.Rows.Skip(stream.Row))
        );
        WatchAlarm first = await new NetworkWatch(truth, new ActorEngine())
            .AlarmsAsync(endless.ToAsyncEnumerable())
            .FirstAsync();
        Assert.Equal(stream.Nodes[0], first.Source);
        await Assert.ThrowsAsync<InputException>(() => Watch(truth, [new StreamRow([1, 2], [3, 4])]));
    }

    private static (FilterModel Truth, ChangingStream Stream) Make(CaseOptions options)
    {
        FilterModel truth = SyntheticCase.Generate(options, seed: 1).Truth;
        return (truth, ChangingStream.After(truth, options, seed: 1));
    }

    private static async Task<(NetworkWatch Watch, WatchAlarm[] Alarms)> Watch(
        FilterModel model,
        IEnumerable<StreamRow> rows,
        Engine engine = null
    )
    {
        var watch = new NetworkWatch(model, engine ?? new SimulatedEngine());
        return (watch, await watch.AlarmsAsync(rows.ToAsyncEnumerable()).ToArrayAsync());
    }
}
