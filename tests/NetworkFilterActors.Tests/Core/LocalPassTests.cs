using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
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
}
