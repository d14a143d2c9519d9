using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Weighing;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>What the nodes report of a model's residuals.</summary>
/// <param name="Offsets">What a constant at each node would explain.</param>
/// <param name="Spread">How their variances differ between the nodes.</param>
/// <param name="ShowOutliers">Whether the outliers are heavy enough to matter.</param>
/// <param name="Rows">Each node's <see cref="NodeResiduals"/>.</param>
internal sealed record Residuals(MisfitSums Offsets, NoiseSpread Spread, bool ShowOutliers, NodeRows Rows)
{
    /// <summary>
    /// Outliers that hold less of the squared residual change the weights by little beside the noise.
    /// </summary>
    private const double LeastShare = 0.05;

    public static async Task<Residuals> OfAsync(INetwork network, Pass pass)
    {
        PassResult result = await network.RunAsync(pass);
        (double ordinary, double outlying) = (result.Sums[^2], result.Sums[^1]);
        var spread = NoiseSpread.Of(result.Sums.AsSpan(MisfitSums.Count));
        return new Residuals(MisfitSums.Of(result.Sums), spread, outlying > LeastShare * ordinary, result.Rows);
    }

    /// <summary>Such as "12 outliers, at 'a' (7), 'b' (5)"; null if there are none.</summary>
    public static string? DescribeOutliers(NodeRows rows, Topology topology)
    {
        int[] counts = Array.ConvertAll(rows.Values(), row => new NodeResiduals(row).OutlierCount);
        string[] worst =
        [
            .. counts
                .Index()
                .Where(node => node.Item > 0)
                .OrderByDescending(node => node.Item)
                .Select(node => $"'{topology.Name(node.Index)}' ({node.Item})"),
        ];
        return worst.Length == 0 ? null : $"{Plural.Of(counts.Sum(), "outlier")}, at {Plural.FirstFew(worst)}";
    }
}
