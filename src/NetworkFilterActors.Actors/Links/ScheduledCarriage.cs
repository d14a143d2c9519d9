using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// The mean cost of collecting on a scheduled channel, in full frames, each of which is sent until it has arrived.
/// </summary>
internal sealed class ScheduledCarriage(MediumSettings settings) : Carriage
{
    /// <summary>A link that delivers nothing has no finite price.</summary>
    private const double LeastDelivery = 1e-3;

    public override CollectingCost Collect(Topology topology, long bytesPerNode)
    {
        (double[] sent, double[] heard) = (new double[topology.Count], new double[topology.Count]);
        double[] turns = new double[topology.Count];
        foreach ((int node, long bytes) in Forwarded(topology, bytesPerNode).Index().Where(entry => entry.Item > 0))
        {
            int parent = topology.Parent[node];
            (double forward, double back) = OnTheLink(node, parent, bytes);
            (sent[node], heard[node]) = (sent[node] + forward, heard[node] + back);
            (sent[parent], heard[parent]) = (sent[parent] + back, heard[parent] + forward);
            turns[node] = forward + back;
        }

        // A node and its neighbours all take turns, so no schedule is shorter than the busiest such group's.
        double TurnsAround(int node) => turns[node] + topology.Neighbours(node).ToArray().Sum(other => turns[other]);
        double seconds = 8 * Enumerable.Range(0, topology.Count).Max(TurnsAround) / settings.Bandwidth;
        return new CollectingCost(
            sent,
            [.. sent.Zip(heard, (own, others) => settings.Joules(own, others, seconds)!.Value)]
        );
    }

    /// <summary>The bytes that the sender and the receiver put on the air.</summary>
    private (double Forward, double Back) OnTheLink(int from, int to, long bytes)
    {
        Radio radio = settings.Radio!;
        double arrives = Math.Max(LeastDelivery, settings.MeanDelivery(from, to));
        double goesUnanswered = 1 - arrives * settings.MeanDelivery(to, from);
        double triesInABatch = Enumerable.Range(0, radio.Tries).Sum(earlier => Math.Pow(goesUnanswered, earlier));
        double tries = triesInABatch / (1 - Math.Pow(1 - arrives, radio.Tries));
        long frames = radio.FramesOf(bytes);
        return (tries * (bytes + frames * radio.HeaderBytes), tries * arrives * frames * radio.AcknowledgementBytes);
    }
}
