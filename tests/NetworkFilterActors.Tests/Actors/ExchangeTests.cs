using System.Collections.Concurrent;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Tests;

public class ExchangeTests
{
    private const int Rounds = 30;

    private static readonly Graph Sensors = SyntheticCase
        .Generate(new CaseOptions { Nodes = 12, Samples = 1 }, 0)
        .Problem.Graph;

    private static readonly Dictionary<string, NetworkOptions> Networks = new()
    {
        ["perfect"] = new(),
        ["jitter"] = new() { Jitter = TimeSpan.FromMilliseconds(50) },
        ["slow"] = new() { Latency = TimeSpan.FromSeconds(2), Faults = [Loss(0.2)] },
        ["csma"] = new() { Radio = new() { Access = RadioAccess.Csma } },
        ["partition"] = new()
        {
            Faults =
            [
                new(FaultKind.Partition)
                {
                    Nodes = ["n1", "n2"],
                    FromRound = 3,
                    ToRound = 12,
                },
            ],
        },
        ["rough"] = new()
        {
            Jitter = TimeSpan.FromMilliseconds(5),
            ComputeTime = TimeSpan.FromMilliseconds(1),
            Faults =
            [
                Loss(0.2),
                new(FaultKind.Duplicate) { Probability = 0.2 },
                new(FaultKind.Crash)
                {
                    Count = 6,
                    ToRound = 20,
                    Duration = TimeSpan.FromMilliseconds(30),
                },
            ],
        },
    };

    /// <summary>By node and round: the round in which each neighbour had sent what was heard, or 0.</summary>
    private readonly ConcurrentDictionary<(string Node, int Round), int[]> _heard = new();

    [Theory]
    [InlineData("perfect", "sensors", "simulated")]
    [InlineData("jitter", "sensors", "simulated")]
    [InlineData("slow", "sensors", "simulated")]
    [InlineData("csma", "sensors", "simulated")]
    [InlineData("partition", "sensors", "simulated")]
    [InlineData("rough", "sensors", "simulated")]
    [InlineData("rough", "star", "simulated")]
    [InlineData("rough", "sensors", "actors")]
    public void With_resend_every_node_hears_every_neighbour_in_every_round(string network, string shape, string engine)
    {
        Graph graph = shape == "star" ? Script.Star(40) : Sensors;
        FitResult result = Run(graph, Networks[network], OnLoss.Resend, engine: engine);
        Assert.Equal(graph.Nodes.Count * Rounds, _heard.Count);
        Assert.All(_heard, entry => Assert.All(entry.Value, sent => Assert.Equal(entry.Key.Round, sent)));
        Assert.Equal(Rounds, result.Statistics.Traffic.Rounds);
    }

    [Theory]
    [InlineData(OnLoss.Resend)]
    [InlineData(OnLoss.Skip)]
    public void Links_that_lose_nothing_carry_the_values_and_nothing_else(OnLoss onLoss)
    {
        Traffic traffic = Run(Sensors, Networks["jitter"], onLoss).Statistics.Traffic;
        Assert.Equal(2 * Sensors.Edges.Count * Rounds * (24 + 8), traffic.Bytes);
        Assert.DoesNotContain(0, _heard.Values.SelectMany(sent => sent));
    }

    [Fact]
    public void Skip_leaves_out_about_what_was_lost()
    {
        Run(Sensors, new() { Faults = [Loss(0.2)] }, OnLoss.Skip);
        Assert.All(_heard, entry =>
            Assert.All(entry.Value, sent => Assert.Contains(sent, new[] { 0, entry.Key.Round }))
        );
        Assert.InRange(_heard.Values.SelectMany(sent => sent).Average(sent => sent == 0 ? 1.0 : 0), 0.15, 0.25);
    }

    [Fact]
    public void Stale_gives_the_last_values_that_came()
    {
        Run(Script.Path(2), new() { Faults = [Loss(0.4)] }, OnLoss.Stale);
        int[] sent = [0, .. Enumerable.Range(1, Rounds).Select(round => _heard[("0", round)][0])];
        Assert.All(Enumerable.Range(1, Rounds), round =>
            Assert.Contains(sent[round], new[] { round, sent[round - 1] })
        );
        Assert.Contains(Enumerable.Range(1, Rounds), round => sent[round] > 0 && sent[round] < round);
    }

    [Fact]
    public void Only_a_dead_neighbour_is_given_up_on_and_not_those_who_wait_for_it()
    {
        Run(Script.Path(5), new() { Faults = [new(FaultKind.Death) { Nodes = ["0"], FromRound = 5 }] }, OnLoss.Resend);
        Assert.Equal([0, Rounds], _heard[("1", Rounds)].Order());
        Assert.All(_heard.Where(entry => entry.Key.Node is "2" or "3"), entry => Assert.DoesNotContain(0, entry.Value));
    }

    [Fact]
    public void A_node_that_has_lost_its_storage_begins_again_and_catches_up()
    {
        Run(
            Script.Path(3),
            new() { Faults = [new(FaultKind.StorageLoss) { Nodes = ["1"], FromRound = 10 }] },
            OnLoss.Resend
        );
        Assert.Equal([0, 0], _heard[("1", 3)]);
        Assert.Equal([Rounds, Rounds], _heard[("1", Rounds)]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Skip_goes_on_without_a_neighbour_that_has_ended(double loss)
    {
        FitResult result = Run(Script.Path(3), new() { Faults = [Loss(loss)] }, OnLoss.Skip, quitter: "0");
        Assert.Contains(0, _heard[("1", Rounds)]);
        Assert.InRange(result.Statistics.VirtualSeconds!.Value, 0, 10);
    }

    private static Fault Loss(double probability) => new(FaultKind.Loss) { Probability = probability };

    private FitResult Run(
        Graph graph,
        NetworkOptions network,
        OnLoss onLoss,
        string quitter = null,
        string engine = "simulated"
    ) =>
        Script.Run(graph, engine == "actors" ? new ActorEngine(network) : new SimulatedEngine(network), () =>
            new Counting(_heard, onLoss, quitter)
        );

    private sealed class Counting(ConcurrentDictionary<(string, int), int[]> heard, OnLoss onLoss, string quitter)
        : RoundProgram
    {
        protected override IEnumerable<NodeExchange> Run(Node node)
        {
            for (int round = 1; round <= (node.Facts.Name == quitter ? 3 : Rounds); round++)
            {
                NodeExchange exchange =
                    round % 2 == 0
                        ? node.Exchange([round], onLoss)
                        : node.ExchangeEach(node.Neighbours.Select(_ => new double[] { round }), onLoss);
                yield return exchange;
                heard[(node.Facts.Name, round)] =
                [
                    .. node.Neighbours.Select((_, j) => exchange.Has(j) ? (int)exchange[j].Span[0] : 0),
                ];
            }
        }
    }
}
