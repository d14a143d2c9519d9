using System.Globalization;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Matches one file's nodes to another's: by name, and by position only where one side has no names.</summary>
internal static class Join
{
    /// <summary>The graph on the signals' nodes, in their order and spelling.</summary>
    public static GraphData ToSignals(GraphData graph, SignalSet signals, string signalsFile)
    {
        (string[] names, int[] places) =
            signals.Names is { } given && graph.Naming != Naming.None
                ? (given, ByName(graph.Graph.Nodes, given, signalsFile, "graph nodes have no signal"))
                : ByPosition(graph, signals, signalsFile);
        var joined = new Graph(names, graph.Graph.Edges.Select(edge => (places[edge.Source], places[edge.Target])));
        double[][]? positions =
            graph.Positions is null || places.Length != names.Length ? null : new double[names.Length][];
        for (int node = 0; positions is not null && node < places.Length; node++)
        {
            positions[places[node]] = graph.Positions![node];
        }

        return graph with
        {
            Graph = joined,
            Weights = graph.Weights is null ? null : Weights(graph, places, joined, 0),
            Positions = positions,
        };
    }

    /// <summary>Another file's weights on a graph's edges. An edge that the file lacks gets the default.</summary>
    public static double[] WeightsOn(Graph graph, GraphData other, string otherFile, double absent)
    {
        if (other.Naming == Naming.None && other.Graph.Nodes.Count != graph.Nodes.Count)
        {
            throw new InputException(
                $"{otherFile}: the matrix has {other.Graph.Nodes.Count} nodes, and the graph has {graph.Nodes.Count}."
            );
        }

        int[] places =
            other.Naming == Naming.None
                ? [.. Enumerable.Range(0, graph.Nodes.Count)]
                : ByName(other.Graph.Nodes, graph.Nodes, otherFile, "nodes are not in the graph");
        return Weights(other, places, graph, absent);
    }

    /// <summary>A file's signals for the given nodes, in their order.</summary>
    public static double[][] SignalsOn(IReadOnlyList<string> nodes, SignalSet signals, string file, string owner)
    {
        if (signals.Names is null)
        {
            return signals.Values.Length == nodes.Count
                ? signals.Values
                : throw new InputException(
                    $"{file}: it has no names and {signals.Values.Length} nodes, and {owner} has {nodes.Count}."
                );
        }

        return
        [
            .. ByName(nodes, signals.Names, file, $"nodes of {owner} have no signal")
                .Select(place => signals.Values[place]),
        ];
    }

    /// <summary>The position of each wanted name among the available ones.</summary>
    public static int[] ByName(
        IReadOnlyList<string> wanted,
        IReadOnlyList<string> available,
        string file,
        string complaint
    )
    {
        var index = new NodeNames(available);
        int[] places = [.. wanted.Select(index.IndexOf)];
        string[] missing = [.. wanted.Where((_, i) => places[i] < 0)];
        if (missing.Length == 0)
        {
            return places;
        }

        // A near match is a better hint if no other node has claimed it.
        HashSet<int> claimed = [.. places];
        var unclaimed = new NodeNames([.. available.Where((_, i) => !claimed.Contains(i))]);
        throw new InputException(
            $"{file}: {missing.Length} {complaint}: {unclaimed.DescribeMissing(missing)}. "
                + "Use the same names in both files."
        );
    }

    private static double[] Weights(GraphData source, int[] places, Graph graph, double absent)
    {
        double[] weights = [.. graph.Edges.Select(_ => absent)];
        for (int edge = 0; edge < source.Graph.Edges.Count; edge++)
        {
            if (
                graph.IndexOfEdge(places[source.Graph.Edges[edge].Source], places[source.Graph.Edges[edge].Target])
                is >= 0
                    and var at
            )
            {
                weights[at] = source.Weights?[edge] ?? 1;
            }
        }

        return weights;
    }

    private static (string[] Names, int[] Places) ByPosition(GraphData graph, SignalSet signals, string file)
    {
        IReadOnlyList<string> nodes = graph.Graph.Nodes;
        int count = signals.Values.Length;
        graph.Findings.Notes.Add(
            graph.Naming == Naming.None
                ? "The graph has no names, so its nodes are the signals' in order."
                : "The signals have no names, so they are matched to the graph's nodes in order."
        );
        if (graph.Naming == Naming.InEdges)
        {
            return ByNumber(nodes, count, file);
        }

        return nodes.Count == count
            ? (signals.Names ?? [.. nodes], [.. Enumerable.Range(0, count)])
            : throw new InputException(
                $"{file}: it has {count} nodes, and the graph has {nodes.Count}. "
                    + "Without names in both files, the counts must agree."
            );
    }

    /// <summary>An edge list has no order of its own, so its names must be numbered: 0, 1, 2 or n1, n2, n3.</summary>
    private static (string[] Names, int[] Places) ByNumber(IReadOnlyList<string> nodes, int count, string file)
    {
        string prefix = nodes[0].TrimEnd("0123456789".ToCharArray());
        long[] ids =
        [
            .. nodes.Select(name =>
                name.StartsWith(prefix, StringComparison.Ordinal)
                && long.TryParse(
                    name.AsSpan(prefix.Length),
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out long id
                )
                    ? id
                    : -1
            ),
        ];
        if (ids.Min() >= 0 && ids.Length == count)
        {
            int[] order = [.. Enumerable.Range(0, count).OrderBy(node => ids[node])];
            return (
                [.. order.Select(node => nodes[node])],
                [.. Enumerable.Range(0, count).OrderBy(place => order[place])]
            );
        }

        // With isolated nodes, the ids must show whether they count from 0 or from 1.
        int first =
            ids.Min() == 0 && ids.Max() < count ? 0
            : ids.Min() > 0 && ids.Max() == count ? 1
            : throw new InputException(
                $"{file}: its {count} nodes have no names, and the graph's {nodes.Count} names do not give their "
                    + "order. Add a header row of node names."
            );
        return (
            [.. Enumerable.Range(first, count).Select(id => $"{prefix}{id}")],
            [.. ids.Select(id => (int)id - first)]
        );
    }
}
