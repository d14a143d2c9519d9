using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Condensing;
using NetworkFilterActors.Passes.Weighing;
using static NetworkFilterActors.Core.Tests.PassBench;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The passes that start, condense and weigh a fit, against dense formulas.</summary>
public class FittingPassTests
{
    public static TheoryData<int> Seeds => PassBench.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_energies_are_the_products_of_inputs_and_outputs(int seed)
    {
        var bench = new PassBench(seed);
        PassResult result = bench.Ask(new EnergyPass());
        AssertClose(LowerGram(bench.X, bench.Y), result.Sums);
        AssertClose(bench.X.PointwisePower(2).RowSums(), result.Details);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_linear_sums_have_the_outputs_less_the_linear_term_as_their_target(int seed)
    {
        var bench = new PassBench(seed);
        double[] linear = bench.Random.Gaussians(bench.Slots.Length, 1);
        (Matrix<double> s, Matrix<double> x) = (bench.S, bench.X);
        AssertClose(
            LowerGram(x, s * x, s * s * x, bench.Y - bench.Dense(linear) * x),
            bench.Ask(bench.Pass(new LinearSumsPass(Basis.Powers(2))) with { Direction = linear }).Sums
        );
    }

    /// <summary>When condensed, the answer rests on the survey, the flood and the regression on their factor.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_regression_on_the_ball_is_least_squares_on_samples_and_on_factors(int seed)
    {
        var bench = new PassBench(seed);
        int radius = bench.Filter.Order;
        foreach (PassMode mode in new[] { PassMode.Samples, PassMode.Condensed })
        {
            double[][] rows = bench.Ask(new RegressionPass(radius, bench.Topology.Count), mode).Rows.Values();
            foreach ((int node, double[] row) in rows.Index())
            {
                int[] members = Array.ConvertAll(row[..(row.Length / 2)], member => (int)member);
                Assert.Equal(bench.Ball(node, radius), members.Order());
                AssertClose(bench.InputsOf(members).QR().Solve(bench.Y.Row(node)), row[members.Length..], 1e-6);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_factor_of_a_ball_has_the_inner_products_of_its_inputs(int seed)
    {
        var bench = new PassBench(seed);
        foreach (double[] row in bench.Ask(new BallInputsPass(2), PassMode.Condensed).Rows.Values())
        {
            (int[] members, double[][] columns) = BallInputs.Unpack(row);
            Matrix<double> inputs = bench.InputsOf(members);
            AssertClose(
                (inputs.Transpose() * inputs).Enumerate(),
                columns.SelectMany(_ => columns, (a, b) => a.Zip(b, (p, q) => p * q).Sum())
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_planted_outlier_is_the_only_one_and_has_its_size(int seed)
    {
        var bench = new PassBench(seed);
        bench.Y = bench.H * bench.X + bench.Gaussian();
        bench.Y[3, 17] += 100;

        double[][] rows = bench.Ask(new ResidualsPass(bench.Filter)).Rows.Values();

        (int sample, double residual) = Assert.Single(rows.SelectMany(row => new NodeResiduals(row).Outliers));
        Assert.Equal((17, 1), (sample, new NodeResiduals(rows[3]).OutlierCount));
        AssertClose([bench.Residual[3, 17]], [residual]);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_gap_reaches_the_outputs_within_so_many_hops(int seed)
    {
        PassBench bench = WithOneGap(seed, node: 4, sample: 9, error: 1);
        int all = Samples * bench.Topology.Count;
        Assert.Equal(
            [.. Enumerable.Range(0, 3).Select(hops => (double)all - bench.Ball(4, hops).Length), all, 0],
            bench.Ask(new GapReachPass(2, GapMask.None)).Sums
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_guess_adds_its_variance_through_the_filter_and_the_likelihood_is_Students(int seed)
    {
        const double Error = 0.7;
        const double Noise = 2;
        PassBench bench = WithOneGap(seed, node: 4, sample: 9, Error);
        Setup AfterDraws(int count) =>
            new(
                typeof(SampleWeights),
                bench.Pass(new GapDrawPass(bench.Filter, count - 1), count > 1 ? [AfterDraws(count - 1)] : [])
            );
        Vector<double> added = (Error * bench.H.Column(4)).PointwisePower(2);
        double Surprise(int node, int t, double residual)
        {
            double variance = Noise + (t == 9 ? added[node] : 0);
            return Math.Log(variance) + 6 * Math.Log(1 + residual * residual / (5 * variance));
        }

        double[] sums = bench
            .Ask(bench.Pass(new GapNoisePass(bench.Filter, Noise), AfterDraws(GapDrawPass.Draws)))
            .Sums;

        AssertClose([added.Sum()], [sums[^1]]);
        AssertClose([bench.Residual.MapIndexed(Surprise).Enumerate().Sum()], [sums[0]]);
    }

    [Theory]
    [InlineData(4.0)]
    [InlineData(7.3)]
    [InlineData(12.0)]
    public void The_spectrum_peaks_at_a_cycles_period_whatever_the_trend(double period)
    {
        var bench = new PassBench(0);
        bench.Y = bench.Y.MapIndexed((node, t, noise) => Math.Sin(node + Math.Tau * t / period) + t + 0.1 * noise);
        double[] power = bench.Ask(new SpectrumPass()).Sums;
        Assert.Equal(period, SpectrumPass.Period(Array.IndexOf(power, power.Max()), Samples), 0.04 * period);

        // One wave has half of a node's variance at its positive frequency.
        Assert.Equal(0.5, power.Max() / bench.Topology.Count, 0.05);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_levels_of_a_centred_view_are_each_nodes_means(int seed)
    {
        var bench = new PassBench(seed);
        var view = new SignalView(new([new BiasPart()]), Samples);
        Pass pass = bench.Pass(new LevelsPass());
        NodeLevels[] levels = Array.ConvertAll(
            bench.Ask(pass with { Spec = pass.Spec with { View = view } }).Rows.Values(),
            NodeLevels.Unpack
        );
        AssertClose(bench.X.RowSums() / Samples, levels.Select(level => level.InputMean));
        AssertClose(bench.Y.RowSums() / Samples, levels.Select(level => level.OutputMean));
    }

    private static PassBench WithOneGap(int seed, int node, int sample, double error)
    {
        double[] guessed = new double[Samples];
        guessed[sample] = error;
        return new PassBench(seed)
        {
            Load = (at, signals) => at == node ? signals with { Guessed = guessed } : signals,
        };
    }

    private static IEnumerable<double> LowerGram(params Matrix<double>[] columns) =>
        columns.SelectMany(
            (row, i) => columns[..(i + 1)].Select(other => row.PointwiseMultiply(other).Enumerate().Sum())
        );
}
