using NetworkFilterActors.Graphs;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Streams;

/// <summary>Deals a model out to the nodes.</summary>
internal static class Shares
{
    public static NodeShare Of(FilterModel model, Topology topology, WatchOptions options, int node)
    {
        int own = topology.GraphIndex[node];
        int[] neighbours = [.. topology.Neighbours(node)];
        double WeightOf(int from, int to) =>
            LinkOf(model, topology, from, to) is >= 0 and var link ? model.Weights[link] : 0;

        double UsualAt(int end) => topology.Neighbours(end).ToArray().Average(other => Math.Abs(WeightOf(other, end)));

        double usual = neighbours is [] ? 0 : UsualAt(node);

        // Each of m sums stays below h for at least exp(h) rows on average.
        double sums = 2.0 * model.Edges.Count + 3.0 * topology.Count;
        return new NodeShare
        {
            Id = node,
            NeighbourIds = [.. neighbours.Select(neighbour => (double)neighbour)],
            Family = model.Shift,
            IsInverse = model.IsInverse,
            IsSeries = model.Offsets is not null,
            IsBoundary = model.Boundary.Contains(own),
            Order = model.Order,
            Taps = [.. model.Taps, .. model.EarlierTaps.SelectMany(taps => taps)],
            Inward = Array.ConvertAll(neighbours, neighbour => WeightOf(neighbour, node)),
            Outward = Array.ConvertAll(neighbours, neighbour => WeightOf(node, neighbour)),
            UsualWeights = Array.ConvertAll(neighbours, neighbour => Math.Max(usual, UsualAt(neighbour))),
            Owned =
            [
                .. neighbours
                    .Index()
                    .Where(entry => OwnedLink(model, topology, node, entry.Item) >= 0)
                    .Select(entry => (double)entry.Index),
            ],
            Diagonal = model.Diagonal?[own] ?? 0,
            Threshold = Math.Log(options.FalseAlarmRows * sums),
            CalibrationRows = options.CalibrationFor(model),
        };
    }

    /// <summary>
    /// The model's weight from a neighbour into a node, or -1 unless that node watches it. A direction belongs to its
    /// target, and an edge to either end.
    /// </summary>
    public static int OwnedLink(FilterModel model, Topology topology, int node, int neighbour) =>
        model.Shift == ShiftFamily.Directed || (node < neighbour) == int.IsEvenInteger(node + neighbour)
            ? LinkOf(model, topology, neighbour, node)
            : -1;

    private static int LinkOf(FilterModel model, Topology topology, int from, int to) =>
        model.Graph.IndexOfLink(model.Shift, topology.GraphIndex[from], topology.GraphIndex[to]);
}
