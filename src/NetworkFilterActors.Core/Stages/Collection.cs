using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Stages;

/// <summary>What it would cost to do without the network's help, and send the raw signals to one place.</summary>
internal static class Collection
{
    /// <summary>Each component's signals go to its gateway along the search tree, whose paths are shortest.</summary>
    public static Traffic Beside(Traffic traffic, Problem problem, Topology topology)
    {
        long bytesPerNode = sizeof(double) * (problem.IsSeries ? 1L : 2L) * problem.Rows;
        long[] forwarded = new long[topology.Count];
        long total = 0;
        long busiest = 0;
        for (int node = topology.Count - 1; node >= 0; node--)
        {
            if (topology.Parent[node] != Topology.NoParent)
            {
                long sent = forwarded[node] + bytesPerNode;
                forwarded[topology.Parent[node]] += sent;
                total += sent;
                busiest = Math.Max(busiest, sent);
            }
        }

        return traffic with
        {
            CollectBytes = total,
            CollectBusiestNodeBytes = busiest,
        };
    }
}
