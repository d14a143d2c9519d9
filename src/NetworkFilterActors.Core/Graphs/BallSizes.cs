namespace NetworkFilterActors.Graphs;

/// <summary>How large the nodes' balls of one radius are.</summary>
/// <param name="Largest">The most nodes in one.</param>
/// <param name="Sum">The nodes in all of them.</param>
/// <param name="Squares">The sum of their squared sizes.</param>
/// <param name="OverLinks">The sum of their sizes, each counted once for every neighbour.</param>
internal sealed record BallSizes(int Largest, double Sum, double Squares, double OverLinks)
{
    /// <summary>Null once a ball has more than so many nodes, so that hubs cost little to find.</summary>
    public static BallSizes? Of(Topology topology, int radius, int most)
    {
        var search = new BreadthFirst(topology);
        int largest = 0;
        double sum = 0;
        double squares = 0;
        double overLinks = 0;
        for (int node = 0; node < topology.Count && largest <= most; node++)
        {
            int size = search.From(node, radius).Length;
            largest = Math.Max(largest, size);
            sum += size;
            squares += (double)size * size;
            overLinks += (double)size * topology.Degree(node);
        }

        return largest <= most ? new BallSizes(largest, sum, squares, overLinks) : null;
    }
}
