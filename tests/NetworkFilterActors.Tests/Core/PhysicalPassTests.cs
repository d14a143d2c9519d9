using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Physical;

namespace NetworkFilterActors.Core.Tests;

public class PhysicalPassTests
{
    public static TheoryData<int> Seeds => PassBench.Seeds;

    [Theory]
    [InlineData(DynamicsOrder.FirstOrder, 1)]
    [InlineData(DynamicsOrder.FirstOrder, 17)]
    [InlineData(DynamicsOrder.SecondOrder, 1)]
    [InlineData(DynamicsOrder.SecondOrder, 8)]
    public void The_kernels_keep_a_differential_equation_to_order_four(DynamicsOrder order, int window)
    {
        const double Rate = -0.1;
        var kernels = new Smoothing(window, order);
        double[] decay = [.. Enumerable.Range(0, kernels.Length).Select(t => Math.Exp(Rate * t))];

        double ratio = Simd.Dot(kernels.Derivative, decay) / Simd.Dot(kernels.Level, decay);

        Assert.Equal(1, ratio / Math.Pow(Rate, (int)order), 1e-6);
        Assert.Equal(1, kernels.Held.Sum(), 1e-12);
    }

    [Fact]
    public void Only_short_gaps_between_two_values_are_bridged()
    {
        const double Gap = double.NaN;
        Assert.Equal(
            [Gap, 1, 2, 3, 4, Gap, Gap, Gap, Gap, Gap, 0, Gap],
            Smoothing.Bridged([Gap, 1, Gap, Gap, 4, Gap, Gap, Gap, Gap, Gap, 0, Gap])
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_term_is_the_residual_of_a_dense_regression_and_has_its_gradient(int seed)
    {
        var bench = new PassBench(seed);
        int node = seed % bench.Topology.Count;
        (int first, int degree) = (bench.Topology.FirstSlot(node), bench.Topology.Degree(node));
        bool learnsGain = seed % 2 == 0;
        bench.Slots[first + degree] = learnsGain ? 0 : 0.7;
        var flood = new Setup(
            typeof(NodeEquations),
            bench.Pass(new SmoothingPass(DynamicsOrder.FirstOrder, true, [1]))
        );
        NodeTerm Term() =>
            NodeTerm.Unpack(
                bench.Ask(bench.Pass(new TermPass(0, SmoothingPass.AllStretches), flood)).Rows.Values()[node],
                degree
            );
        Vector<double> Around(int of, double before, double at, double after) =>
            CreateVector.Dense(PassBench.Samples - 2, t =>
                before * bench.X[of, t] + at * bench.X[of, t + 1] + after * bench.X[of, t + 2]
            );
        Vector<double> level = Around(node, 1, 4, 1) / 6;
        Vector<double> slope = Around(node, -0.5, 0, 0.5);
        Vector<double>[] differences =
        [
            .. bench.Topology.Neighbours(node).ToArray().Select(other => Around(other, 1, 4, 1) / 6 - level),
        ];
        Vector<double> flow = differences
            .Select((difference, j) => bench.Slots[first + j] * difference)
            .Aggregate((a, b) => a + b);
        double Left(Vector<double> target, params Vector<double>[] terms)
        {
            Matrix<double> design = CreateMatrix.DenseOfColumnVectors([level * 0 + 1, level, .. terms]);
            return Math.Pow((target - design * design.QR().Solve(target)).L2Norm(), 2);
        }

        NodeTerm term = Term();

        double variance = Left(slope, differences) / slope.Count;
        PassBench.AssertClose([(learnsGain ? Left(slope, flow) : Left(slope - 0.7 * flow)) / variance], [term.Cost]);
        bench.Slots[first] += 1e-7;
        Assert.Equal(2 * term.Gradient[0], (Term().Cost - term.Cost) / 1e-7, 1e-4 * term.Cost);
    }
}
