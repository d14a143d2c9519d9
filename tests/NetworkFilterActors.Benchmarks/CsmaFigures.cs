using NetworkFilterActors.Actors;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// The cases that were run in ns-3 3.37, with lr-wpan's defaults, under either way of sharing the air.
/// </summary>
internal static class CsmaFigures
{
    public static void Run(Options options)
    {
        foreach (RadioAccess access in Enum.GetValues<RadioAccess>())
        {
            var network = new NetworkOptions { Radio = new() { Access = access } };
            Idle(network, numbers: 30, isBroadcast: false);
            Idle(network with { Precision = 32 }, numbers: 21, isBroadcast: false);
            Idle(network with { Precision = 32 }, numbers: 21, isBroadcast: true);
            Idle(network, numbers: 1, isBroadcast: false);
            double[] shares = [.. options.Seeds(first: 0, count: 10).Select(seed => Burst(network, seed))];
            Console.WriteLine(
                $"{access}, a burst: {shares.Average():P1} arrive, {shares.Min():P1} to {shares.Max():P1}"
            );
        }
    }

    private static void Idle(NetworkOptions network, int numbers, bool isBroadcast)
    {
        List<double> arrivals = Arrivals(Graph.FromEdges(2, [(0, 1)]), network, seed: 0, node =>
        {
            for (int sent = 0; sent < 2000 && node.Facts.Name == "0"; sent++)
            {
                if (isBroadcast)
                {
                    node.Broadcast(new double[numbers]);
                }
                else
                {
                    node.Send(0, new double[numbers]);
                }
            }
        });
        Console.WriteLine(
            $"{network.Radio.Access}, {24 + Rounding.BytesOf(numbers, network.Precision)} bytes to "
                + $"{(isBroadcast ? "all" : "one")}: "
                + $"{1e3 * arrivals[^1] / arrivals.Count:0.00} ms"
        );
    }

    private static double Burst(NetworkOptions network, int seed)
    {
        const int Frames = 35;
        Graph graph = SyntheticCase.Generate(new CaseOptions { Samples = 1 }, seed).Problem.Graph;
        List<double> arrivals = Arrivals(graph, network, seed, node =>
            Enumerable.Range(0, Frames).ToList().ForEach(_ => node.Broadcast(new double[11]))
        );
        return arrivals.Count / (2.0 * Frames * graph.Edges.Count);
    }

    private static List<double> Arrivals(Graph graph, NetworkOptions network, int seed, Action<Node> start)
    {
        List<double> arrivals = [];
        double[][] signals = [.. graph.Nodes.Select((_, node) => new double[] { 1, node, -1, 2 })];
        var options = new FitOptions
        {
            Program = UserProgram.Of(() => new Listener(start, arrivals)),
            Checks = false,
            Seed = seed,
        };
        Identification
            .FitAsync(Problem.FromPairs(graph, signals, signals), options, new SimulatedEngine(network))
            .Wait();
        return arrivals;
    }

    private sealed class Listener(Action<Node> start, List<double> arrivals) : NodeProgram
    {
        public override void Start(Node node) => start(node);

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values) =>
            arrivals.Add(node.Time);
    }
}
