using System.Runtime.CompilerServices;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// Positions for nodes that have none: each pair is nudged, less and less, toward its distance in hops.
/// </summary>
internal static class StressLayout
{
    private const int Sweeps = 30;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Of(Topology topology, int[] nodes)
    {
        Dictionary<int, int> place = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var search = new BreadthFirst(topology);
        int count = nodes.Length;
        int[] hops = new int[count * count];
        for (int i = 0; i < count; i++)
        {
            foreach (int reached in search.From(nodes[i], allowed: place.ContainsKey))
            {
                hops[i * count + place[reached]] = search.Distance(reached);
            }
        }

        var random = new SeededRandom(0);
        double widest = Math.Max(2, hops.Max());
        double[][] points = [.. nodes.Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            double rate = widest * widest * Math.Pow(0.05 / (widest * widest), sweep / (Sweeps - 1.0));
            for (int draw = 0; draw < count * count; draw++)
            {
                int i = random.Next(count);
                int j = random.Next(count);
                double wanted = hops[i * count + j] > 0 ? hops[i * count + j] : 0.6 * widest;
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
}
