using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Noise;
using static NetworkFilterActors.Core.Tests.PassBench;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The passes behind the verdict and the intervals, against dense formulas.</summary>
public class CheckingPassTests
{
    public static TheoryData<int> Seeds => PassBench.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_misfit_is_what_a_regression_on_the_ball_explains_of_the_residual(int seed)
    {
        var bench = new PassBench(seed);
        AssertMisfits(bench, bench.Ask(new MisfitPass(bench.Filter), PassMode.Condensed), hops: bench.Filter.Order);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_near_misfit_is_that_of_a_regression_on_the_neighbours(int seed)
    {
        var bench = new PassBench(seed);
        AssertMisfits(bench, bench.Ask(new NearMisfitPass(bench.Filter)), hops: 1);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_block_gradient_has_the_cost_and_each_shift_times_the_residual(int seed)
    {
        var bench = new PassBench(seed);
        IEnumerable<double> byTap = Enumerable
            .Range(0, bench.Filter.Order + 1)
            .Select(k => -Inner(bench.S.Power(k) * bench.X, bench.Residual));
        Pass pass = bench.Pass(new BlockGradientPass(bench.Filter)) with
        {
            Direction = bench.Topology.Transposed(bench.Slots),
        };
        AssertClose(byTap.Prepend(Inner(bench.Residual, bench.Residual)), bench.Ask(pass).Sums);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_anchored_cost_is_the_distance_from_the_anchors_outputs(int seed)
    {
        var bench = new PassBench(seed);
        var anchor = new Setup(typeof(AnchoredOutputs), bench.Pass(new AnchorPass(bench.Filter)));
        Matrix<double> apart = (2 * bench.S.Power(0) + 3 * bench.S - bench.H) * bench.X;
        AssertClose(
            [Inner(apart, apart)],
            bench.Ask(bench.Pass(new CostPass(Graphs.Filter.FromTaps([2, 3])), anchor)).Sums
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_correlations_are_the_squared_cosines_between_neighbours_inputs(int seed)
    {
        var bench = new PassBench(seed);
        double[] cosines = [.. Arcs(bench).Select(arc => Cosine(bench.X.Row(arc.From), bench.X.Row(arc.To)))];
        AssertClose([cosines.Sum(cosine => cosine * cosine), cosines.Length], bench.Ask(new CorrelationPass()).Sums);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Only_inputs_that_sum_to_zero_are_balanced(int seed)
    {
        var bench = new PassBench(seed);
        Assert.False(BalancePass.Holds(bench.Ask(new BalancePass()).Sums));
        Vector<double> means = bench.X.ColumnSums() / bench.X.RowCount;
        bench.X = bench.X.MapIndexed((_, t, value) => value - means[t]);
        Assert.True(BalancePass.Holds(bench.Ask(new BalancePass()).Sums));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_residual_moments_score_each_edges_correlation_by_the_samples(int seed)
    {
        var bench = new PassBench(seed);
        bench.Y = bench.H * bench.X + bench.Gaussian();
        Matrix<double> residual = bench.Residual;
        double[] cosines = [.. Arcs(bench).Select(arc => Cosine(residual.Row(arc.From), residual.Row(arc.To)))];
        AssertClose(
            [Samples * cosines.Sum(cosine => cosine * cosine) / 2, cosines.Length / 2],
            bench.Ask(new ResidualMomentsPass(bench.Filter, IsSeries: false)).Sums
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(9)]
    public void A_look_along_time_names_the_neighbour_whose_effect_changed_and_when(int seed)
    {
        const int Changed = 25;
        var bench = new PassBench(seed);
        int hub = bench.All.MaxBy(bench.Topology.Degree);
        int neighbour = bench.Topology.Neighbours(hub)[1];
        bench.Y = (bench.H * bench.X + 0.01 * bench.Gaussian()).MapIndexed(
            (node, t, value) => node == hub && t >= Changed ? value + bench.X[neighbour, t] : value
        );

        PassResult result = bench.Ask(new TimePass(bench.Filter, LeastWald: 16, Lag: 1));

        NodeHistory history = NodeHistory.Of(result.Rows.Values()[hub]);
        Assert.Equal(1, history.Neighbour);
        Assert.InRange(history.Sample, Changed - 2, Changed + 2);
        AssertClose([Math.Pow(bench.Residual.Row(hub).L2Norm() / bench.Y.Row(hub).L2Norm(), 2)], [history.Nmse]);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void It_also_pools_the_correlations_of_each_residual_with_an_earlier_one(int seed)
    {
        const int Lag = 2;
        var bench = new PassBench(seed);
        double Squared(Vector<double> row) =>
            Math.Pow(Cosine(row.SubVector(Lag, Samples - Lag), row.SubVector(0, Samples - Lag)), 2);

        PooledCorrelation inTurn = TimeSums.Of(bench.Ask(new TimePass(bench.Filter, 16, Lag)).Sums).InTurn;

        AssertClose([bench.X.RowCount, bench.Residual.EnumerateRows().Sum(Squared)], [inTurn.Nodes, inTurn.Squares]);
    }

    private static void AssertMisfits(PassBench bench, PassResult result, int hops)
    {
        foreach (int node in bench.All)
        {
            Matrix<double> inputs = bench.InputsOf(bench.Ball(node, hops));
            Vector<double> residual = bench.Residual.Row(node);
            Vector<double> explained = inputs * inputs.QR().Solve(residual);
            AssertClose(
                [explained * explained, (residual - explained) * (residual - explained), inputs.ColumnCount, Samples],
                result.Rows.Values()[node]
            );
        }
    }

    private static IEnumerable<(int From, int To)> Arcs(PassBench bench) =>
        bench.All.SelectMany(node => bench.Topology.Neighbours(node).ToArray(), (node, other) => (node, other));

    private static double Cosine(Vector<double> a, Vector<double> b) => a * b / a.L2Norm() / b.L2Norm();

    private static double Inner(Matrix<double> a, Matrix<double> b) => a.PointwiseMultiply(b).Enumerate().Sum();
}
