using NetworkFilterActors.Algebra;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Synthesis;

/// <summary>A problem whose answer is known.</summary>
internal sealed record SyntheticCase(Problem Problem, FilterModel Truth, double[][]? Positions)
{
    public static SyntheticCase Generate(CaseOptions options, int seed)
    {
        options.Validate();
        Limits.RequireMemory(
            options.Nodes * (24.0 * options.Samples + 100.0 * options.Degree),
            $"A case of {options.Nodes:N0} nodes and {options.Samples:N0} samples"
        );
        var random = new SeededRandom(seed, -1);
        (Dictionary<(int, int), double> edges, double[][]? positions) = new RandomGraphs(options, random).Draw();
        if (edges.Count == 0)
        {
            throw new InputException("The generated graph has no edges. Raise the degree.");
        }

        AddFalseEdges(edges, options, random);
        var graph = new Graph(Enumerable.Range(0, options.Nodes).Select(i => $"n{i}"), edges.Keys);
        bool signed = options.Shift == ShiftFamily.Symmetric;
        double[] weights =
        [
            .. graph.Edges.Select(edge =>
                edges[edge] == 0
                    ? 0
                    : (options.Decades is { } decades ? Math.Pow(10, -decades * random.NextDouble()) : edges[edge])
                        * (signed && random.Chance(0.3) ? -1 : 1)
            ),
        ];
        double[] Gaussian(int count, double deviation) =>
            [.. Enumerable.Range(0, count).Select(_ => deviation * random.NextGaussian())];
        var truth = new FilterModel(graph, options.Shift, weights, options.Taps ?? Gaussian(options.Order + 1, 3))
        {
            Diagonal = signed ? Gaussian(options.Nodes, 0.5) : null,
        };

        double[][] x = [.. graph.Nodes.Select(_ => Gaussian(options.Samples, 1))];
        double[][] y = truth.Predict(x);
        if (options.SnrDb is { } snr)
        {
            double noise = Math.Sqrt(
                y.Sum(row => Simd.Dot(row, row)) / options.Nodes / options.Samples * Math.Pow(10, -snr / 10)
            );
            Array.ForEach(y, row => Simd.AddScaled(row, noise, Gaussian(options.Samples, 1)));
        }

        return new SyntheticCase(Problem.FromPairs(graph, x, y), truth, positions);
    }

    private static void AddFalseEdges(Dictionary<(int, int), double> edges, CaseOptions options, SeededRandom random)
    {
        long wanted = Math.Min(
            (long)Math.Round(edges.Count / (1 - options.FalseEdges)),
            options.Nodes * (options.Nodes - 1L) / 2
        );
        while (edges.Count < wanted)
        {
            int a = random.Next(options.Nodes);
            int b = random.Next(options.Nodes);
            if (a != b)
            {
                edges.TryAdd(RandomGraphs.Ordered(a, b), 0);
            }
        }
    }
}
