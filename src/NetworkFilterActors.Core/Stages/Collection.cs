using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Stages;

/// <summary>What it would cost to do without the network's help, and send the raw signals to one place.</summary>
internal static class Collection
{
    public static Traffic Beside(Traffic traffic, PreparedFit fit, Carriage carriage) =>
        Beside(
            traffic,
            fit.Topology,
            (fit.Problem.IsSeries ? 1 : 2) * Rounding.BytesOf(fit.Problem.Rows, fit.Data.Precision),
            carriage
        );

    /// <summary>Each component's signals go to its gateway along the search tree, whose paths are shortest.</summary>
    public static Traffic Beside(Traffic traffic, Topology topology, long bytesPerNode, Carriage carriage)
    {
        long[] forwarded = new long[topology.Count];
        (double[] sent, double[] heard) = (new double[topology.Count], new double[topology.Count]);
        for (int node = topology.Count - 1; node >= 0; node--)
        {
            if (topology.Parent[node] is not Topology.NoParent and var parent)
            {
                forwarded[parent] += forwarded[node] + bytesPerNode;
                (double forward, double back) = carriage.OnTheLink(node, parent, forwarded[node] + bytesPerNode);
                (sent[node], heard[node]) = (sent[node] + forward, heard[node] + back);
                (sent[parent], heard[parent]) = (sent[parent] + back, heard[parent] + forward);
            }
        }

        return traffic with
        {
            CollectBytes = (long)Math.Round(sent.Sum()),
            CollectBusiestNodeBytes = (long)Math.Round(sent.Max()),
            CollectJoules = carriage.Joules(sent.Sum(), heard.Sum()),
            CollectBusiestNodeJoules = sent.Zip(heard, carriage.Joules).Max(),
        };
    }
}
