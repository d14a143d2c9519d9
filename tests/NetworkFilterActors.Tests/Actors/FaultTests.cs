using System.Text.Json.Nodes;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class FaultTests
{
    private static readonly Problem Problem = WithGaps(
        SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Kind = GraphKind.Grid,
                    Nodes = 12,
                    Samples = 40,
                    Order = 2,
                    SnrDb = 30,
                },
                0
            )
            .Problem
    );
    private static readonly FitOptions Options = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        MaxIterations = 4,
    };
    private static readonly FitResult Clean = OnNetwork.Fit(Problem, Options);
    private static readonly TimeSpan Millisecond = TimeSpan.FromMilliseconds(1);

    /// <summary>Each fault, and the evidence that it really happened.</summary>
    private static readonly Dictionary<string, (Fault Fault, Func<FaultCounts, bool> Fired)> Faults = new()
    {
        ["loss"] = (new(FaultKind.Loss) { Probability = 0.3 }, counts => counts.Dropped > 100 && counts.Resends > 0),
        ["coordinator loss"] = (new(FaultKind.Loss) { Probability = 0.2, Traffic = FaultTraffic.Coordinator }, counts =>
            counts.Dropped > 10
        ),
        ["burst"] = (new(FaultKind.Burst), counts => counts.Dropped > 50),
        ["duplicate"] = (new(FaultKind.Duplicate) { Probability = 0.3 }, counts => counts.Duplicated > 100),
        ["reordering"] = (new(FaultKind.Delay) { Probability = 0.2, Jitter = 5 * Millisecond }, counts =>
            counts.Delayed > 0 && counts.Reordered > 0
        ),
        ["straggler"] = (new(FaultKind.Straggler) { Nodes = ["n5"], Delay = 2 * Millisecond }, counts =>
            counts.Delayed > 0
        ),
        ["outage"] = (
            new(FaultKind.Outage)
            {
                Links = [("n0", "n1")],
                OneWay = true,
                FromRound = 2,
                ToRound = 2,
            },
            counts => counts.Dropped > 0
        ),
        ["partition"] = (
            new(FaultKind.Partition)
            {
                Nodes = ["n0", "n1", "n4"],
                FromRound = 3,
                ToRound = 3,
            },
            counts => counts.Dropped > 0
        ),
        ["crash"] = (
            new(FaultKind.Crash)
            {
                Count = 1,
                FromRound = 5,
                Duration = 5 * Millisecond,
            },
            counts => counts.Crashes == 1
        ),
        ["crashes"] = (
            new(FaultKind.Crash)
            {
                Count = 12,
                FromRound = 2,
                ToRound = 20,
            },
            counts => counts.Crashes > 6 && counts.RepeatedPasses > 0
        ),
        ["coordinator crash"] = (new(FaultKind.CoordinatorCrash) { FromRound = 12 }, counts => counts.Crashes == 1),
    };

    public static TheoryData<string, bool, CoordinatorLinks> Plans
    {
        get
        {
            var plans = new TheoryData<string, bool, CoordinatorLinks>();
            foreach (string name in Faults.Keys)
            {
                plans.Add(name, true, CoordinatorLinks.Star);
                plans.Add(name, true, CoordinatorLinks.Tree);
                plans.Add(name, false, CoordinatorLinks.Star);
            }

            return plans;
        }
    }

    [Theory]
    [MemberData(nameof(Plans))]
    public void A_fault_that_heals_fires_and_changes_no_bit(string name, bool simulated, CoordinatorLinks links)
    {
        var network = new NetworkOptions { Faults = [Faults[name].Fault], CoordinatorLinks = links };
        FitResult result = OnNetwork.Fit(
            Problem,
            Options,
            simulated ? new SimulatedEngine(network) : new ActorEngine(network)
        );
        Assert.True(Faults[name].Fired(result.Statistics.Faults), $"{result.Statistics.Faults}");
        Assert.True(Invariants.HaveSameBits(Clean.Model, result.Model));
        Assert.Equal(
            Clean.Trace.Select(row => (row.Start, row.Iteration, row.Nmse)),
            result.Trace.Select(row => (row.Start, row.Iteration, row.Nmse))
        );
    }

    [Fact]
    public void Two_threads_of_actors_give_the_direct_engines_bits()
    {
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 400,
                    Samples = 150,
                    Order = 2,
                    SnrDb = 30,
                },
                0
            )
            .Problem;
        foreach (FitOptions options in new[] { Options, Options with { Method = FitMethod.Paper, MaxIterations = 2 } })
        {
            Assert.True(
                Invariants.HaveSameBits(
                    OnNetwork.Fit(problem, options).Model,
                    OnNetwork.Fit(problem, options, new ActorEngine()).Model
                )
            );
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_fault_that_never_heals_ends_the_run_and_names_the_link(bool simulated)
    {
        var network = new NetworkOptions
        {
            Faults = [new(FaultKind.Outage) { Links = [("n0", "n1")], OneWay = true }],
            Deadline = simulated ? null : TimeSpan.FromSeconds(2),
        };
        string message = Assert
            .Throws<RunInterruptedException>(() =>
                OnNetwork.Fit(Problem, Options, simulated ? new SimulatedEngine(network) : new ActorEngine(network))
            )
            .Message;
        Assert.Contains("carry nothing: n0 -> n1.", message);
        Assert.Contains(simulated ? "deadline of 30 s" : "deadline of 2 s", message);
    }

    [Fact]
    public void The_same_seed_replays_every_event_and_another_seed_does_not()
    {
        string Events(int seed)
        {
            var log = new StringWriter();
            OnNetwork.Fit(
                Problem,
                Options with
                {
                    Seed = seed,
                },
                new SimulatedEngine(
                    new NetworkOptions
                    {
                        Jitter = Millisecond,
                        Faults = [.. Faults.Values.Select(entry => entry.Fault)],
                        EventLog = log,
                    }
                )
            );
            return log.ToString();
        }

        string first = Events(1);
        Assert.True(first == Events(1));
        Assert.False(first == Events(2));
    }

    [Fact]
    public void In_a_tree_every_message_follows_an_edge_or_the_gateways_link()
    {
        var log = new StringWriter();
        FitResult result = OnNetwork.Fit(
            Problem,
            Options,
            new SimulatedEngine(new NetworkOptions { CoordinatorLinks = CoordinatorLinks.Tree, EventLog = log })
        );
        (string From, string To)[] messages =
        [
            .. log.ToString()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonNode.Parse(line))
                .Select(line => ((string)line["from"], (string)line["to"])),
        ];
        List<string> nodes = [.. Problem.Graph.Nodes];
        Assert.Equal(result.Statistics.Traffic.Messages, messages.Length);
        Assert.Single(
            messages
                .Where(message => message.From is null || message.To is null)
                .Select(message => message.From ?? message.To)
                .Distinct()
        );
        Assert.All(messages.Where(message => message is (not null, not null)), message =>
            Assert.NotEqual(-1, Problem.Graph.IndexOfEdge(nodes.IndexOf(message.From), nodes.IndexOf(message.To)))
        );
    }

    [Fact]
    public void Virtual_time_is_the_sum_of_computing_sending_and_latency()
    {
        var network = new NetworkOptions
        {
            Latency = TimeSpan.FromMinutes(10),
            Bandwidth = 8,
            ComputeTime = TimeSpan.FromSeconds(7),
        };
        var pair = Problem.FromPairs(
            Graph.FromEdges(2, [(0, 1)]),
            [
                [1],
                [2],
            ],
            [
                [1],
                [2],
            ]
        );
        var pass = new Pass(new PassSpec(new CostPass(Filter.FromTaps([1, 1])), 0, 1), new double[4]);
        const int Order = 24 + 32 + 8 * (3 + 2 + 2);
        const int Block = 24 + 8;
        const int Report = 24 + 16;
        Assert.Equal(
            3 * 600 + 2 * 7 + Order + Block + Report,
            OnNetwork
                .Ask(new SimulatedEngine(network), pair, (nodes, _) => nodes.RunAsync(pass))
                .Statistics.VirtualSeconds.Value,
            9
        );
    }

    [Theory]
    [InlineData(0.1, null, true)]
    [InlineData(0.0, 4, true)]
    [InlineData(0.1, 8, false)]
    public void Best_effort_degrades_and_reports_the_fault_free_error_of_its_model(
        double loss,
        int? bits,
        bool simulated
    )
    {
        var network = new NetworkOptions
        {
            Delivery = Delivery.BestEffort,
            Bits = bits,
            Faults = [new(FaultKind.Loss) { Probability = loss }],
        };
        FitResult result = OnNetwork.Fit(
            Problem,
            Options with
            {
                Starts = [StartKind.Commutation],
            },
            simulated ? new SimulatedEngine(network) : new ActorEngine(network)
        );
        var pairs = result
            .Model.Predict(Problem.X)
            .Zip(Problem.Y)
            .SelectMany(node => node.First.Zip(node.Second).Skip(1))
            .Where(pair => !double.IsNaN(pair.Second))
            .ToList();
        Assert.Equal(
            pairs.Sum(pair => Math.Pow(pair.First - pair.Second, 2)) / pairs.Sum(pair => pair.Second * pair.Second),
            result.Nmse,
            1e-10
        );
        Assert.True(result.Nmse > Clean.Nmse);
        Assert.Equal(loss > 0, result.Statistics.Faults.Substituted > 0);
    }

    [Fact]
    public void Sixty_chaos_seeds_keep_the_invariants() => Assert.All(Enumerable.Range(0, 60), seed =>
        {
            ChaosCase chaos = ChaosCase.Draw(seed);
            Violation violation = Invariants.Check(chaos, new SimulatedEngine(chaos.Network), default).Violation;
            Assert.True(violation is null, $"{violation}. Replay: nfa chaos --seeds {seed}");
        });

    [Theory]
    [InlineData(69, CoordinatorKind.Fixed)] // The smaller piece seems the larger while its dead still count.
    public void A_chaos_seed_that_once_failed_keeps_the_invariants(int seed, CoordinatorKind coordinator)
    {
        ChaosCase chaos = ChaosCase.Draw(seed, coordinator);
        Assert.Null(Invariants.Check(chaos, new SimulatedEngine(chaos.Network), default).Violation);
    }

    [Fact]
    public void Chaos_catches_a_node_without_the_duplicate_check()
    {
        Violation[] violations =
        [
            .. Enumerable
                .Range(0, 10)
                .Select(seed => ChaosCase.Draw(seed))
                .Select(chaos =>
                    Invariants
                        .Check(
                            chaos,
                            new SimulatedEngine(chaos.Network)
                            {
                                Defects = new Defects(neighbours => new CredulousInbox(neighbours)),
                            },
                            default
                        )
                        .Violation
                ),
        ];
        Assert.Contains(violations, violation => violation is not null);
    }

    [Fact]
    public async Task Cancelling_ends_a_run_that_is_waiting()
    {
        using var stop = new CancellationTokenSource(300);
        var engine = new ActorEngine(new NetworkOptions { Faults = [new(FaultKind.Outage)] });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            Identification.FitAsync(Problem, Options, engine, null, stop.Token)
        );
    }

    /// <summary>Every engine must handle missing values alike.</summary>
    private static Problem WithGaps(Problem problem)
    {
        problem.X[2][0] = double.NaN;
        problem.Y[3][7] = double.NaN;
        return problem;
    }

    private sealed class CredulousInbox(int[] neighbours) : HopInbox(neighbours)
    {
        protected override bool DropsDuplicates => false;
    }
}
