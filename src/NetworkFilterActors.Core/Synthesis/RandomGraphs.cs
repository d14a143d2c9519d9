using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;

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

    public DrawnGraph Draw() =>
        options.Kind switch
        {
            GraphKind.Sensor => Sensor(),
            GraphKind.ErdosRenyi => Weigh(Pairs(0, Count, 0, Count, options.Degree / (Count - 1.0))),
            GraphKind.BarabasiAlbert => Weigh(Preferential()),
            GraphKind.StochasticBlock => Weigh(Communities()),
            GraphKind.Grid => Grid(),
            GraphKind.Ring => Weigh(
                Enumerable.Range(0, Count).Select(i => (i, (i + 1) % Count)),
                [
                    .. Enumerable
                        .Range(0, Count)
                        .Select(i => new[] { double.CosPi(2.0 * i / Count), double.SinPi(2.0 * i / Count) }),
                ]
            ),
            _ => Weigh(Enumerable.Range(1, Count - 1).Select(i => (random.Next(i), i))),
        };

    /// <summary>
    /// GSPBox's sensor graph: uniform points, nearest neighbours, a Gaussian kernel, and the mean of both directions.
    /// </summary>
    private DrawnGraph Sensor()
    {
        int k = Math.Min(options.Degree, Count - 1);
        for (long drawn = Count; ; drawn += Count)
        {
            double[][] points =
            [
                .. Enumerable.Range(0, Count).Select(_ => new[] { random.NextDouble(), random.NextDouble() }),
            ];
            var tree = new NearestNeighbours(points);
            (double Distance, int Index)[][] nearest = [.. Enumerable.Range(0, Count).Select(i => tree.Of(i, k))];

            // GSPBox's mean distance counts each point's zero distance to itself.
            double width = nearest.Sum(row => row.Sum(found => found.Distance)) / (Count * (k + 1.0));
            var edges = new Dictionary<(int, int), double>();
            for (int i = 0; i < Count; i++)
            {
                foreach ((double distance, int j) in nearest[i])
                {
                    edges[Ordered(i, j)] =
                        edges.GetValueOrDefault(Ordered(i, j)) + Math.Exp(-distance * distance / (width * width)) / 2;
                }
            }

            if (drawn >= MostDrawnNodes || new Topology(Graph.FromEdges(Count, edges.Keys)).ComponentCount == 1)
            {
                return new DrawnGraph(edges, points);
            }
        }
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
        int Start(int block) => (int)((long)Count * block / blocks);
        return Enumerable
            .Range(0, blocks)
            .SelectMany(b =>
                Pairs(Start(b), Start(b + 1), Start(b), Start(b + 1), inside)
                    .Concat(Pairs(Start(b), Start(b + 1), Start(b + 1), Count, across))
            );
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
        IEnumerable<int> nodes = Enumerable.Range(0, Count);
        return Weigh(
            nodes.Where(i => i % side > 0).Select(i => (i - 1, i)).Concat(nodes.Skip(side).Select(i => (i - side, i))),
            [.. nodes.Select(i => new double[] { i % side, i / side })]
        );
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
