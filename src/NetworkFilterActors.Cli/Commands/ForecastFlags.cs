using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Times;
using NetworkFilterActors.Prediction;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>The flags of predict that concern a series.</summary>
internal sealed class ForecastFlags(CommandBuilder command)
{
    private readonly Func<Assignment?> _horizon = command.Value(
        "--horizon",
        "H",
        "For a series: row t is the forecast for row t + H. Default 1."
    );
    private readonly Func<Assignment?> _quantile = command.Value(
        "--quantile",
        "Q",
        "For a series: this quantile, such as 0.95, in place of the mean."
    );
    private readonly Func<Assignment?> _firstRow = command.Value(
        "--first-row",
        "N",
        "For a season or a trend: how many rows after the first training row the input begins. Default: "
            + "as its times show, or 0."
    );

    private readonly Func<string[]> _drives = command.Paths(
        "--drive",
        "FILE",
        "For a driven series: an outside input, from the input's first row to the last step ahead. Give "
            + "it once for each."
    );

    public double[][] Apply(
        FilterModel model,
        double[][] inputs,
        SignalSet signals,
        bool fillsGaps,
        ReadOptions options
    )
    {
        long firstRow = _firstRow()?.Whole() ?? FirstRow(model, signals);
        Drive[] drives = Array.ConvertAll(_drives(), file =>
            DriveFile.Read(file, model.Graph.Nodes, signals with { Values = inputs }, options)
        );
        model = model.DrivenBy(drives, firstRow);
        int needed = inputs[0].Length + (_horizon()?.Whole() ?? 1) - 1;
        signals.Findings.Warnings.AddRange(
            drives
                .Where(drive => drive.Rows < needed)
                .Select(drive =>
                    $"The drive '{drive.Name}' has {drive.Rows} of the {needed} rows that the forecasts "
                    + "need, so the last ones are empty."
                )
        );
        inputs = fillsGaps ? model.FillGaps(inputs, firstRow) : inputs;
        signals.Findings.Warnings.AddRange(ForecastDoubts.OfModel(model, _horizon()?.Whole() ?? 1));
        bool isForecast = model.Offsets is not null || (_horizon() ?? _quantile()) is not null;
        return isForecast
            ? model.Forecast(inputs, _horizon()?.Whole() ?? 1, _quantile()?.Number(), firstRow)
            : model.Predict(inputs);
    }

    private static long FirstRow(FilterModel model, SignalSet signals)
    {
        if (!model.FollowsTime)
        {
            return 0;
        }

        if (model.Clock is { } clock && SeriesCalendar.FirstRow(clock, signals.Times) is { } row)
        {
            return row;
        }

        bool lacksTimes = model.Clock is not null || signals.Times is not null;
        (lacksTimes ? signals.Findings.Warnings : signals.Findings.Notes).Add(
            "No times place the input in the model's season or trend, so its first row is taken to be in step "
                + "with the first "
                + "training row. If it is not, give --first-row."
        );
        return 0;
    }
}
