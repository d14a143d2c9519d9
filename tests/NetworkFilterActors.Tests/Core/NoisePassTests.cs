using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Noise;
using static NetworkFilterActors.Core.Tests.PassBench;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The passes of the loss for noisy inputs, against dense formulas.</summary>
public class NoisePassTests
{
    public static TheoryData<int> Seeds => PassBench.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_match_sets_each_edges_covariance_against_the_products_of_its_rows_of_the_filter(int seed)
    {
        PassBench bench = WithNoise(seed);
        Matrix<double> covariance = bench.Residual * bench.Residual.Transpose() / Samples;
        Matrix<double> even = bench.H * bench.H.Transpose();
        Matrix<double> shaped = bench.H * Shapes(bench) * bench.H.Transpose();
        double Sum(Matrix<double> a, Matrix<double> b) =>
            (
                from i in bench.All
                from j in bench.Topology.Neighbours(i).ToArray()
                where i < j
                select Samples / (covariance[i, i] * covariance[j, j]) * a[i, j] * b[i, j]
            ).Sum();

        double[] sums = bench.Ask(Matching(bench), PassMode.Condensed).Sums;

        AssertClose(
            [Sum(even, even), Sum(shaped, even), Sum(shaped, shaped), Sum(covariance, even), Sum(covariance, shaped)],
            [.. sums[..3], .. sums.AsSpan(Gram.Size(NoiseTerms.Count), 2)]
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_cost_divides_each_nodes_residual_by_the_variance_that_both_noises_give_it(int seed)
    {
        PassBench bench = WithNoise(seed);
        var levels = new NoiseTerms(InputConstant: 0.2, InputShare: 0.3, OutputConstant: 0.5, OutputShare: 0);
        Matrix<double> variances = bench.H * (0.2 * bench.S.Power(0) + 0.3 * Shapes(bench)) * bench.H.Transpose() + 0.5;
        var setting = new Pass(
            new PassSpec(new NoiseLevelsPass(levels, AreOutputsUneven: false, Unit: 1), 0, 0),
            bench.Slots
        )
        {
            Setups = [new Setup(typeof(NoiseGains), Matching(bench))],
        };
        Pass cost = bench.Pass(
            new NoisyTapSumsPass(bench.Filter),
            ShapesOf(bench),
            new Setup(typeof(NodeNoise), setting)
        );

        AssertClose(
            [bench.All.Sum(node => Math.Pow(bench.Residual.Row(node).L2Norm(), 2) / variances[node, node])],
            [bench.Ask(cost, PassMode.Condensed).Sums[^2]]
        );
    }

    private static PassBench WithNoise(int seed)
    {
        var bench = new PassBench(seed);
        bench.Y = bench.H * bench.X + bench.Gaussian();
        return bench;
    }

    private static Matrix<double> Shapes(PassBench bench) =>
        CreateMatrix.DenseOfDiagonalVector(bench.X.PointwisePower(2).RowSums() / Samples);

    private static Setup ShapesOf(PassBench bench) =>
        new(typeof(NoiseShapes), bench.Pass(new NoiseShapePass(bench.Filter.Order)) with { Mode = PassMode.Condensed });

    private static Pass Matching(PassBench bench)
    {
        Pass moments = bench.Pass(new ResidualMomentsPass(bench.Filter, IsSeries: false)) with
        {
            Mode = PassMode.Samples,
        };
        return bench.Pass(
            new NoiseMatchPass(bench.Filter),
            ShapesOf(bench),
            new Setup(typeof(ResidualMoments), moments)
        ) with
        {
            Mode = PassMode.Condensed,
        };
    }
}
