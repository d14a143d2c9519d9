using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>A fault that acts on the messages of some links while its window is open.</summary>
internal abstract class LinkFault : FaultType
{
    protected static readonly string[] Where = ["nodes", "links", "one-way", "traffic"];

    /// <summary>Of what it loses, not even garbled bits reach the receiver.</summary>
    public virtual bool Silences => false;

    public override IEnumerable<FaultRule> Rules(Fault fault, FaultRule rule, FaultResolver resolver) => [rule];

    public override bool Covers(FaultRule rule, int from, int to) =>
        rule is { Nodes.Count: 0, Links.Count: 0 }
        || rule.Nodes.Contains(from)
        || (!rule.OneWay && rule.Nodes.Contains(to))
        || rule.Links.Contains(FaultRule.Key(from, to));

    /// <summary>Draws whether it loses one message, or on a radio one frame.</summary>
    public virtual bool Loses(FaultRule rule, LinkLuck luck) => false;

    /// <summary>Draws what else it does to a whole message, and returns whether it did anything.</summary>
    public virtual bool Befall(FaultRule rule, LinkLuck luck, ref Fate fate) => false;

    /// <summary>Fewer nodes, then one link, then a shorter window.</summary>
    public override IEnumerable<Fault> Simpler(Fault fault, Graph graph, int rounds)
    {
        bool takesLinks = Keys.Contains("links");
        Fault named = takesLinks && fault is { Nodes: [], Links: [] } ? fault with { Nodes = graph.Nodes } : fault;
        IEnumerable<Fault> onOneLink =
            from edge in takesLinks && fault.Nodes.Count == 1 ? graph.Edges : []
            let ends = (From: graph.Nodes[edge.Source], To: graph.Nodes[edge.Target])
            where ends.From == fault.Nodes[0] || ends.To == fault.Nodes[0]
            select fault with
            {
                Nodes = [],
                Links = [ends],
            };
        return [.. base.Simpler(named, graph, rounds), .. onOneLink, .. Shorter(fault, rounds)];
    }

    private static IEnumerable<Fault> Shorter(Fault fault, int rounds)
    {
        if (fault is { From: { } from, Until: { } until })
        {
            TimeSpan middle = TimeSpan.FromMilliseconds(Math.Round((from + until).TotalMilliseconds / 2));
            return middle > from && middle < until ? [fault with { Until = middle }, fault with { From = middle }] : [];
        }

        (int first, int last) = (fault.FromRound ?? 1, fault.ToRound ?? rounds);
        int half = (first + last) / 2;
        return first < last
            ? [fault with { FromRound = first, ToRound = half }, fault with { FromRound = half + 1, ToRound = last }]
            : [];
    }
}

/// <summary>What the faults draw from on one directed link, and what they remember of it.</summary>
internal sealed class LinkLuck(SeededRandom random)
{
    public SeededRandom Random => random;

    public bool IsInBadSpell { get; set; }
}

/// <summary>What befalls a message that is not lost.</summary>
internal record struct Fate(bool IsDuplicated, double Delay);
