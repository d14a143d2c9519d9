using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Synthesis;

/// <summary>
/// Weighted edges, each pair once with the lower node first, and the nodes' positions if the graph has any.
/// </summary>
internal sealed record DrawnGraph(Dictionary<(int, int), double> Edges, double[][]? Positions);

/// <summary>The graph generators. Each takes time proportional to its edges.</summary>
internal sealed class RandomGraphs(CaseOptions options, SeededRandom random)
{
    /// <summary>
    /// A sensor graph is drawn again until connected, while the draws total fewer nodes than this. Large ones rarely
    /// are.
    /// </summary>
    private const int MostDrawnNodes = 100_000;

    private int Count => options.Nodes;

    private IEnumerable<int> Nodes => Enumerable.Range(0, Count);

    public DrawnGraph Draw() =>
        options.Kind switch
        {
            GraphKind.Sensor => Sensor(),
            GraphKind.ErdosRenyi => Weigh(Pairs(0, Count, 0, Count, options.Degree / (Count - 1.0))),
            GraphKind.BarabasiAlbert => Weigh(Preferential()),
            GraphKind.StochasticBlock => Weigh(Communities()),
            GraphKind.Grid => Grid(),
            GraphKind.Ring => Ring(),
            _ => Weigh(Nodes.Skip(1).Select(node => (random.Next(node), node))),
        };

    /// <summary>
    /// GSPBox's sensor graph: uniform points, nearest neighbours, a Gaussian kernel, and the mean of both directions.
    /// </summary>
    private DrawnGraph Sensor()
    {
        for (long drawn = Count; ; drawn += Count)
        {
            double[][] points = [.. Nodes.Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
            Dictionary<(int, int), double> edges = KernelEdges(points);
            if (drawn >= MostDrawnNodes || new Topology(Graph.FromEdges(Count, edges.Keys)).ComponentCount == 1)
            {
                return new DrawnGraph(edges, points);
            }
        }
    }

    private Dictionary<(int, int), double> KernelEdges(double[][] points)
    {
        int neighbours = Math.Min(options.Degree, Count - 1);
        var tree = new NearestNeighbours(points);
        (double Distance, int Index)[][] nearest = [.. Nodes.Select(node => tree.Of(node, neighbours))];

        // GSPBox's mean distance counts each point's zero distance to itself.
        double width = nearest.Sum(row => row.Sum(found => found.Distance)) / (Count * (neighbours + 1.0));
        var edges = new Dictionary<(int, int), double>();
        foreach (int node in Nodes)
        {
            foreach ((double distance, int other) in nearest[node])
            {
                (int, int) edge = Ordered(node, other);
                edges[edge] = edges.GetValueOrDefault(edge) + Math.Exp(-distance * distance / (width * width)) / 2;
            }
        }

        return edges;
    }

    /// <summary>
    /// Each pair (a, b) with a below b from two ranges, with a probability, by skipping geometric gaps.
    /// </summary>
    private IEnumerable<(int, int)> Pairs(int firstA, int endA, int firstB, int endB, double probability)
    {
        long width = endB - firstB;
        long total = (endA - firstA) * width;
        double Gap() =>
            probability >= 1 ? 0 : Math.Floor(Math.Log(1 - random.NextDouble()) / Math.Log(1 - probability));
        for (double at = probability > 0 ? Gap() : total; at < total; at += 1 + Gap())
        {
            int a = firstA + (int)((long)at / width);
            int b = firstB + (int)((long)at % width);
            if (a < b)
            {
                yield return (a, b);
            }
        }
    }

    private IEnumerable<(int, int)> Communities()
    {
        int blocks = Math.Min(options.Blocks, Count);
        double size = (double)Count / blocks;
        double inside = options.Degree * (1 - options.Mixing) / Math.Max(1, size - 1);
        double across = options.Degree * options.Mixing / Math.Max(1, Count - size);
        return Enumerable
            .Range(0, blocks)
            .SelectMany(block =>
            {
                int first = (int)((long)Count * block / blocks);
                int end = (int)((long)Count * (block + 1) / blocks);
                return Pairs(first, end, first, end, inside).Concat(Pairs(first, end, end, Count, across));
            });
    }

    private IEnumerable<(int, int)> Preferential()
    {
        int links = Math.Max(1, options.Degree / 2);
        var ends = new List<int>();
        for (int node = 1; node < Count; node++)
        {
            SortedSet<int> targets = node <= links ? [.. Enumerable.Range(0, node)] : [];
            while (targets.Count < Math.Min(links, node))
            {
                targets.Add(ends[random.Next(ends.Count)]);
            }

            foreach (int target in targets)
            {
                ends.AddRange(node, target);
                yield return (target, node);
            }
        }
    }

    private DrawnGraph Grid()
    {
        int side = (int)Math.Ceiling(Math.Sqrt(Count));
        IEnumerable<(int, int)> across = Nodes.Where(node => node % side > 0).Select(node => (node - 1, node));
        IEnumerable<(int, int)> down = Nodes.Skip(side).Select(node => (node - side, node));
        double[][] positions = [.. Nodes.Select(node => new double[] { node % side, node / side })];
        return Weigh(across.Concat(down), positions);
    }

    private DrawnGraph Ring()
    {
        double[] Position(int node) => [double.CosPi(2.0 * node / Count), double.SinPi(2.0 * node / Count)];
        return Weigh(Nodes.Select(node => (node, (node + 1) % Count)), [.. Nodes.Select(Position)]);
    }

    private DrawnGraph Weigh(IEnumerable<(int A, int B)> pairs, double[][]? positions = null)
    {
        var edges = new Dictionary<(int, int), double>();
        foreach ((int a, int b) in pairs)
        {
            edges[Ordered(a, b)] = random.Between(0.1, 1);
        }

        return new DrawnGraph(edges, positions);
    }

    public static (int, int) Ordered(int a, int b) => (Math.Min(a, b), Math.Max(a, b));
}
