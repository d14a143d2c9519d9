using System.Collections.Concurrent;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Tests;

public class NodeProgramTests
{
    private static readonly SyntheticCase Made = SyntheticCase.Generate(
        new CaseOptions
        {
            Nodes = 12,
            Samples = 20,
            Order = 1,
        },
        0
    );

    private static int Links => 2 * Made.Problem.Graph.Edges.Count;

    public static TheoryData<string> Engines => ["simulated", "actors"];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_run_ends_when_no_message_is_left_and_counts_each_as_a_header_and_its_numbers(string engine)
    {
        FitResult fit = await Run(() => new Largest(), engine);
        Assert.Equal(StopReason.Finished, fit.Best.StopReason);
        Assert.Equal([Made.Problem.X.Max(node => node[0]), 0], fit.Model.Taps);
        Assert.Equal(0, fit.Disagreement);
        Assert.Equal(32 * fit.Statistics.Traffic.Messages, fit.Statistics.Traffic.Bytes);
        Assert.Equal(fit.Statistics.Traffic.Bytes, fit.Trace[^1].Bytes);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task It_ends_under_every_fault_and_hears_exactly_the_messages_that_were_not_lost(string engine)
    {
        var network = new NetworkOptions
        {
            Jitter = TimeSpan.FromMilliseconds(2),
            Faults =
            [
                new(FaultKind.Loss) { Probability = 0.3 },
                new(FaultKind.Duplicate) { Probability = 0.2 },
                new(FaultKind.Partition)
                {
                    Nodes = ["n1"],
                    FromRound = 2,
                    ToRound = 4,
                },
            ],
        };
        int heard = 0;
        FitResult fit = await Run(
            () => new Beating(10, onMessage: _ => Interlocked.Increment(ref heard)),
            engine,
            network
        );
        FaultCounts faults = fit.Statistics.Faults;
        Assert.True(faults is { Dropped: > 0, Duplicated: > 0 });
        Assert.Equal(10 * Links - faults.Dropped + faults.Duplicated, heard);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_crash_keeps_the_store_and_cancels_the_timers(string engine)
    {
        var crash = new Fault(FaultKind.Crash)
        {
            Nodes = ["n3"],
            FromRound = 3,
            Duration = TimeSpan.FromMilliseconds(30),
        };
        var starts = new ConcurrentBag<(string Node, double? Stored)>();
        FitResult fit = await Run(
            () => new Beating(20, onStart: node => starts.Add((node.Facts.Name, node.Stored?[0]))),
            engine,
            new() { Faults = [crash] }
        );
        Assert.Equal(13, starts.Count);
        Assert.Equal("n3", Assert.Single(starts, start => start.Stored > 0).Node);
        Assert.Equal(20 * Links, fit.Statistics.Traffic.Messages);
    }

    [Fact]
    public async Task A_dead_node_is_named_and_its_estimate_left_out()
    {
        FitResult fit = await Run(
            () => new Beating(20),
            network: new() { Faults = [new(FaultKind.Death) { Nodes = ["n3"], FromRound = 3 }] }
        );
        Assert.Equal(["n3"], fit.LostNodes);
        Assert.Equal([20, 1], fit.Model.Taps);
        Assert.Contains(fit.Warnings, warning => warning.Contains("died: 'n3'"));
    }

    [Fact]
    public async Task The_model_is_the_mean_of_the_ends_and_silent_nodes_are_named()
    {
        Problem path = Problem.FromPairs(
            Graph.FromEdges(3, [(0, 1), (1, 2)]),
            Made.Problem.X[..3],
            Made.Problem.Y[..3]
        );
        void Publish(Node node)
        {
            double own = node.Facts.Name == "0" ? 1 : 3;
            node.Publish([.. node.Neighbours.Select(_ => own)], [own, 1]);
        }

        var options = new FitOptions
        {
            Program = UserProgram.Of(() =>
                new Doing(node => (node.Facts.Name == "2" ? null : (Action<Node>)Publish)?.Invoke(node))
            ),
        };
        FitResult fit = await Identification.FitAsync(path, options, new SimulatedEngine());
        Assert.Equal([2, 3, 2, 1], fit.Model.Weights.Concat(fit.Model.Taps));

        // Four of the seven numbers that were published are off by 1.
        Assert.Equal(Math.Sqrt(4.0 / 7) / Math.Sqrt((4 + 9 + 4 + 1) / 4.0), fit.Disagreement.Value, 1e-12);
        Assert.Contains("1 node of 3 gave no estimate: '2'.", fit.Warnings);
    }

    [Fact]
    public async Task A_seed_replays_a_simulated_run()
    {
        var network = new NetworkOptions
        {
            Faults = [new(FaultKind.Loss) { Probability = 0.3 }, new(FaultKind.Crash) { Count = 3 }],
        };
        Task<FitResult> Seeded(int seed) =>
            Run(
                () => new Beating(30, onMessage: node => node.Publish([], [node.Random.NextDouble()])),
                network: network,
                options: new() { Seed = seed }
            );
        Assert.Equal((await Seeded(1)).Trace, (await Seeded(1)).Trace);
        Assert.NotEqual((await Seeded(1)).Trace, (await Seeded(2)).Trace);
    }

    [Fact]
    public async Task Budgets_end_a_program()
    {
        FitResult bytes = await Run(() => new Beating(int.MaxValue), options: new() { MaxBytes = 50_000 });
        Assert.Equal(StopReason.MaxBytes, bytes.Best.StopReason);
        Assert.InRange(bytes.Statistics.Traffic.Bytes, 49_000, 50_000);
        FitResult time = await Run(
            () => new Beating(int.MaxValue),
            options: new() { MaxTime = TimeSpan.FromMilliseconds(502) }
        );
        Assert.Equal((StopReason.MaxTime, 100.0), (time.Best.StopReason, time.Model.Taps[0]));
    }

    [Theory]
    [InlineData("throws", "at node 'n3', on its start, at 0 s: it threw FormatException")]
    [InlineData("NaN", "at node 'n3', on its start, at 0 s: it sent NaN")]
    [InlineData("stranger", "it sent to neighbour number 99")]
    [InlineData("weights", "it published 1 weight, and has")]
    [InlineData("timer", "it set a timer for -1 s")]
    [InlineData("hangs", "at node 'n3', on its start, at 0 s: it has not answered in 0.2 s")]
    public async Task A_failure_names_the_node_and_the_event(string misdeed, string expected)
    {
        using var release = new ManualResetEventSlim();
        Action<Node> deed = misdeed switch
        {
            "throws" => _ => throw new FormatException(),
            "NaN" => node => node.Broadcast([double.NaN]),
            "stranger" => node => node.Send(99, [1]),
            "weights" => node => node.Publish([1], []),
            "timer" => node => node.SetTimer(-1),
            _ => _ => release.Wait(),
        };
        var network = new NetworkOptions { Deadline = misdeed == "hangs" ? TimeSpan.FromSeconds(0.2) : null };
        ProgramException failure = await Assert.ThrowsAsync<ProgramException>(() =>
            Run(() => new Doing(node => (node.Facts.Name == "n3" ? deed : null)?.Invoke(node)), network: network)
        );
        release.Set();
        Assert.Contains(expected, failure.Message);
    }

    [Fact]
    public async Task A_program_that_spends_no_time_meets_a_limit_despite_a_budget_of_time()
    {
        FitResult fit = await Run(
            () => new Doing(node => node.SetTimer(0), again: true),
            options: new() { MaxTime = TimeSpan.FromSeconds(1) }
        );
        Assert.Equal(StopReason.Limit, fit.Best.StopReason);
        Assert.Contains(fit.Warnings, warning =>
            warning.Contains("on its timer with tag 0") && warning.Contains("limit of")
        );
    }

    private static Task<FitResult> Run(
        Func<NodeProgram> create,
        string engine = "simulated",
        NetworkOptions network = null,
        FitOptions options = null
    ) =>
        Identification.FitAsync(
            Made.Problem,
            (options ?? new()) with
            {
                Program = UserProgram.Of(create),
            },
            engine == "actors" ? new ActorEngine(network) : new SimulatedEngine(network)
        );

    private sealed class Doing(Action<Node> deed, bool again = false) : NodeProgram
    {
        public override void Start(Node node) => deed(node);

        public override void Wake(Node node, int tag) => (again ? deed : null)?.Invoke(node);
    }

    /// <summary>Floods the largest first input.</summary>
    private sealed class Largest : NodeProgram
    {
        private double _largest = double.MinValue;

        public override void Start(Node node) => Receive(node, 0, 0, node.Facts.X);

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
        {
            if (values.Span[0] > _largest)
            {
                _largest = values.Span[0];
                node.Broadcast([_largest]);
                node.Publish([.. node.Neighbours.Select(_ => 1.0)], [_largest, 0]);
            }
        }
    }

    /// <summary>Broadcasts so many times, counting across crashes.</summary>
    private sealed class Beating(int beats, Action<Node> onStart = null, Action<Node> onMessage = null) : NodeProgram
    {
        public override void Start(Node node)
        {
            onStart?.Invoke(node);
            node.SetTimer(0.005);
        }

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values) =>
            onMessage?.Invoke(node);

        public override void Wake(Node node, int tag)
        {
            double done = (node.Stored?[0] ?? 0) + 1;
            if (done <= beats)
            {
                node.Store([done]);
                node.Broadcast([done]);
                node.Publish([], [done, 1]);
                node.SetTimer(0.005);
            }
        }
    }
}
