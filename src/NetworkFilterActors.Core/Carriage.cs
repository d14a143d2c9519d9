using NetworkFilterActors.Graphs;

namespace NetworkFilterActors;

/// <summary>What each node spends on collecting.</summary>
/// <param name="Bytes">What it puts on its links.</param>
/// <param name="Joules">Its energy, where that is counted.</param>
internal sealed record CollectingCost(double[] Bytes, double[]? Joules = null);

/// <summary>
/// Prices the sending of every node's signals to its component's gateway, along the search tree, whose paths are
/// shortest. Plain links cost their bytes, and no energy.
/// </summary>
internal class Carriage
{
    public virtual CollectingCost Collect(Topology topology, long bytesPerNode) =>
        new([.. Forwarded(topology, bytesPerNode)]);

    /// <summary>What each node sends to its parent: its own bytes, and those of all the nodes below it.</summary>
    protected static long[] Forwarded(Topology topology, long bytesPerNode)
    {
        long[] below = new long[topology.Count];
        long[] forwarded = new long[topology.Count];
        for (int node = topology.Count - 1; node >= 0; node--)
        {
            if (topology.Parent[node] is not Topology.NoParent and var parent)
            {
                forwarded[node] = below[node] + bytesPerNode;
                below[parent] += forwarded[node];
            }
        }

        return forwarded;
    }
}
