using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using static NetworkFilterActors.Core.Tests.PassBench;

namespace NetworkFilterActors.Core.Tests;

/// <summary>Passes whose results stay on the nodes, against dense formulas.</summary>
public class LocalPassTests
{
    public static TheoryData<int> Seeds => PassBench.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Held_gains_leave_the_residual_of_each_nodes_regression_on_its_own_terms(int seed)
    {
        var bench = new PassBench(seed);
        Matrix<double> drive = bench.Gaussian();
        double[][] Terms(int node) =>
            [
                [.. Enumerable.Repeat(1.0, Samples)],
                drive.Row(node).ToArray(),
            ];
        bench.Load = (node, signals) => signals with { OwnTerms = Terms(node) };
        double Left(int node)
        {
            Matrix<double> terms = CreateMatrix.DenseOfColumnArrays(Terms(node));
            Vector<double> residual = bench.Residual.Row(node);
            return Math.Pow((residual - terms * terms.QR().Solve(residual)).L2Norm(), 2);
        }

        Pass Driven(Pass pass) =>
            pass with
            {
                Spec = pass.Spec with { View = new(new([new Parts.DrivesPart()]), Samples) },
            };
        var gains = new Setup(typeof(OwnGains), Driven(bench.Pass(new OwnGainsPass(bench.Filter))));
        AssertClose([bench.All.Sum(Left)], bench.Ask(Driven(bench.Pass(new CostPass(bench.Filter), gains))).Sums);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Both_ends_of_an_edge_gather_the_derivative_by_its_weight(int seed)
    {
        var bench = new PassBench(seed);
        double[] taps = bench.Filter.Taps();
        Matrix<double> byEntry = (
            from k in Enumerable.Range(1, taps.Length - 1)
            from m in Enumerable.Range(0, k)
            select 2
                * taps[k]
                * bench.S.Power(m).Transpose()
                * bench.Residual
                * (bench.S.Power(k - 1 - m) * bench.X).Transpose()
        ).Aggregate((a, b) => a + b);
        Pass pass = bench.Pass(new GatheringPass(new GradientPass(bench.Filter), ShiftFamily.Laplacian)) with
        {
            Direction = bench.Topology.Transposed(bench.Slots),
        };

        Matrix<double> gathered = bench.Dense(bench.Ask(pass).Details);

        (int I, int J)[] arcs =
        [
            .. bench.All.SelectMany(i => bench.Topology.Neighbours(i).ToArray().Select(j => (i, j))),
        ];
        AssertClose(
            arcs.Select(arc =>
                byEntry[arc.I, arc.I] + byEntry[arc.J, arc.J] - byEntry[arc.I, arc.J] - byEntry[arc.J, arc.I]
            ),
            arcs.Select(arc => gathered[arc.I, arc.J])
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Kept_shifts_give_any_stretch_its_residual_without_a_hop(int seed)
    {
        var bench = new PassBench(seed);
        var shifts = new Setup(typeof(KeptShifts), bench.Pass(new KeepShiftsPass(bench.Filter.Basis)));
        Pass pass = bench.Pass(new CostPass(bench.Filter), shifts);
        pass = pass with { Spec = pass.Spec with { First = 11, Count = 20, HasKeptShifts = true } };

        Assert.Equal(0, pass.Spec.Hops);
        AssertClose(
            [Math.Pow(bench.Residual.SubMatrix(0, bench.Topology.Count, 11, 20).FrobeniusNorm(), 2)],
            bench.Ask(pass).Sums
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Totals_count_each_edge_once(int seed)
    {
        var bench = new PassBench(seed);
        Matrix<double> weights = bench.S + bench.S.Transpose();
        Matrix<double> edges = weights - CreateMatrix.DenseOfDiagonalVector(weights.Diagonal());
        Matrix<double> laplacian = CreateMatrix.DenseOfDiagonalVector(edges.RowSums()) - edges;
        NodeKernel[] nodes = Kernels(bench, lost: -1);
        foreach (int node in bench.All)
        {
            int[] neighbours = [.. bench.Topology.Neighbours(node)];
            nodes[node]
                .Keep(
                    new NodeRegisters(
                        node,
                        neighbours,
                        [.. neighbours.Append(node).Select(other => weights[node, other])]
                    )
                );
        }

        Total Of(TotalKind kind, ShiftFamily family = ShiftFamily.Laplacian) => new(kind, family, Left: 1, Right: 1);
        double[] sums = Run(
            bench,
            nodes,
            new TotalsPass([
                Of(TotalKind.Product),
                Of(TotalKind.Magnitude),
                Of(TotalKind.Edges),
                Of(TotalKind.Trace),
                Of(TotalKind.SquareTrace),
                Of(TotalKind.SquareTrace, ShiftFamily.Symmetric),
            ])
        );

        AssertClose(
            [
                weights.UpperTriangle().Enumerate().Sum(weight => weight * weight),
                edges.UpperTriangle().Enumerate().Sum(Math.Abs),
                edges.UpperTriangle().Enumerate().Sum(),
                laplacian.Trace(),
                (laplacian * laplacian).Trace(),
                (weights * weights).Trace(),
            ],
            sums
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Muting_counts_the_nodes_beyond_each_distance_from_a_lost_link(int seed)
    {
        var bench = new PassBench(seed);
        int lost = seed % bench.Topology.Count;

        double[] remaining = Run(bench, Kernels(bench, lost), new MutingPass(2));

        Assert.Equal(
            Enumerable.Range(0, 3).Select(hops => (double)bench.All.Except(bench.Ball(lost, hops)).Count()),
            remaining
        );
    }

    private static NodeKernel[] Kernels(PassBench bench, int lost)
    {
        var pool = new BlockPool(bench.Topology.Count, Samples);
        var signals = new NodeSignals(new Block(new double[Samples]), new Block(new double[Samples]), null);
        return
        [
            .. bench.All.Select(node => new NodeKernel(node, signals, pool.Claim(node))
            {
                HasLostLinks = node == lost,
            }),
        ];
    }

    private static double[] Run(PassBench bench, NodeKernel[] nodes, PassKind kind)
    {
        (var spec, Workspace work) = (new PassSpec(kind, 0, Samples), Workspace.Current);
        Array.ForEach(nodes, node =>
            node.Begin(spec, bench.Topology.Row(bench.Slots, node.Number), default, keepsEveryHop: true, work)
        );
        for (int hop = 0; hop < spec.Hops; hop++)
        {
            Block[] sent = Array.ConvertAll(nodes, node => node.Outgoing(hop));
            foreach (NodeKernel node in nodes)
            {
                Array
                    .ConvertAll([.. bench.Topology.Neighbours(node.Number)], other => sent[other])
                    .CopyTo(work.Inbox(node.Degree));
                node.Step(hop, work);
            }
        }

        return [.. Enumerable.Range(0, spec.SumCount).Select(sum => nodes.Sum(node => node.Report.Span[sum]))];
    }
}
