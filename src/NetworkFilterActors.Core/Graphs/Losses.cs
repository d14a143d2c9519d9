using System.Collections.Immutable;

namespace NetworkFilterActors.Graphs;

/// <summary>The nodes and links that have been written off, in the topology's numbers.</summary>
/// <param name="Nodes">The nodes.</param>
/// <param name="Links">The links, each with its lower node first.</param>
internal sealed record Losses(ImmutableHashSet<int> Nodes, ImmutableHashSet<(int Low, int High)> Links)
{
    public static Losses None { get; } = new([], []);

    /// <summary>Nodes that a neighbour no longer hears. Either the node is dead, or only that link.</summary>
    public ImmutableHashSet<int> Doubted { get; init; } = [];

    public bool IsEmpty => Nodes.IsEmpty && Links.IsEmpty;

    /// <summary>The links that are lost although both their ends are left.</summary>
    public IEnumerable<(int Low, int High)> LinksAlone =>
        Links.Where(link => !Nodes.Contains(link.Low) && !Nodes.Contains(link.High)).Order();

    public static Losses FromPairs(double[] pairs)
    {
        (int Low, int High)[] all = [.. pairs.Chunk(2).Select(pair => ((int)pair[0], (int)pair[1]))];
        return new(
            [.. all.Where(pair => pair.Low == pair.High).Select(pair => pair.Low)],
            [.. all.Where(pair => pair.Low != pair.High)]
        );
    }

    /// <summary>The ends of each link, and each node twice.</summary>
    public double[] AsPairs() =>
        [
            .. Nodes
                .Select(node => (Low: node, High: node))
                .Concat(Links)
                .Order()
                .SelectMany(pair => new double[] { pair.Low, pair.High }),
        ];

    public Losses WithLink(int a, int b) => this with { Links = Links.Add((Math.Min(a, b), Math.Max(a, b))) };

    public Losses WithSilence(int witness, int silent) =>
        WithLink(witness, silent) with
        {
            Doubted = Doubted.Add(silent),
        };

    public Losses WithNodes(IEnumerable<int> nodes) => this with { Nodes = Nodes.Union(nodes) };

    public bool Cuts(int a, int b) =>
        Nodes.Contains(a) || Nodes.Contains(b) || Links.Contains((Math.Min(a, b), Math.Max(a, b)));

    /// <summary>The neighbours that a node has lost.</summary>
    public int[] CutOff(Topology topology, int node) =>
        IsEmpty ? [] : Array.FindAll(topology.Neighbours(node).ToArray(), other => Cuts(node, other));
}
