using MathNet.Numerics.Statistics;
using OxyPlot;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>The runs of one method or setting, on several seeds.</summary>
internal sealed record Contender(string Name, RunSummary[] Runs, IterationRecord[][] Curves);

/// <summary>Error against what it has cost, for each of a sweep's contenders.</summary>
/// <param name="contenders">One curve each.</param>
/// <param name="measure">What is drawn.</param>
/// <param name="panel">Which of several sets of curves they are, and its number; null for the only one.</param>
internal sealed class CurvePlots(Contender[] contenders, Measure measure, (string Title, int Number)? panel = null)
{
    private const int PointsPerCurve = 80;

    private static readonly Cost[] Costs =
    [
        new("bytes", "megabytes", row => row.Bytes / 1e6) { OfCollecting = traffic => traffic.CollectBytes / 1e6 },
        new("rounds", "rounds", row => row.Round)
        {
            Remark = " A coordinator's round is a whole pass; without one it is a single exchange.",
        },
        new("time", "seconds", row => row.Seconds),
        new("energy", "joules", row => row.Joules) { OfCollecting = traffic => traffic.CollectJoules },
    ];

    private readonly bool _isLog = Measure.SuitsLog(
        contenders
            .SelectMany(contender => contender.Curves)
            .SelectMany(curve => curve)
            .Select(measure.Of)
            .OfType<double>()
    );

    private bool IsError => measure.Name == "error";

    public IEnumerable<Figure> All() => Costs.Select(Draw).OfType<Figure>();

    /// <summary>
    /// At points evenly spaced on a log scale, from where every seed has an estimate. A run that has ended keeps its
    /// last.
    /// </summary>
    public static (double Cost, double[] Errors)[] Spread((double Cost, double Error)[][] curves)
    {
        (double first, double last) = (curves.Max(curve => curve[0].Cost), curves.Max(curve => curve[^1].Cost));
        IEnumerable<double> costs = Enumerable
            .Range(0, PointsPerCurve)
            .Select(i => Math.Clamp(first * Math.Pow(last / first, (double)i / PointsPerCurve), first, last));
        return
        [
            .. costs
                .Append(last)
                .Distinct()
                .Select(cost =>
                    (cost, Array.ConvertAll(curves, curve => Array.FindLast(curve, point => point.Cost <= cost).Error))
                ),
        ];
    }

    private double ErrorOf(IterationRecord row) =>
        measure.Of(row) is not { } value ? double.NaN
        : _isLog ? Chart.Positive(value)
        : value;

    private Figure? Draw(Cost cost)
    {
        var lines = contenders
            .Select((contender, index) => (Contender: contender, Index: index, Points: SpreadOf(contender, cost)))
            .Where(line => line.Points.Length > 0)
            .ToArray();
        if (lines.Length == 0)
        {
            return null;
        }

        string title = $"{(IsError ? "Error" : measure.Title)} against {cost.Name}";
        Chart chart = new Chart(panel is { } own ? $"{title}: {own.Title}" : title).LogX(cost.Unit);
        chart = _isLog
            ? chart.LogY(measure.Title, lines.SelectMany(line => line.Points).SelectMany(point => point.Errors))
            : chart.Y(measure.Title);
        foreach (var (contender, index, points) in lines)
        {
            OxyColor colour = Palette.Kind(index);
            IEnumerable<(double, double)> Along(Func<double[], double> pick) =>
                points.Select(point => (point.Cost, pick(point.Errors)));
            chart.Band(Along(Enumerable.Min), Along(Enumerable.Max), colour);
            chart.Line(
                Along(errors => errors.Median()),
                colour,
                Chart.Label(contender.Name, most: 24),
                thickness: 2,
                style: Palette.Dash(index)
            );
        }

        (double, double)[] marks =
        [
            .. lines
                .GroupBy(line =>
                    line.Contender.Runs.Select(run => cost.OfCollecting?.Invoke(run.Traffic) ?? 0).Median()
                )
                .Where(sameData => sameData.Key > 0 && IsError)
                .Select(sameData => (sameData.Key, sameData.Min(line => line.Points[^1].Errors.Median()))),
        ];
        string collecting =
            marks.Length > 0
                ? " The dot is the cost of collecting the data, at the lowest error that any method reached on it."
                : "";
        return (marks.Length > 0 ? chart.Dots(marks, OxyColors.Black, size: 5, "collecting") : chart).Draw(
            $"{measure.Name}-by-{cost.Name}{(panel is null ? "" : $"-{panel.Value.Number}")}",
            "Each line is a median over the seeds, and its band runs from the lowest to the "
                + $"highest. It ends where the run does, checks included.{collecting}{cost.Remark}"
        );
    }

    private (double Cost, double[] Errors)[] SpreadOf(Contender contender, Cost cost)
    {
        (double Cost, double Error)[] PointsOf(IterationRecord[] curve) =>
            [
                .. curve
                    .Where(row => cost.Of(row) > 0 && double.IsFinite(ErrorOf(row)))
                    .Select(row => (cost.Of(row)!.Value, ErrorOf(row))),
            ];
        return contender.Curves.Select(PointsOf).Where(points => points.Length > 0).ToArray() is [_, ..] curves
            ? Spread(curves)
            : [];
    }

    private sealed record Cost(string Name, string Unit, Func<IterationRecord, double?> Of)
    {
        public Func<Traffic, double?>? OfCollecting { get; init; }

        public string Remark { get; init; } = "";
    }
}
