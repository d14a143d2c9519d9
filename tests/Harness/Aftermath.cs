using NetworkFilterActors.Actors;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

/// <summary>
/// A stream at 30 dB in which more happens than one clean cut, watched with a model that was fitted to 1,000 rows. By
/// its seed the graph has 12 to 60 nodes and the filter an order of 1 to 3.
/// </summary>
internal sealed class Aftermath
{
    public static readonly string[] Kinds =
    [
        "frozen",
        "restored",
        "from-zero",
        "tripled",
        "in-calibration",
        "two-adjacent",
        "two-apart",
    ];

    private const int Rows = 1200;

    private readonly string _kind;
    private readonly FilterModel _final;

    /// <summary>The edges that should be named, in any order.</summary>
    private readonly int[] _changed;

    public Aftermath(string kind, int seed)
    {
        var random = new SeededRandom(seed, 7);
        var shape = new CaseOptions
        {
            Nodes = 12 + random.Next(49),
            Degree = 3 + random.Next(4),
            Order = 1 + seed % 3,
            Samples = 1,
        };
        FilterModel truth = SyntheticCase.Generate(shape, seed).Truth;
        double median = truth.Weights.Order().ElementAt(truth.Weights.Count / 2);
        int[] strong =
        [
            .. Enumerable
                .Range(0, truth.Weights.Count)
                .Where(edge => truth.Weights[edge] >= median)
                .OrderBy(_ => random.NextDouble()),
        ];
        bool Touch(int a, int b) =>
            new[] { truth.Edges[a].Source, truth.Edges[a].Target, truth.Edges[b].Source, truth.Edges[b].Target }
                .Distinct()
                .Count() == 3;
        int[] pair = (
            from a in strong
            from b in strong
            where a != b && Touch(a, b) == (kind == "two-adjacent")
            select new[] { a, b }
        ).First();
        FilterModel Times(double factor, params int[] edges) =>
            truth with
            {
                Weights = [.. truth.Weights.Select((weight, edge) => edges.Contains(edge) ? factor * weight : weight)],
            };
        int first = kind == "in-calibration" ? 20 + random.Next(170) : 400 + random.Next(200);
        (int back, int one) = (first + 25 + random.Next(76), pair[0]);
        (FilterModel before, FilterModel after, _changed) = kind switch
        {
            "frozen" => (truth, truth, Array.Empty<int>()),
            "restored" => (truth, Times(0, one), [one, one]),
            "from-zero" => (Times(0, one), truth, [one]),
            "tripled" => (truth, Times(3, one), [one]),
            "in-calibration" => (truth, Times(0, one), [one]),
            _ => (truth, Times(0, pair), pair),
        };
        (_kind, _final) = (kind, kind == "restored" ? truth : after);

        double[][] x = [.. truth.Graph.Nodes.Select(_ => random.Gaussians(1000 + Rows, 1))];
        (double[][] y, double[][] changed) = (before.Predict(x), after.Predict(x));
        double noise = Math.Sqrt(y.Average(node => node.Average(value => value * value)) / 1000);
        foreach ((double[] node, double[] later) in y.Zip(changed))
        {
            later.AsSpan((1000 + first)..(1000 + (kind == "restored" ? back : Rows))).CopyTo(node.AsSpan(1000 + first));
            Simd.AddScaled(node, noise, random.Gaussians(node.Length, 1));
        }

        var past = Problem.FromPairs(
            truth.Graph,
            [.. x.Select(node => node[..1000])],
            [.. y.Select(node => node[..1000])]
        );
        var options = new FitOptions
        {
            Order = truth.Order,
            Shift = truth.Shift,
            Checks = false,
            InitialWeights = before.Weights,
            Starts = [StartKind.Given],
        };
        Watch = new NetworkWatch(
            Identification.FitAsync(past, options, new DirectEngine()).Result.Model,
            new SimulatedEngine()
        );
        Scale = before.Weights.Average();
        StreamRow Row(int t) => new([.. x.Select(node => node[1000 + t])], [.. y.Select(node => node[1000 + t])]);
        IEnumerable<StreamRow> rows = Enumerable
            .Range(0, Rows)
            .Select(t => Row(kind == "frozen" && t > first && t < first + 400 ? first : t));
        Alarms = Watch.AlarmsAsync(rows.ToAsyncEnumerable()).ToArrayAsync().AsTask().Result;
        Description =
            $"N={shape.Nodes} K={truth.Order} {string.Join(", ", _changed.Select(truth.NameOf))} from row {first + 1}";
        Size = edge => Math.Max(truth.Weights[edge], _final.Weights[edge]);
    }

    public NetworkWatch Watch { get; }

    public WatchAlarm[] Alarms { get; }

    /// <summary>The true alarms and no others, with each weight within 10% at the end.</summary>
    public bool IsExact =>
        Alarms
            .Select(alarm => $"'{alarm.Source}'-'{alarm.Target}'")
            .Order()
            .SequenceEqual(_changed.Select(_final.NameOf).Order())
        && _changed.All(edge => Math.Abs(Scale * Watch.Model.Weights[edge] - _final.Weights[edge]) < 0.1 * Size(edge))
        && (_kind != "frozen" || Watch.Warnings.Count > 0);

    /// <summary>No alarm is false, and a warning says that the model does not fit.</summary>
    public bool IsWarned =>
        Watch.Warnings.Any(warning => warning.Contains(" fit", StringComparison.Ordinal))
        && Alarms.Length <= _changed.Length
        && Alarms.All(alarm => _changed.Select(_final.NameOf).Contains($"'{alarm.Source}'-'{alarm.Target}'"));

    private double Scale { get; }

    private string Description { get; }

    private Func<int, double> Size { get; }

    public override string ToString()
    {
        string Told(WatchAlarm alarm) =>
            $"{alarm.Row} {alarm.Source}-{alarm.Target} {alarm.Before:0.00} to {alarm.After:0.00}";
        string Ended(int edge) => $"{Watch.Model.Weights[edge]:0.00} for {_final.Weights[edge] / Scale:0.00}";
        return $"{Description}: {string.Join("; ", Alarms.Select(Told))} | "
            + $"{string.Join(' ', _changed.Select(Ended))} | "
            + string.Join(' ', Watch.Warnings);
    }
}
