using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>Draws faults for a graph. Each kind says how it is drawn, from the throws here.</summary>
/// <param name="random">The seeded stream.</param>
/// <param name="graph">The graph.</param>
/// <param name="rounds">The rounds within which they come.</param>
/// <param name="seconds">The time that those take on a healthy network.</param>
internal sealed class FaultDice(SeededRandom random, Graph graph, int rounds, double seconds)
{
    public bool HasCoordinator { get; init; } = true;

    public int Rounds => rounds;

    public static Fault[] Each(int count, Func<Fault> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];

    /// <summary>Some of all the kinds that heal, and never none.</summary>
    public Fault[] Healing()
    {
        Fault[][] menu = [.. FaultType.All.Select(type => type.DrawHealing(this))];
        return menu.Where(_ => Chance(0.42)).SelectMany(faults => faults).ToArray() is [_, ..] plan ? plan : menu[0];
    }

    /// <summary>From one to so many crashes of a kind, each on a node and at a moment of its own.</summary>
    public Fault[] Crashes<T>(int most)
        where T : Crash => Each(UpTo(most), () => FaultType.All.OfType<T>().First().OnOneNode(this));

    public LinkQuality[] SomeWeakLinks() =>
        [
            .. graph
                .Edges.Where(_ => Chance(0.2))
                .Select(edge => new LinkQuality(graph.Nodes[edge.Source], graph.Nodes[edge.Target], Share(0.3, 1))),
        ];

    /// <summary>A window of rounds is sure to end only where a coordinator counts a stall as a round.</summary>
    public Fault ForAWhile(Fault fault)
    {
        (int round, TimeSpan from) = (UpTo(rounds), Time());
        return HasCoordinator && Chance(0.5)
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

    public Fault AtSomeMoment(Fault fault) =>
        Chance(0.5) ? fault with { FromRound = UpTo(rounds) } : fault with { From = Time() };

    public TimeSpan Milliseconds(double most) => TimeSpan.FromMilliseconds(Math.Round(random.Between(0.1, most), 1));

    public bool Chance(double probability) => random.Chance(probability);

    /// <summary>From 1 to so many.</summary>
    public int UpTo(int most) => 1 + random.Next(most);

    public double Share(double least, double most) => Math.Round(random.Between(least, most), 2);

    public FaultTraffic Traffic() => HasCoordinator ? Pick(Enum.GetValues<FaultTraffic>()) : FaultTraffic.All;

    public string Node() => Pick(graph.Nodes);

    public string[] SomeNodes() => [.. Enumerable.Range(0, UpTo(3)).Select(_ => Node()).Distinct()];

    public (string From, string To) Link()
    {
        (int source, int target) = Pick(graph.Edges);
        return (graph.Nodes[source], graph.Nodes[target]);
    }

    private TimeSpan Time() => Milliseconds(Math.Max(0.1, 1e3 * seconds));

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}
