using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Prediction;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// What a fitted series gives beyond its model: the steps after its last row, and excerpts for the report.
/// </summary>
internal sealed class SeriesOutputs
{
    /// <summary>An excerpt is shortened to make room for more nodes, but only so far.</summary>
    private const int LongestExcerpt = 150;
    private const int ShortestExcerpt = 40;

    /// <summary>The report's excerpts hold at most about this many rows in all.</summary>
    private const int MostExcerptRows = 45_000;

    private readonly RunInputs _inputs;
    private readonly FitResult _result;
    private readonly int _first;
    private readonly double[][] _predicted;

    private readonly ForecastStep[] _ahead;

    public SeriesOutputs(RunInputs inputs, FitResult result)
    {
        _inputs = inputs;
        _result = result;
        _first = Math.Max(1, Rows - ExcerptRows);
        int from = Math.Max(0, _first - Model.Memory);
        double[][] recent = Model.FillGaps([.. inputs.Problem.Inputs.Select(series => series[from..])], from);
        _predicted = Array.ConvertAll(Model.Forecast(recent, firstRow: from), node => node[(_first - 1 - from)..^1]);

        _ahead = inputs.Options.Horizon is { } horizon ? [.. StepsAhead(recent, from).Take(horizon)] : [];
    }

    /// <summary>
    /// The nodes of median and of highest error, and then as many others as the report has room for, the worst
    /// first.
    /// </summary>
    public SeriesExcerpt[] Excerpts
    {
        get
        {
            int[] byError = [.. Observed.OrderByDescending(node => _result.NodeErrors[node])];
            int median = byError[byError.Length / 2];
            IEnumerable<int> others = byError
                .Skip(1)
                .Except([median])
                .Take(MostExcerptRows / (ExcerptRows + 2 * _ahead.Length));
            return
            [
                Excerpt(median, "median error"),
                Excerpt(byError[0], "highest error"),
                .. others.Select(node => Excerpt(node, "")),
            ];
        }
    }

    /// <summary>The times of the excerpts' rows and of the steps after them; null without a calendar.</summary>
    public string[]? Times =>
        _inputs.Calendar is { } calendar
            ? [.. Enumerable.Range(_first + 1 - Rows, Rows - _first + _ahead.Length).Select(calendar.After)]
            : null;

    private int ExcerptRows =>
        Math.Clamp(
            MostExcerptRows / Model.Graph.Nodes.Count - 2 * (_inputs.Options.Horizon ?? 0),
            ShortestExcerpt,
            LongestExcerpt
        );

    private FilterModel Model => _result.Model;

    private IEnumerable<int> Observed => Enumerable.Range(0, _predicted.Length).Except(Model.Errors?.Unobserved ?? []);

    private int Rows => _inputs.Problem.Rows;

    public void WriteForecast(string folder)
    {
        if (_ahead.Length == 0)
        {
            return;
        }

        IEnumerable<string[]> Lines(ForecastStep step) =>
            Observed.Select(
                string[] (node) =>
                    [
                        $"{step.Number}",
                        Csv.Text(_inputs.Calendar?.After(step.Number) ?? $"{Rows + step.Number}"),
                        Csv.Text(Model.Graph.Nodes[node]),
                        Csv.Number(step.Mean[node]),
                        Csv.Number(step.Low[node]),
                        Csv.Number(step.High[node]),
                    ]
            );
        Csv.Write(
            Path.Combine(folder, OutputFolder.Forecast),
            ["step", "time", "node", "forecast", "low", "high"],
            _ahead.SelectMany(Lines)
        );
    }

    /// <summary>The steps after the last of the recent rows, which begin at some row of the series.</summary>
    private IEnumerable<ForecastStep> StepsAhead(double[][] recent, int from)
    {
        static double[] Last(double[][] values) => Array.ConvertAll(values, node => node[^1]);
        int latest = Math.Max(from, Rows - Model.Memory);
        var predictor = new Predictor(Model, Array.ConvertAll(recent, series => series[(latest - from)..]), latest);
        var quantiles = new Quantiles(Model, recent, from)
        {
            Silences =
            [
                .. _inputs.Problem.Inputs.Select(series => Rows - 1 - Array.FindLastIndex(series, double.IsFinite)),
            ],
        };
        return predictor
            .Steps()
            .Select(
                (means, index) =>
                    new ForecastStep(
                        index + 1,
                        Last(means),
                        Last(quantiles.Of(means, index + 1, Quantiles.Low)),
                        Last(quantiles.Of(means, index + 1, Quantiles.High))
                    )
            );
    }

    private SeriesExcerpt Excerpt(int node, string why) =>
        new(Model.Graph.Nodes[node], why, _first + 1, _inputs.Problem.Inputs[node][_first..], _predicted[node])
        {
            Ahead = [.. _ahead.Select(step => new[] { step.Mean[node], step.Low[node], step.High[node] })],
        };

    private sealed record ForecastStep(int Number, double[] Mean, double[] Low, double[] High);
}
