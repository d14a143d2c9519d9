using NetworkFilterActors.Graphs;

namespace NetworkFilterActors;

/// <summary>The support: named nodes and the undirected edges whose weights may be nonzero.</summary>
public sealed class Graph
{
    private readonly long[] _keys;

    /// <summary>The directions that exist, as sorted keys of source and target; null if every edge has both.</summary>
    private readonly long[]? _oneWay;

    /// <summary>Builds a support. Repeated and reversed edges count once, and self-loops are left out.</summary>
    /// <param name="nodes">Distinct node names.</param>
    /// <param name="edges">Pairs of indices into <paramref name="nodes"/>.</param>
    public Graph(IEnumerable<string> nodes, IEnumerable<(int Source, int Target)> edges)
    {
        string[] names = [.. nodes];
        Limits.RequireAtMost(names.Length, Limits.Nodes, "nodes");
        var seen = new HashSet<string>(names.Length, StringComparer.Ordinal);
        if (names.FirstOrDefault(name => !seen.Add(name)) is { } repeated)
        {
            throw new InputException($"The node name '{repeated}' is used twice. Give each node its own name.");
        }

        var keys = new List<long>();
        foreach ((int source, int target) in edges)
        {
            if ((uint)source >= names.Length || (uint)target >= names.Length)
            {
                throw new InputException($"The edge ({source}, {target}) names a node outside 0..{names.Length - 1}.");
            }

            if (source != target)
            {
                keys.Add(Key(source, target));
            }
        }

        keys.Sort();
        _keys = [.. keys.Where((key, i) => i == 0 || key != keys[i - 1])];
        Limits.RequireAtMost(_keys.Length, Limits.Edges, "edges");
        Nodes = names;
        Edges = Array.ConvertAll(_keys, Ends);
    }

    private Graph(Graph support, long[]? arcs)
    {
        _keys = support._keys;
        _oneWay = arcs;
        Nodes = support.Nodes;
        Edges = support.Edges;
    }

    /// <summary>The node names.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>
    /// Each edge once, with Source below Target, in sorted order. Lists of weights follow this order.
    /// </summary>
    public IReadOnlyList<(int Source, int Target)> Edges { get; }

    /// <summary>
    /// The directions that a directed shift may use, in sorted order: both of each edge, unless the graph is
    /// <see cref="Directed"/>.
    /// </summary>
    public IReadOnlyList<(int Source, int Target)> Arcs => field ??= Array.ConvertAll(ArcKeys, Ends);

    /// <summary>Whether the directions were given.</summary>
    internal bool IsOneWay => _oneWay is not null;

    private long[] ArcKeys => field ??= _oneWay ?? [.. _keys.Concat(_keys.Select(Reversed)).Order()];

    /// <summary>Builds a support on which a directed shift has only the given directions.</summary>
    /// <param name="nodes">Distinct node names.</param>
    /// <param name="arcs">Pairs of indices into <paramref name="nodes"/>. The source acts on the target.</param>
    public static Graph Directed(IEnumerable<string> nodes, IEnumerable<(int Source, int Target)> arcs)
    {
        (int Source, int Target)[] listed = [.. arcs.Where(arc => arc.Source != arc.Target)];
        long[] keys = [.. listed.Select(arc => ArcKey(arc.Source, arc.Target)).Distinct().Order()];
        return new Graph(new Graph(nodes, listed), keys);
    }

    /// <summary>Builds a support on nodes named "0", "1" and so on.</summary>
    /// <param name="nodeCount">The number of nodes.</param>
    /// <param name="edges">Pairs of node indices.</param>
    public static Graph FromEdges(int nodeCount, IEnumerable<(int Source, int Target)> edges) =>
        new(Enumerable.Range(0, nodeCount).Select(i => $"{i}"), edges);

    /// <summary>The position in <see cref="Edges"/> of the edge between two nodes, or -1.</summary>
    /// <param name="a">One end.</param>
    /// <param name="b">The other end.</param>
    public int IndexOfEdge(int a, int b) => Math.Max(-1, Array.BinarySearch(_keys, Key(a, b)));

    /// <summary>The position in <see cref="Arcs"/> of one direction, or -1.</summary>
    /// <param name="source">The node that acts.</param>
    /// <param name="target">The node that it acts on.</param>
    public int IndexOfArc(int source, int target) => Math.Max(-1, Array.BinarySearch(ArcKeys, ArcKey(source, target)));

    /// <summary>What has a weight of its own in a family.</summary>
    internal IReadOnlyList<(int Source, int Target)> LinksOf(ShiftFamily family) => ShiftShape.Of(family).Links(this);

    internal int IndexOfLink(ShiftFamily family, int source, int target) =>
        ShiftShape.Of(family).IndexOfLink(this, source, target);

    /// <summary>The positions of the nodes that an option names, in ascending order.</summary>
    internal int[] PositionsOf(IEnumerable<string> names, string option)
    {
        HashSet<string> wanted = [.. names];
        int[] positions = [.. Enumerable.Range(0, Nodes.Count).Where(node => wanted.Remove(Nodes[node]))];
        string known = $"among the graph's nodes, which are {Plural.FirstFew(Nodes)}";
        InputException.Require(wanted.Count == 0, option, $"'{wanted.FirstOrDefault()}'", known);
        return positions;
    }

    /// <summary>The graph on other nodes. Each of its own goes to a place, or is left out if that is -1.</summary>
    internal Graph Moved(IEnumerable<string> names, Func<int, int> place, Func<int, int, bool>? keeps = null)
    {
        IEnumerable<(int, int)> moved = (_oneWay is null ? Edges : Arcs)
            .Where(link => place(link.Source) >= 0 && place(link.Target) >= 0)
            .Where(link => keeps is null || keeps(link.Source, link.Target))
            .Select(link => (place(link.Source), place(link.Target)));
        return _oneWay is null ? new Graph(names, moved) : Directed(names, moved);
    }

    private static long Key(int a, int b) => ArcKey(Math.Min(a, b), Math.Max(a, b));

    private static long ArcKey(int source, int target) => ((long)source << 32) | (uint)target;

    private static long Reversed(long key) => ArcKey((int)key, (int)(key >> 32));

    private static (int Source, int Target) Ends(long key) => ((int)(key >> 32), (int)key);
}
