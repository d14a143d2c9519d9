using NetworkFilterActors.Algebra;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cluster.Tests;

public class StreamTests
{
    [Fact]
    public void Records_cross_whole_and_in_order_within_the_window_though_chunks_are_lost()
    {
        var random = new SeededRandom(0);
        var inFlight = new List<(long Serial, byte[] Bytes)>();
        var outbound = new OutboundStream(new StreamSizes(Chunk: 100, Window: 400), (serial, bytes) =>
            inFlight.Add((serial, bytes.ToArray()))
        );
        var inbound = new InboundStream();
        double[][] sent =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(_ => Enumerable.Range(0, random.Next(90)).Select(_ => random.NextDouble()).ToArray()),
        ];
        Array.ForEach(sent, values =>
            outbound.Append(RecordKind.Node, values, (wire, list) => wire.List<double>(list))
        );
        outbound.Flush();

        var received = new List<double[]>();
        for (int turn = 1; turn < 1000 && received.Count < sent.Length; turn++)
        {
            Assert.InRange(inFlight.DistinctBy(chunk => chunk.Serial).Sum(chunk => chunk.Bytes.Length), 1, 400);
            inFlight
                .Where(_ => !random.Chance(0.3))
                .ToList()
                .ForEach(chunk =>
                    inbound.Receive(chunk.Serial, chunk.Bytes, (_, record) => received.Add(record.List<double>()))
                );
            inFlight.Clear();
            outbound.Acknowledge(inbound.Next);
            outbound.ResendIfStuck(Environment.TickCount64 + 10_000L * turn);
        }

        Assert.Equal(sent, received);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void Placement_is_balanced_and_keeps_neighbours_together(int workers)
    {
        var topology = new Topology(
            SyntheticCase.Generate(new CaseOptions { Nodes = 3000, Samples = 1 }, 0).Problem.Graph
        );
        int[] owners = topology.Locality.Split(workers);
        Assert.All(Enumerable.Range(0, workers), worker =>
            Assert.InRange(owners.Count(owner => owner == worker), 0.95 * 3000 / workers, 1.05 * 3000 / workers)
        );
        Assert.InRange(topology.EdgeCut(owners), 1, 0.05 * topology.Graph.Edges.Count);
    }
}
