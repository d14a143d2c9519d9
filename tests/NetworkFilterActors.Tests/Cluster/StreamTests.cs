using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cluster.Tests;

public class StreamTests
{
    [Fact]
    public void Records_cross_whole_and_in_order_within_the_window_though_chunks_are_lost()
    {
        var random = new SeededRandom(0);
        var inFlight = new List<(long Serial, byte[] Bytes)>();
        long now = 0;
        var outbound = new OutboundStream(
            new StreamSizes(Chunk: 100, Window: 400),
            (serial, bytes) => inFlight.Add((serial, bytes.ToArray())),
            () => now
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
            Assert.InRange(inFlight.DistinctBy(chunk => chunk.Serial).Sum(chunk => chunk.Bytes.Length), 1, 400 + 100);
            inFlight
                .Where(_ => !random.Chance(0.3))
                .ToList()
                .ForEach(chunk =>
                    inbound.Receive(chunk.Serial, chunk.Bytes, (_, record) => received.Add(record.List<double>()))
                );
            inFlight.Clear();
            outbound.Acknowledge(inbound.Next);
            now += 100_000;
            outbound.ResendIfStuck();
        }

        Assert.Equal(sent, received);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(8e6)]
    [InlineData(1e10)]
    public void The_window_fills_a_link_and_keeps_its_queue_short(double bitsPerSecond)
    {
        const int Latency = 20;
        const int Total = 40_000_000;
        double now = 0;
        double freeAt = 0;
        double longestQueue = 0;
        long carried = 0;
        var acknowledgements = new Queue<(double At, long Next)>();
        var stream = new OutboundStream(
            new StreamSizes(256 << 10, 4 << 20),
            (serial, bytes) =>
            {
                freeAt = Math.Max(freeAt, now) + 8000.0 * bytes.Length / bitsPerSecond;
                longestQueue = Math.Max(longestQueue, freeAt - now);
                carried += bytes.Length;
                acknowledgements.Enqueue((freeAt + Latency, serial + 1));
            },
            () => (long)now
        );

        stream.Append(RecordKind.Node, new byte[Total], (wire, bytes) => wire.Raw(bytes));
        while (acknowledgements.TryDequeue(out var next))
        {
            now = next.At;
            stream.ResendIfStuck();
            stream.Acknowledge(next.Next);
        }

        Assert.InRange(carried, Total, Total + 100);
        Assert.InRange(longestQueue, 0, 1000);
        Assert.InRange(now, 0, 1.05 * 8000.0 * Total / bitsPerSecond + 20 * Latency);
    }

    [Fact]
    public void Resends_are_ever_further_apart_and_begin_with_one_chunk()
    {
        long now = 0;
        List<long> times = [];
        var stream = new OutboundStream(new StreamSizes(256 << 10, 4 << 20), (_, _) => times.Add(now), () => now);
        stream.Append(RecordKind.Node, new byte[1 << 20], (wire, bytes) => wire.Raw(bytes));
        for (; now < 20_000; now += 100)
        {
            stream.ResendIfStuck();
        }

        Assert.Equal([2100, 6200, 14_300], times.Where(time => time > 0));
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
