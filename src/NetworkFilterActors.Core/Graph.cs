namespace NetworkFilterActors;

/// <summary>The support: named nodes and the undirected edges whose weights may be nonzero.</summary>
public sealed class Graph
{
    private readonly long[] _keys;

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
        Edges = Array.ConvertAll(_keys, key => ((int)(key >> 32), (int)key));
    }

    /// <summary>The node names.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>
    /// Each edge once, with Source below Target, in sorted order. Lists of weights follow this order.
    /// </summary>
    public IReadOnlyList<(int Source, int Target)> Edges { get; }

    /// <summary>Builds a support on nodes named "0", "1" and so on.</summary>
    /// <param name="nodeCount">The number of nodes.</param>
    /// <param name="edges">Pairs of node indices.</param>
    public static Graph FromEdges(int nodeCount, IEnumerable<(int Source, int Target)> edges) =>
        new(Enumerable.Range(0, nodeCount).Select(i => $"{i}"), edges);

    /// <summary>The position in <see cref="Edges"/> of the edge between two nodes, or -1.</summary>
    /// <param name="a">One end.</param>
    /// <param name="b">The other end.</param>
    public int IndexOfEdge(int a, int b) => Math.Max(-1, Array.BinarySearch(_keys, Key(a, b)));

    private static long Key(int a, int b) => ((long)Math.Min(a, b) << 32) | (uint)Math.Max(a, b);
}
