using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>What the node actors answer, against dense formulas.</summary>
public class PassTests
{
    /// <summary>Seeds from 15 on run as condensed passes.</summary>
    public static TheoryData<int, ShiftFamily> Cases
    {
        get
        {
            var cases = new TheoryData<int, ShiftFamily>();
            Enumerable.Range(0, 30).ToList().ForEach(seed => cases.Add(seed, (ShiftFamily)(seed % 3)));
            Array.ForEach([2, 3, 4, 17, 18, 19], seed => cases.Add(seed, ShiftFamily.Directed));
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Tap_sums_are_the_products_of_the_dense_shifts(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        Matrix<double>[] columns =
        [
            .. Enumerable.Range(0, dense.Filter.Order + 1).Select(k => dense.Shift(dense.Weights).Power(k) * dense.X),
            dense.Y,
        ];
        AssertClose(
            columns.SelectMany(
                (row, i) => columns[..(i + 1)].Select(column => row.PointwiseMultiply(column).Enumerate().Sum())
            ),
            Ask(dense, new TapSumsPass(Basis.Powers(dense.Filter.Order)), seed).Sums
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_cost_is_the_dense_residual_node_by_node(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        PassResult result = Ask(dense, new CostPass(dense.Filter), seed);
        AssertClose([dense.Cost(dense.Weights)], result.Sums);
        AssertClose(
            dense.Residual(dense.Weights).PointwisePower(2).RowSums(),
            dense.Space.Topology.InGraphOrder(result.Details)
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_gradient_is_the_appendix_formula_and_the_finite_difference(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        double[] gradient = dense.Space.Gather(Ask(dense, new GradientPass(dense.Filter), seed).Details, 1);
        double[][] units = CreateMatrix.DenseIdentity<double>(gradient.Length).ToRowArrays();
        Matrix<double> derivative = dense.AppendixDerivative();
        if (family != ShiftFamily.Directed)
        {
            // The appendix takes S to be symmetric.
            AssertClose(
                units.Select(unit => dense.Shift(unit).PointwiseMultiply(derivative).Enumerate().Sum()),
                gradient
            );
        }
        AssertClose(
            units.Select(unit => (dense.Cost(dense.Along(unit, 1e-6)) - dense.Cost(dense.Along(unit, -1e-6))) / 2e-6),
            gradient,
            1e-6
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_line_polynomial_is_the_dense_cost_along_the_line(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        double[] polynomial = Ask(dense, new LinePass(dense.Filter), seed).Sums;
        double[] lengths = Generate.LinearSpaced(12, 0, 1);
        AssertClose(
            lengths.Select(length => dense.Cost(dense.Along(dense.Direction, length))),
            [.. lengths.Select(length => Polynomial.Evaluate(length, polynomial))]
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_candidates_gradient_is_that_of_the_linear_term(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        Matrix<double> outer =
            2 * (dense.Residual(dense.Weights) + dense.Shift(dense.Direction) * dense.X) * dense.X.Transpose();
        AssertClose(
            CreateMatrix
                .DenseIdentity<double>(dense.Space.Count)
                .ToRowArrays()
                .Select(unit => dense.Shift(unit).PointwiseMultiply(outer).Enumerate().Sum()),
            dense.Space.Gather(Ask(dense, new LinearGradientPass(dense.Filter), seed).Details, 1)
        );
    }

    [Fact]
    public void A_pass_sends_one_block_per_edge_direction_and_hop_and_the_coordinator_gets_no_more_for_more_samples()
    {
        Traffic Count(int samples)
        {
            Problem problem = SyntheticCase
                .Generate(
                    new CaseOptions
                    {
                        Kind = GraphKind.Ring,
                        Nodes = 10,
                        Samples = samples,
                    },
                    0
                )
                .Problem;
            var spec = new PassSpec(new GradientPass(Filter.FromTaps([1, 1, 1, 1])), 0, samples);
            return OnNetwork
                .Ask(new ActorEngine(), problem, (network, topology) =>
                    network.RunAsync(new Pass(spec, new double[topology.SlotCount]))
                )
                .Statistics.Traffic;
        }

        Traffic few = Count(10);
        Traffic many = Count(100);
        Assert.Equal((6 * 20 + 2 * 10, 1), (few.Messages, few.Rounds));
        Assert.Equal(6 * 20 * 90 * 8, many.Bytes - few.Bytes);
        Assert.Equal(few.CoordinatorBytes, many.CoordinatorBytes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Tiles_threads_and_reused_blocks_change_no_bit(bool hasHubs)
    {
        const int Samples = 300;
        GraphKind kind = hasHubs ? GraphKind.BarabasiAlbert : GraphKind.Sensor;
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Kind = kind,
                    Nodes = 700,
                    Samples = Samples,
                    Order = 1,
                },
                0
            )
            .Problem;
        double[] Answers(Engine engine) =>
            OnNetwork
                .Ask(engine, problem, async (network, topology) =>
                {
                    var random = new SeededRandom(0);
                    double[] shift = [.. Enumerable.Range(0, topology.SlotCount).Select(_ => random.NextDouble())];
                    Basis basis = Basis.OrthogonalOn(topology, shift, 4);
                    var filter = new Filter(basis, [1, -2, 3, -4, 5]);
                    PassKind[] questions =
                    [
                        new TapSumsPass(basis),
                        new GradientPass(filter),
                        new GradientPass(filter),
                        new CostPass(filter),
                    ];
                    var answers = new List<double>();
                    foreach (PassKind question in questions)
                    {
                        PassResult result = await network.RunAsync(new Pass(new PassSpec(question, 0, Samples), shift));
                        answers.AddRange([.. result.Sums, .. result.Details]);
                    }

                    return answers.ToArray();
                })
                .Answer;

        // Under loss, the nodes keep every hop's block and begin all at once.
        double[] plain = Answers(
            new SimulatedEngine(new NetworkOptions { Faults = [new Fault(FaultKind.Loss) { Probability = 0.01 }] })
        );
        Assert.Equal(plain, Answers(new ActorEngine()));
        Assert.Equal(plain, Answers(new DirectEngine()));
    }

    private static PassResult Ask(DenseReference dense, PassKind kind, int seed)
    {
        var spec = new PassSpec(kind, 0, dense.X.ColumnCount);
        var engine = new ActorEngine(
            new NetworkOptions { CoordinatorLinks = seed % 4 == 0 ? CoordinatorLinks.Tree : CoordinatorLinks.Star }
        );
        double[] shift = dense.Space.Spread(dense.Weights);
        var pass = new Pass(
            spec,
            shift,
            kind is GradientPass ? dense.Columns(shift) : dense.Space.Spread(dense.Direction)
        );
        return OnNetwork
            .Ask(engine, Problem.FromPairs(dense.Graph, dense.X, dense.Y), (network, topology) =>
                OnNetwork
                    .InMode(
                        network,
                        topology,
                        seed < 15 ? PassMode.Samples : PassMode.Condensed,
                        new SamplePlan(spec.Count, 0, 0, false)
                    )
                    .RunAsync(pass)
            )
            .Answer;
    }

    private static void AssertClose(IEnumerable<double> expected, double[] actual, double tolerance = 1e-10)
    {
        Vector<double> wanted = CreateVector.DenseOfEnumerable(expected);
        Assert.InRange((wanted - CreateVector.DenseOfArray(actual)).L2Norm(), 0, tolerance * wanted.L2Norm());
    }
}
