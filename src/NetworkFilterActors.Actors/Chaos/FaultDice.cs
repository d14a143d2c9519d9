using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>Draws faults for a graph.</summary>
/// <param name="random">The seeded stream.</param>
/// <param name="graph">The graph.</param>
/// <param name="rounds">The rounds within which they come.</param>
/// <param name="seconds">The time that those take on a healthy network.</param>
internal sealed class FaultDice(SeededRandom random, Graph graph, int rounds, double seconds)
{
    /// <summary>
    /// Some of all the kinds that heal, and never none. Each crash has its own victim and round, so that taking one
    /// away changes no other.
    /// </summary>
    public Fault[] Healing(bool hasCoordinator)
    {
        (int source, int target) = Pick(graph.Edges);
        Fault[][] menu =
        [
            [
                new(FaultKind.Loss)
                {
                    Probability = Share(0.01, 0.3),
                    Traffic = hasCoordinator ? Pick(Enum.GetValues<FaultTraffic>()) : FaultTraffic.All,
                },
            ],
            [new(FaultKind.Burst) { Enter = Share(0.01, 0.1), Leave = Share(0.2, 0.6) }],
            [new(FaultKind.Corrupt) { Probability = Share(0.01, 0.05) }],
            [new(FaultKind.Duplicate) { Probability = Share(0.05, 0.5) }],
            [new(FaultKind.Delay) { Probability = Share(0.05, 0.5), Jitter = Milliseconds(30) }],
            [new(FaultKind.Straggler) { Nodes = SomeNodes(), Delay = Milliseconds(20) }],
            [
                ForAWhile(
                    new(FaultKind.Outage)
                    {
                        Links = [(graph.Nodes[source], graph.Nodes[target])],
                        OneWay = random.Chance(0.5),
                    },
                    hasCoordinator
                ),
            ],
            [ForAWhile(new(FaultKind.Partition) { Nodes = SomeNodes(), OneWay = random.Chance(0.5) }, hasCoordinator)],
            Several(6, () =>
                OnOneNode(FaultKind.Crash) with
                {
                    Duration = random.Chance(0.5) ? Milliseconds(100) : null,
                }
            ),
            hasCoordinator ? Several(2, () => new(FaultKind.CoordinatorCrash) { FromRound = Round() }) : [],
        ];
        return menu.Where(_ => random.Chance(0.42)).SelectMany(faults => faults).ToArray() is [_, ..] plan
            ? plan
            : menu[0];
    }

    /// <summary>
    /// Crashes of the leader all through the fit and in quick succession, which hit the next election and its first
    /// round; and a partition that heals.
    /// </summary>
    public Fault[] AgainstLeaders()
    {
        int round = 1 + random.Next(2 * rounds);
        TimeSpan? away = random.Chance(0.5) ? Milliseconds(2000) : null;
        return
        [
            .. Several(3, () =>
                new(FaultKind.CoordinatorCrash) { FromRound = 1 + random.Next(3 * rounds), Duration = away }
            ),
            .. Several(4, () => new(FaultKind.CoordinatorCrash) { FromRound = round + random.Next(2) }).Skip(1),
            new(FaultKind.Partition)
            {
                Nodes = SomeNodes(),
                OneWay = random.Chance(0.3),
                FromRound = round,
                ToRound = round + random.Next(4),
            },
        ];
    }

    /// <summary>From one to so many faults, each on a node and in a round of its own.</summary>
    public Fault[] OnNodes(FaultKind kind, int most) => Several(most, () => OnOneNode(kind));

    public LinkQuality[] SomeWeakLinks() =>
        [
            .. graph
                .Edges.Where(_ => random.Chance(0.2))
                .Select(edge => new LinkQuality(graph.Nodes[edge.Source], graph.Nodes[edge.Target], Share(0.3, 1))),
        ];

    public TimeSpan Milliseconds(double most) => TimeSpan.FromMilliseconds(Math.Round(random.Between(0.1, most), 1));

    private Fault[] Several(int most, Func<Fault> draw) =>
        [.. Enumerable.Range(0, 1 + random.Next(most)).Select(_ => draw())];

    private Fault OnOneNode(FaultKind kind) => new(kind) { Nodes = [Pick(graph.Nodes)], FromRound = Round() };

    /// <summary>A window of rounds is sure to end only where a coordinator counts a stall as a round.</summary>
    private Fault ForAWhile(Fault fault, bool hasCoordinator)
    {
        int round = Round();
        TimeSpan from = TimeSpan.FromMilliseconds(Math.Round(1e3 * seconds * round / rounds));
        return hasCoordinator && random.Chance(0.5)
            ? fault with
            {
                FromRound = round,
                ToRound = round + random.Next(3),
            }
            : fault with
            {
                From = from,
                Until = from + Milliseconds(800),
            };
    }

    private int Round() => 1 + random.Next(rounds);

    private double Share(double least, double most) => Math.Round(random.Between(least, most), 2);

    private string[] SomeNodes() =>
        [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => Pick(graph.Nodes)).Distinct()];

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}
