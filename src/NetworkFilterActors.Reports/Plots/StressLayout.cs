using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// Positions for nodes that have none: pairs are nudged, less and less, toward their distance in hops. Each node pairs
/// with those near it, and with a few pivots that hold the whole in shape.
/// </summary>
internal static class StressLayout
{
    private const int Sweeps = 30;
    private const int MostPivots = 60;
    private const int MostNear = 30;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Of(Topology topology, int[] nodes)
    {
        var random = new SeededRandom(0);
        Pair[] pairs = PairsOf(topology, nodes);
        double widest = Math.Max(2, pairs.Select(pair => pair.Hops).DefaultIfEmpty().Max());
        double[][] points = [.. nodes.Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            double rate = widest * widest * Math.Pow(0.05 / (widest * widest), sweep / (Sweeps - 1.0));
            for (int draw = 0; draw < pairs.Length; draw++)
            {
                (int i, int j, int hops) = pairs[random.Next(pairs.Length)];
                double wanted = hops > 0 ? hops : 0.6 * widest;
                double dx = points[i][0] - points[j][0];
                double dy = points[i][1] - points[j][1];
                double distance = Math.Sqrt(dx * dx + dy * dy) + 1e-9;
                double move = Math.Min(1, rate / (wanted * wanted)) * (distance - wanted) / (2 * distance);
                points[i][0] -= move * dx;
                points[i][1] -= move * dy;
                points[j][0] += move * dx;
                points[j][1] += move * dy;
            }
        }

        return points;
    }

    private static Pair[] PairsOf(Topology topology, int[] nodes)
    {
        Dictionary<int, int> place = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var search = new BreadthFirst(topology);
        int stride = (nodes.Length + MostPivots - 1) / MostPivots;
        List<Pair> pairs = [];
        for (int i = 0; i < nodes.Length; i++)
        {
            bool isPivot = i % stride == 0;
            int[] reached = [.. search.From(nodes[i], isPivot ? int.MaxValue : 2, place.ContainsKey)[1..]];
            pairs.AddRange(
                reached
                    .Take(isPivot ? nodes.Length : MostNear)
                    .Select(node => new Pair(i, place[node], search.Distance(node)))
            );
            if (isPivot || reached.Length == 0)
            {
                pairs.AddRange(
                    nodes
                        .Where((_, j) => j != i && (isPivot || j % stride == 0))
                        .Except(reached)
                        .Select(node => new Pair(i, place[node], Hops: 0))
                );
            }
        }

        return [.. pairs];
    }

    /// <summary>Two places among the nodes; 0 hops if no path joins them.</summary>
    private readonly record struct Pair(int First, int Second, int Hops);
}
