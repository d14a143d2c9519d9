using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// Where a graph's node names and their order come from, which decides how unlabelled signals can be matched to it.
/// </summary>
internal enum Naming
{
    /// <summary>The file has only positions; the names are "0", "1" and so on.</summary>
    None,

    /// <summary>The file lists its nodes in an order of its own.</summary>
    Listed,

    /// <summary>The names appear only in the edges.</summary>
    InEdges,
}

/// <summary>A graph file's content. Weights follow the graph's edges, and positions its nodes.</summary>
internal sealed record GraphData(Graph Graph, Naming Naming, double[]? Weights, Findings Findings)
{
    public double[][]? Positions { get; init; }

    /// <summary>The positions are longitudes and latitudes.</summary>
    public bool IsGeographic { get; init; }

    /// <summary>
    /// A second name for each node. Gephi and igraph number their nodes, and keep the user's names here.
    /// </summary>
    public string[]? Labels { get; init; }

    /// <summary>The weights are larger for closer nodes, as in a kernel or correlation matrix.</summary>
    public bool AreSimilarities { get; init; }

    /// <summary>The file calls its weights distances.</summary>
    public bool AreDistances { get; init; }

    /// <summary>The entries with their directions, by the file's own numbering. An undirected one gives both.</summary>
    public IEnumerable<WeightedEdge> Arcs { get; init; } = [];

    /// <summary>The one among the warnings that does not apply where the directions are used.</summary>
    public string WarningOnDirections { get; init; } = "";

    /// <summary>With only the directions that the file gives.</summary>
    public GraphData KeepingDirections()
    {
        Findings.Warnings.Remove(WarningOnDirections);
        IEnumerable<WeightedEdge> arcs = Arcs.Where(arc => Graph.IndexOfEdge(arc.Source, arc.Target) >= 0);
        return this with { Graph = Graph.Directed(Graph.Nodes, arcs.Select(arc => (arc.Source, arc.Target))) };
    }

    /// <summary>With these positions, if every node has one.</summary>
    public GraphData WithPositions(double[][] positions, bool areGeographic = false) =>
        this with
        {
            Positions = positions.All(point => point.All(double.IsFinite)) ? positions : null,
            IsGeographic = areGeographic,
        };

    /// <summary>This graph under its labels, if the signals use those rather than its ids.</summary>
    public GraphData NamedAs(NodeNames? known)
    {
        if (known is null || Labels is null || Labels.Distinct().Count() < Labels.Length)
        {
            return this;
        }

        return Labels.Count(known.Contains) > Graph.Nodes.Count(known.Contains) ? Named(Labels) : this;
    }

    public GraphData Named(IEnumerable<string> names) =>
        this with
        {
            Graph = Graph.Moved(names, node => node),
            Naming = Naming.Listed,
        };

    /// <summary>
    /// The graph on other nodes. Each of its own goes to a place among them, or is left out with its edges if that is
    /// -1.
    /// </summary>
    public GraphData Moved(IReadOnlyList<string> names, int[] places)
    {
        Graph graph = Graph.Moved(names, node => places[node]);
        return this with
        {
            Graph = graph,
            Weights = Weights is null ? null : WeightsOn(graph, places, absent: 0),
            Positions = PositionsAt(places, names.Count),
            Labels = null,
            Arcs = [],
        };
    }

    /// <summary>The weights on another graph's edges, where this one's nodes are at given places.</summary>
    public double[] WeightsOn(Graph other, int[] places, double absent)
    {
        double[] weights = [.. other.Edges.Select(_ => absent)];
        foreach ((int edge, (int source, int target)) in Graph.Edges.Index())
        {
            int at = places[source] < 0 || places[target] < 0 ? -1 : other.IndexOfEdge(places[source], places[target]);
            if (at >= 0)
            {
                weights[at] = Weights?[edge] ?? 1;
            }
        }

        return weights;
    }

    private double[][]? PositionsAt(int[] places, int count)
    {
        if (Positions is null || places.Count(place => place >= 0) != count)
        {
            return null;
        }

        return
        [
            .. Enumerable
                .Range(0, places.Length)
                .Where(node => places[node] >= 0)
                .OrderBy(node => places[node])
                .Select(node => Positions[node]),
        ];
    }
}
