using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Synthesis;

internal enum ChangeKind
{
    None,
    Cut,
    Halved,
    Drift,
    Stuck,
}

/// <summary>The rows that follow a synthetic case, in which something changes.</summary>
/// <param name="Kind">What changes.</param>
/// <param name="Row">From which row, counting from 1.</param>
/// <param name="Nodes">The edge's ends, or the stuck node.</param>
/// <param name="X">The inputs or the series, as <c>[node][row]</c>.</param>
/// <param name="Y">The outputs; null for a series.</param>
/// <param name="Final">The model at the end.</param>
internal sealed record ChangingStream(
    ChangeKind Kind,
    int Row,
    string[] Nodes,
    double[][] X,
    double[][]? Y,
    FilterModel Final
)
{
    /// <summary>Each weight's logarithm wanders this far over the stream, in steps of so many rows.</summary>
    private const double Drift = 0.3;
    private const int DriftRows = 20;

    public IEnumerable<StreamRow> Rows =>
        Enumerable
            .Range(0, X[0].Length)
            .Select(t => new StreamRow(Array.ConvertAll(X, node => node[t]), Y?.Select(node => node[t]).ToArray()));

    /// <summary>A sudden change comes in the stream's third quarter.</summary>
    public static ChangingStream After(FilterModel truth, CaseOptions options, int seed)
    {
        var random = new SeededRandom(seed, -3);
        (ChangeKind kind, int rows) = (options.Change!.Value, options.StreamRows);
        int first = rows / 2 + random.Next(rows / 4);
        int edge = DrawEdge(truth, random);
        List<(int First, FilterModel Model)> stretches = [(0, truth)];
        if (kind is ChangeKind.Cut or ChangeKind.Halved)
        {
            double factor = kind == ChangeKind.Cut ? 0 : 0.5;
            stretches.Add(
                (
                    first,
                    truth with
                    {
                        Weights =
                        [
                            .. truth.Weights.Select((weight, other) => other == edge ? factor * weight : weight),
                        ],
                    }
                )
            );
        }

        for (int row = DriftRows; kind == ChangeKind.Drift && row < rows; row += DriftRows)
        {
            double[] steps = random.Gaussians(truth.Weights.Count, Drift * Math.Sqrt((double)DriftRows / rows));
            stretches.Add(
                (
                    row,
                    truth with
                    {
                        Weights =
                        [
                            .. stretches[^1].Model.Weights.Zip(steps, (weight, step) => weight * Math.Exp(step)),
                        ],
                    }
                )
            );
        }

        var process = new WideProcesses(options with { Samples = rows }, random);
        double[][] x = options.IsSeries
            ? process.Series(
                row => stretches.FindLast(stretch => stretch.First <= Math.Max(0, row)).Model,
                firstRow: options.Samples
            )
            : process.Inputs(truth);
        double[][]? y = options.IsSeries ? null : Outputs(x, stretches);
        if (y is not null && options.SnrDb is { } snrDb)
        {
            SyntheticCase.AddNoise(y, truth, snrDb, random);
        }

        (int source, int target) = truth.Edges[edge];
        if (kind == ChangeKind.Stuck)
        {
            double[] stuck = (y ?? x)[source];
            stuck.AsSpan(first).Fill(stuck[first - 1]);
        }

        int[] named = kind switch
        {
            ChangeKind.Cut or ChangeKind.Halved => [source, target],
            ChangeKind.Stuck => [source],
            _ => [],
        };
        return new(
            kind,
            named is [] ? 1 : first + 1,
            Array.ConvertAll(named, node => truth.Graph.Nodes[node]),
            x,
            y,
            stretches[^1].Model
        );
    }

    /// <summary>
    /// One of at least the median weight. If it can, it spares the graph's bridges, without which a power flow has no
    /// solution.
    /// </summary>
    private static int DrawEdge(FilterModel truth, SeededRandom random)
    {
        double median = truth.Weights.Select(Math.Abs).Order().ElementAt(truth.Weights.Count / 2);
        int[] strong =
        [
            .. Enumerable.Range(0, truth.Weights.Count).Where(edge => Math.Abs(truth.Weights[edge]) >= median),
        ];
        int PartsWithout(int edge) =>
            new Topology(new Graph(truth.Graph.Nodes, truth.Edges.Where((_, other) => other != edge))).ComponentCount;
        int[] drawn =
        [
            .. Enumerable.Range(0, truth.IsInverse ? 10 : 1).Select(_ => strong[random.Next(strong.Length)]),
        ];
        return drawn.MinBy(PartsWithout);
    }

    private static double[][] Outputs(double[][] x, List<(int First, FilterModel Model)> stretches)
    {
        double[][] y = Array.ConvertAll(x, node => new double[node.Length]);
        foreach ((int index, (int first, FilterModel model)) in stretches.Index())
        {
            int from = Math.Max(0, first - model.Lags + 1);
            int end = index + 1 < stretches.Count ? stretches[index + 1].First : x[0].Length;
            foreach (
                (double[] whole, double[] part) in y.Zip(model.Predict(Array.ConvertAll(x, node => node[from..end])))
            )
            {
                part.AsSpan(first - from).CopyTo(whole.AsSpan(first));
            }
        }

        return y;
    }
}
