using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Watching;
using static NetworkFilterActors.Core.Tests.PassBench;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The parts of a watching node, each against its formula.</summary>
public class WatchingTests
{
    private const int Order = 3;

    public static TheoryData<int> Seeds => PassBench.Seeds;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_cusum_is_the_best_sum_of_the_latest_rows_and_knows_where_that_began(int seed)
    {
        double[] ratios = new SeededRandom(seed).Gaussians(80, 1);
        var (cusum, threshold) = (new Cusum(), new Threshold(ideal: 100, sums: 1));
        foreach ((int row, double ratio) in ratios.Index())
        {
            cusum.Add(row, ratio, score: 1, curvature: 2, threshold);
            int first = Enumerable.Range(0, row + 2).MaxBy(from => ratios[from..(row + 1)].Sum());
            int rows = row + 1 - first;
            Assert.Equal(ratios[first..(row + 1)].Sum(), cusum.Height, 1e-12);
            Assert.Equal((rows, 2.0 * rows), (cusum.Score, cusum.Curvature));
            Assert.True(rows == 0 || cusum.Since == first);
        }
    }

    [Fact]
    public void It_takes_three_rows_to_claim_a_change_and_one_wild_row_does_not_size_it()
    {
        var (cusum, threshold) = (new Cusum(), new Threshold(ideal: 20, sums: 1));
        cusum.Add(0, ratio: 1e9, score: 1e6, curvature: 1, threshold);
        cusum.Add(1, ratio: 1e9, score: 3, curvature: 1, threshold);
        Assert.True(cusum.Height < threshold.Height);
        cusum.Add(2, ratio: 1e9, score: 3, curvature: 1, threshold);
        Assert.True(cusum.Height > threshold.Height);
        Assert.Equal(3, cusum.Score / cusum.Curvature);
    }

    [Fact]
    public void The_threshold_grows_with_quiet_peaks_beyond_what_noise_reaches_and_forgets_them()
    {
        var threshold = new Threshold(ideal: 20, sums: 10);
        threshold.NoteQuietPeak(0.9 * Math.Log(10 * 100));
        Assert.Equal(20, threshold.Height);
        threshold.NoteQuietPeak(3 * Math.Log(10 * 100));
        Assert.Equal(60, threshold.Height, 1e-9);
        Enumerable.Repeat(100, 200).ToList().ForEach(threshold.Age);
        Assert.Equal(20, threshold.Height);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_running_scale_finds_the_variance_despite_a_rare_outlier_or_gap(int seed)
    {
        var scale = new RunningScale();
        foreach ((int row, double value) in new SeededRandom(seed).Gaussians(2000, 3).Index())
        {
            scale.Add(
                row % 500 == 3 ? 1e12
                : row % 50 == 0 ? double.NaN
                : value * value
            );
        }

        Assert.Equal(9, scale.Value, 1.5);
    }

    [Fact]
    public void A_packet_carries_gaps_and_attachments_and_no_length_is_trusted()
    {
        var packet = new Packet();
        packet.Begin([1, double.NaN, 3]);
        packet.Attach(Attachment.Weights, [7, 8]);
        double[] sent = packet.ToArray();
        double[] signal = new double[3];
        Packet.ReadSignal(sent, signal);

        Assert.All(sent, number => Assert.True(double.IsFinite(number)));
        Assert.Equal([1, double.NaN, 3], signal);
        Assert.Equal([7, 8], Packet.Find(sent, 3, Attachment.Weights).ToArray());
        Assert.Empty(Packet.Find(sent.AsSpan(..^1), 3, Attachment.Weights).ToArray());
    }

    /// <summary>The Jacobian is a finite difference of the dense filter, and the nodes' weightings differ.</summary>
    [Theory]
    [InlineData(0, ShiftFamily.Laplacian)]
    [InlineData(1, ShiftFamily.Laplacian)]
    [InlineData(2, ShiftFamily.Adjacency)]
    [InlineData(3, ShiftFamily.Adjacency)]
    [InlineData(5, ShiftFamily.Directed)]
    [InlineData(7, ShiftFamily.Directed)]
    public void An_edges_score_and_curvature_are_those_of_weighted_least_squares(int seed, ShiftFamily family)
    {
        var bench = new PassBench(seed);
        Matrix<double> weights =
            bench.S.PointwiseAbs() - CreateMatrix.DenseOfDiagonalVector(bench.S.Diagonal().PointwiseAbs());
        weights = family == ShiftFamily.Directed ? weights : weights + weights.Transpose();
        double[] taps = bench.Random.Gaussians(Order + 1, 1);
        Vector<double> weighting = CreateVector.Dense(bench.Topology.Count, _ => bench.Random.Between(0.5, 2));
        int[] near = [0, .. bench.Topology.Neighbours(0)];
        Matrix<double> Shift(double change)
        {
            Matrix<double> moved = weights.Clone();
            moved[0, near[1]] += change;
            moved[near[1], 0] += family == ShiftFamily.Directed ? 0 : change;
            return family == ShiftFamily.Laplacian
                ? CreateMatrix.DenseOfDiagonalVector(moved.RowSums()) - moved
                : moved;
        }

        Vector<double> Horner(Matrix<double> s, int k) =>
            taps[k] * bench.X.Column(0) + (k < Order ? s * Horner(s, k + 1) : 0 * weighting);
        Vector<double> weighted = weighting.PointwiseMultiply(bench.Y.Column(0));
        var block = new BlockSignals(Order, near.Length - 1, rows: 1);
        foreach ((int source, int node) in near.Index())
        {
            for (int k = 0; k <= Order; k++)
            {
                block.Forward(k, source)[0] = Horner(Shift(0), k)[node];
                block.Backward(k, source)[0] = (Shift(0).Transpose().Power(k) * weighted)[node];
            }
        }

        NodeShare[] shares = [.. bench.All.Select(node => ShareOf(bench, node, family, weights, taps))];
        var response = new EdgeResponse(shares[0], neighbour: 0);
        response.Learn(Surveyed(shares, weighting)[0]);
        (double score, double curvature) = response.At(block, 0);

        Vector<double> slope = (Horner(Shift(1e-5), 0) - Horner(Shift(-1e-5), 0)) / 2e-5;
        AssertClose([slope * weighted, slope * weighting.PointwiseMultiply(slope)], [score, curvature], 1e-6);
    }

    private static NodeShare ShareOf(
        PassBench bench,
        int node,
        ShiftFamily family,
        Matrix<double> weights,
        double[] taps
    )
    {
        int[] neighbours = [.. bench.Topology.Neighbours(node)];
        return new NodeShare
        {
            Id = node,
            NeighbourIds = [.. neighbours],
            Family = family,
            Order = Order,
            Taps = taps,
            Inward = Array.ConvertAll(neighbours, other => weights[node, other]),
            Outward = Array.ConvertAll(neighbours, other => weights[other, node]),
        };
    }

    private static Survey[] Surveyed(NodeShare[] shares, Vector<double> weighting)
    {
        Survey[] surveys = [.. shares.Select((share, node) => new Survey(share, weighting[node]))];
        for (int power = 0; power < Order; power++)
        {
            double[][] tables = Array.ConvertAll(surveys, survey => survey.Table());
            foreach ((Survey survey, NodeShare share) in surveys.Zip(shares))
            {
                share.NeighbourIds.Index().ToList().ForEach(other => survey.Hear(other.Index, tables[(int)other.Item]));
                survey.Raise();
            }
        }

        return surveys;
    }
}
