using System.Collections.Concurrent;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>A node program made of a test's own deeds, which logs every event.</summary>
internal sealed class Script
{
    private readonly ConcurrentQueue<Happening> _log = new();

    public Action<Node> OnStart { get; init; }

    public Action<Node, int> OnMessage { get; init; }

    public Action<Node, int> OnTimer { get; init; }

    public IEnumerable<Happening> Log => _log;

    public static Graph Path(int nodes) =>
        Graph.FromEdges(nodes, Enumerable.Range(1, nodes - 1).Select(node => (node - 1, node)));

    public static Graph Star(int leaves) =>
        Graph.FromEdges(leaves + 1, Enumerable.Range(1, leaves).Select(leaf => (0, leaf)));

    public static FitResult Run(Graph graph, Engine engine, Func<NodeProgram> create, int seed = 0)
    {
        double[][] signals = [.. graph.Nodes.Select((_, node) => new SeededRandom(node).Gaussians(20, 1))];
        var options = new FitOptions
        {
            Program = UserProgram.Of(create),
            Checks = false,
            Seed = seed,
        };
        return OnNetwork.Fit(Problem.FromPairs(graph, signals, signals), options, engine);
    }

    public RunStatistics Run(Graph graph, NetworkOptions network, string engine = "simulated", int seed = 0) =>
        Run(
            graph,
            engine == "actors" ? new ActorEngine(network) : new SimulatedEngine(network),
            () => new Logging(this),
            seed
        ).Statistics;

    /// <summary>By the node's own clock.</summary>
    public double[] Times(string node, string kind) =>
        [.. _log.Where(entry => entry.Node == node && entry.Kind == kind).Select(entry => entry.Time)];

    internal sealed record Happening(string Node, string Kind, double Time, double[] Values);

    private sealed class Logging(Script script) : NodeProgram
    {
        public override void Start(Node node)
        {
            script._log.Enqueue(new(node.Facts.Name, "start", node.Time, []));
            script.OnStart?.Invoke(node);
        }

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
        {
            script._log.Enqueue(new(node.Facts.Name, "message", node.Time, values.ToArray()));
            script.OnMessage?.Invoke(node, from);
        }

        public override void Wake(Node node, int tag)
        {
            script._log.Enqueue(new(node.Facts.Name, "timer", node.Time, []));
            script.OnTimer?.Invoke(node, tag);
        }
    }
}
