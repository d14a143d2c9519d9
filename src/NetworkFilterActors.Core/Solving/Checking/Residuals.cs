using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>What the nodes report of a model's residuals, in the topology's order.</summary>
internal sealed record Residuals(NodeResiduals[] Nodes)
{
    /// <summary>
    /// Outliers that hold less of the squared residual change the weights by little beside the noise.
    /// </summary>
    private const double LeastShare = 0.05;

    public int OutlierCount => Nodes.Sum(node => node.OutlierCount);

    public bool ShowOutliers => Nodes.Sum(node => node.OutlierEnergy) > LeastShare * Nodes.Sum(node => node.Energy);

    public static async Task<Residuals> OfAsync(SolverContext context, Pass pass) =>
        new(Array.ConvertAll((await context.Network.RunAsync(pass)).Rows, row => new NodeResiduals(row)));

    /// <summary>Such as "12 outliers, most at 'a' (7), 'b' (5)".</summary>
    public string DescribeOutliers(Topology topology)
    {
        IEnumerable<string> worst = Nodes
            .Index()
            .Where(node => node.Item.OutlierCount > 0)
            .OrderByDescending(node => node.Item.OutlierCount)
            .Select(node => $"'{topology.Name(node.Index)}' ({node.Item.OutlierCount})");
        return $"{Plural.Of(OutlierCount, "outlier")}, at {Plural.FirstFew([.. worst])}";
    }
}
