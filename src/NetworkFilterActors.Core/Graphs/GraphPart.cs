namespace NetworkFilterActors.Graphs;

/// <summary>
/// The part of a large graph that is drawn or recorded. A smaller part is always the beginning of a larger one.
/// </summary>
internal static class GraphPart
{
    /// <summary>All the nodes if they are few enough, and else a connected patch of the largest component.</summary>
    public static int[] Of(Topology topology, int most)
    {
        if (topology.Count <= most)
        {
            return [.. Enumerable.Range(0, topology.Count)];
        }

        int largest = topology.Component.CountBy(component => component).MaxBy(entry => entry.Value).Key;
        ReadOnlySpan<int> reached = new BreadthFirst(topology).From(Array.IndexOf(topology.Component, largest));
        return [.. reached[..Math.Min(most, reached.Length)]];
    }

    /// <summary>The edges among some nodes, each with its lower node first.</summary>
    public static IEnumerable<(int Low, int High)> EdgesAmong(Topology topology, int[] nodes)
    {
        HashSet<int> members = [.. nodes];
        return nodes.SelectMany(high =>
            topology
                .Neighbours(high)
                .ToArray()
                .Where(low => low < high && members.Contains(low))
                .Select(low => (low, high))
        );
    }
}
