using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Synthesis;

/// <summary>A problem whose answer is known.</summary>
internal sealed record SyntheticCase(Problem Problem, FilterModel Truth, double[][]? Positions)
{
    public static SyntheticCase Generate(CaseOptions options, int seed)
    {
        options.Validate();
        double bytes = options.Nodes * (24.0 * options.Samples + 100.0 * options.Degree);
        Limits.RequireMemory(bytes, $"A case of {options.Nodes:N0} nodes and {options.Samples:N0} samples");

        var random = new SeededRandom(seed, -1);
        DrawnGraph drawn = new RandomGraphs(options, random).Draw();
        if (drawn.Edges.Count == 0)
        {
            throw new InputException("The generated graph has no edges. Raise the degree.");
        }

        AddFalseEdges(drawn.Edges, options, random);
        if (options.Dynamics is not null)
        {
            (Problem recording, FilterModel network) = new PhysicalCase(options, random).On(
                DrawModel(drawn.Edges, options, random)
            );
            return new SyntheticCase(recording, network, drawn.Positions);
        }

        var process = new WideProcesses(options, random);
        FilterModel truth = process.Widen(DrawModel(drawn.Edges, options, random));
        if (options.IsSeries)
        {
            return new SyntheticCase(
                Problem.FromSeries(truth.Graph, process.Series(_ => truth)),
                truth,
                drawn.Positions
            );
        }

        double[][] x = process.Inputs(truth);
        double[][] y = truth.Predict(x);
        if (options.SnrDb is { } snrDb)
        {
            AddNoise(y, truth, snrDb, random);
        }

        return new SyntheticCase(Problem.FromPairs(truth.Graph, x, y), truth, drawn.Positions);
    }

    private static FilterModel DrawModel(Dictionary<(int, int), double> edges, CaseOptions options, SeededRandom random)
    {
        bool isSigned = options.Shift == ShiftFamily.Symmetric;
        double Redraw(double weight)
        {
            double magnitude = options.Decades is { } decades ? Math.Pow(10, -decades * random.NextDouble()) : weight;
            magnitude *= options.Shift == ShiftFamily.Directed ? random.Between(0.2, 1.8) : 1;
            return isSigned && random.Chance(0.3) ? -magnitude : magnitude;
        }

        var graph = new Graph(Enumerable.Range(0, options.Nodes).Select(i => $"n{i}"), edges.Keys);
        IEnumerable<double> drawn = graph
            .LinksOf(options.Shift)
            .Select(link => edges[RandomGraphs.Ordered(link.Source, link.Target)]);
        double[] weights = [.. drawn.Select(weight => weight == 0 ? 0 : Redraw(weight))];
        IReadOnlyList<double> taps = options.Taps ?? random.Gaussians(options.Order + 1, 3);
        return new FilterModel(graph, options.Shift, weights, taps)
        {
            Diagonal = isSigned ? random.Gaussians(options.Nodes, 0.5) : null,
        };
    }

    /// <summary>The ratio holds for the outputs without their bias, and on each node's own scale.</summary>
    public static void AddNoise(double[][] y, FilterModel truth, double snrDb, SeededRandom random)
    {
        double Scale(int node) => truth.Scales?[node] ?? 1;
        double[] Filtered(double[] row, int node) =>
            Array.ConvertAll(row, value => (value - (truth.Bias?[node] ?? 0)) / Scale(node));
        double power = y.Select(Filtered).Sum(row => Simd.Dot(row, row)) / y.Length / y[0].Length;
        double deviation = Math.Sqrt(power * Math.Pow(10, -snrDb / 10));
        foreach ((int node, double[] row) in y.Index())
        {
            Simd.AddScaled(row, deviation * Scale(node), random.Gaussians(row.Length, 1));
        }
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
