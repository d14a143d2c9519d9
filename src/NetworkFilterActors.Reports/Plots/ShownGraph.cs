using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// What the report draws of a graph. A large one is shown by one connected part, which keeps it readable and small.
/// </summary>
internal sealed class ShownGraph
{
    private const int MostNodes = 2000;
    private const int MostEdges = 8000;

    public ShownGraph(Topology topology, FilterModel model, double[][]? positions)
    {
        int[] part = GraphPart.Of(topology, MostNodes);
        Graph = topology.Graph;
        Nodes = Array.ConvertAll(part, node => topology.GraphIndex[node]);
        Place = Nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        IsLaidOut = positions is null;
        Points = InUnitSquare(
            positions is null ? StressLayout.Of(topology, part) : Array.ConvertAll(Nodes, node => positions[node])
        );

        bool IsShown(int edge) =>
            Place.ContainsKey(model.Edges[edge].Source) && Place.ContainsKey(model.Edges[edge].Target);
        Edges =
        [
            .. Enumerable
                .Range(0, model.Edges.Count)
                .Where(IsShown)
                .OrderByDescending(edge => Math.Abs(model.Weights[edge]))
                .Take(MostEdges),
        ];
    }

    public Graph Graph { get; }

    /// <summary>By their positions in the graph, in an order that keeps neighbours close.</summary>
    public int[] Nodes { get; }

    /// <summary>Each shown node's position among the shown ones.</summary>
    public Dictionary<int, int> Place { get; }

    /// <summary>By their positions among the model's, the strongest first.</summary>
    public int[] Edges { get; }

    /// <summary>Scaled alike in both directions, so that shapes are kept.</summary>
    public double[][] Points { get; }

    public bool IsLaidOut { get; }

    public string Caption =>
        (IsLaidOut ? " The positions are only a layout." : "")
        + (
            Nodes.Length < Graph.Nodes.Count
                ? $" Shown: a connected part, {Nodes.Length:N0} of {Graph.Nodes.Count:N0} nodes."
                : ""
        );

    /// <summary>A high quantile of the magnitudes, so that one outlier does not bleach the rest.</summary>
    public static double Top(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Select(Math.Abs).Order()];
        double top = sorted.ElementAtOrDefault((int)(0.98 * (sorted.Length - 1)));
        return top > 0 ? top : 1;
    }

    private static double[][] InUnitSquare(double[][] points)
    {
        double left = points.Min(point => point[0]);
        double bottom = points.Min(point => point[1]);
        double size = points.Max(point => Math.Max(point[0] - left, point[1] - bottom)) is > 0 and var extent
            ? extent
            : 1;
        return Array.ConvertAll(points, point => new[] { (point[0] - left) / size, (point[1] - bottom) / size });
    }
}
