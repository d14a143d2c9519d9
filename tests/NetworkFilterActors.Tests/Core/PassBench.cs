using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

/// <summary>
/// Nodes with seeded signals that answer single passes, and the same as dense matrices. By its seed the graph is a
/// star, complete, a ring or random, and the inputs are white, correlated or mostly zero. Rows follow the topology.
/// </summary>
internal sealed class PassBench
{
    public const int Samples = 60;

    private const int Nodes = 7;

    public PassBench(int seed)
    {
        Random = new SeededRandom(seed);
        bool IsEdge(int a, int b) =>
            (seed % 4) switch
            {
                0 => a == 0,
                1 => true,
                2 => b == a + 1 || b == a + Nodes - 1,
                _ => b == a + 1 || Random.Chance(0.2),
            };
        IEnumerable<int> all = Enumerable.Range(0, Nodes);
        Topology = new Topology(
            Graph.FromEdges(Nodes, [.. from a in all from b in all where a < b && IsEdge(a, b) select (a, b)])
        );
        Slots = Random.Gaussians(Topology.SlotCount, 0.5);
        Filter = Filter.FromTaps(Random.Gaussians(2 + seed / 4 % 2, 1));
        Matrix<double> white = Gaussian();
        X = (seed % 3) switch
        {
            0 => white,
            1 => CreateMatrix.DenseOfRowArrays(Measured.CorrelatedInputs(Nodes, Samples, seed)),
            _ => white.Map(value => Random.Chance(0.3) ? value : 0),
        };
        Y = Gaussian();
    }

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    public SeededRandom Random { get; }

    public Topology Topology { get; }

    public IEnumerable<int> All => Enumerable.Range(0, Topology.Count);

    public double[] Slots { get; }

    public Filter Filter { get; }

    public Matrix<double> X { get; set; }

    public Matrix<double> Y { get; set; }

    /// <summary>Changes what a node is loaded with.</summary>
    public Func<int, NodeSignals, NodeSignals> Load { get; set; } = (_, signals) => signals;

    public Matrix<double> S => Dense(Slots);

    public Matrix<double> H => Filter.Taps().Select((tap, k) => tap * S.Power(k)).Aggregate((a, b) => a + b);

    public Matrix<double> Residual => H * X - Y;

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-8)
    {
        double[] wanted = [.. expected];
        double size = wanted.Max(Math.Abs);
        Assert.Equal(wanted, actual, (a, b) => Math.Abs(a - b) <= tolerance * size);
    }

    public Matrix<double> Gaussian() => CreateMatrix.Dense(Nodes, Samples, Random.Gaussians(Nodes * Samples, 1));

    public Matrix<double> Dense(double[] slots) =>
        CreateMatrix.Dense(Nodes, Nodes, (i, j) => Ball(i, 1).Contains(j) ? slots[Topology.Slot(i, j)] : 0);

    /// <summary>The nodes within so many hops, in ascending order.</summary>
    public int[] Ball(int node, int hops) =>
        hops == 0
            ? [node]
            :
            [
                .. Ball(node, hops - 1)
                    .SelectMany(near => Topology.Neighbours(near).ToArray().Append(near))
                    .Distinct()
                    .Order(),
            ];

    /// <summary>The inputs of some nodes, as columns.</summary>
    public Matrix<double> InputsOf(IEnumerable<int> nodes) => CreateMatrix.DenseOfColumnVectors(nodes.Select(X.Row));

    public Pass Pass(PassKind kind, params Setup[] setups) =>
        new(new PassSpec(kind, 0, Samples), Slots) { Setups = setups };

    public PassResult Ask(PassKind kind, PassMode mode = PassMode.Samples) => Ask(Pass(kind), mode);

    public PassResult Ask(Pass pass, PassMode mode = PassMode.Samples)
    {
        NodeSignals[] signals =
        [
            .. All.Select(node =>
                Load(node, new NodeSignals(new Block(X.Row(node).ToArray()), new Block(Y.Row(node).ToArray()), null))
            ),
        ];
        var network = new DirectNetwork(Topology, signals, default);
        return OnNetwork
            .InMode(network, Topology, mode, new SamplePlan(Samples, 0, 0, false))
            .RunAsync(pass with { Mode = mode })
            .GetAwaiter()
            .GetResult();
    }
}
