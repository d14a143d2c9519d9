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

    public static Traffic Beside(Traffic traffic, Topology topology, long bytesPerNode, Carriage carriage)
    {
        CollectingCost cost = carriage.Collect(topology, bytesPerNode);
        return traffic with
        {
            CollectBytes = (long)Math.Round(cost.Bytes.Sum()),
            CollectBusiestNodeBytes = (long)Math.Round(cost.Bytes.Max()),
            CollectJoules = cost.Joules?.Sum(),
            CollectBusiestNodeJoules = cost.Joules?.Max(),
        };
    }
}
