using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Warnings about nodes that may be no nodes at all, or may be in other units.</summary>
internal static class NodeChecks
{
    public static IEnumerable<string> OfInputs(Graph graph, IReadOnlyList<double[]> inputs) =>
        Isolated(graph).Concat(Dominant(graph.Nodes, inputs, leastRatio: 10));

    /// <summary>A filter can well lift a hub's output above all others, so it takes more to be suspect.</summary>
    public static IEnumerable<string> OfOutputs(Graph graph, IReadOnlyList<double[]> outputs) =>
        Dominant(graph.Nodes, outputs, leastRatio: 1000);

    private static IEnumerable<string> Isolated(Graph graph)
    {
        string[] names = [.. IsolatedNodes(graph).Select(node => graph.Nodes[node])];
        if (names.Length > 0)
        {
            yield return $"{Plural.Of(names.Length, "node has", "nodes have")} a signal and no edge: "
                + $"{NodeNames.List(names)}. "
                + "Such a node follows y = h0 x, and so pulls on h0. If it is no node of this network, remove it.";
        }
    }

    public static IEnumerable<int> IsolatedNodes(Graph graph)
    {
        bool[] hasEdge = new bool[graph.Nodes.Count];
        foreach ((int source, int target) in graph.Edges)
        {
            hasEdge[source] = true;
            hasEdge[target] = true;
        }

        return Enumerable.Range(0, hasEdge.Length).Where(node => !hasEdge[node]);
    }

    /// <summary>Warns of a node with over half of all variance, and so many times the others' mean.</summary>
    private static IEnumerable<string> Dominant(
        IReadOnlyList<string> names,
        IReadOnlyList<double[]> signals,
        double leastRatio
    )
    {
        double[] variances = [.. signals.Select(Statistics.Variance)];
        (int node, double largest) = variances.Index().MaxBy(variance => variance.Item);
        double total = variances.Sum();
        double rest = total - largest;
        if (largest > rest && largest * (signals.Count - 1) > leastRatio * rest && signals[0].Length >= 8)
        {
            string share = largest > 0.9999 * total ? "over 99.99%" : $"{100 * largest / total:G4}%";
            yield return $"The node {NodeNames.Quote(names[node])} holds {share} of the variance, "
                + "and so decides the fit. "
                + "Check its units, and that it is no time, total or id.";
        }
    }
}
