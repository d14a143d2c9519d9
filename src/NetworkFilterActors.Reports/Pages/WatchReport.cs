using NetworkFilterActors.Graphs;
using NetworkFilterActors.Reports.Plots;
using NetworkFilterActors.Streams;
using OxyPlot;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The report of a watch: the alarms first, then where and when they were.</summary>
internal sealed class WatchReport(
    FilterModel model,
    WatchSummary watch,
    IReadOnlyList<WeightSnapshot> history,
    double[][]? positions
)
{
    private const int MostNamedEdges = 8;
    private const int MostOtherEdges = 60;

    /// <param name="fitReport">The way from this page to that of the model's fit, if there is one.</param>
    public Page Build(string? fitReport = null)
    {
        var page = new Page($"A watch of {watch.Nodes:N0} nodes");
        VerdictKind look =
            watch.FitsModel == true && watch.Alarms.Count == 0 ? VerdictKind.Holds
            : watch.Alarms.Count > 0 ? VerdictKind.Doubtful
            : VerdictKind.Unknown;
        page.Verdict(look, watch.Headline(), string.Join(' ', watch.Facts()));
        page.Paragraphs(watch.Warnings.Take(20), "warning");
        if (fitReport is not null)
        {
            page.Link("The fit of the model", fitReport);
        }

        page.Section("The alarms");
        page.Add(WeightsOverTime());
        page.Add(OnTheGraph());
        page.Add(
            watch.Alarms.Count < watch.EdgeAlarms + watch.SensorAlarms
                ? "The latest alarms; alarms.csv has all"
                : "The alarms",
            AlarmTable(),
            wide: true
        );
        if (watch.Traffic.CollectBytes > 0)
        {
            page.Section("The network");
            page.Add(NetworkPlots.AgainstCollecting(watch.Traffic));
        }

        return page;
    }

    private int EdgeOf(WatchAlarm alarm, Dictionary<string, int> nodes) =>
        model.Graph.IndexOfLink(model.Shift, nodes[alarm.Source], nodes[alarm.Target!]);

    private int[] AlarmedEdges()
    {
        Dictionary<string, int> nodes = model.Graph.Nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        return
        [
            .. watch
                .Alarms.Where(alarm => alarm.Kind == AlarmKind.Edge)
                .Reverse()
                .Select(alarm => EdgeOf(alarm, nodes))
                .Distinct(),
        ];
    }

    private Figure WeightsOverTime()
    {
        IEnumerable<(double, double)> Course(int edge) =>
            history
                .Select(snapshot => ((double)snapshot.Row, (double)snapshot.Weights[edge]))
                .Append((watch.Rows, model.Weights[edge]));
        int[] byInterest =
        [
            .. AlarmedEdges()
                .Union(
                    Enumerable
                        .Range(0, model.Edges.Count)
                        .OrderByDescending(edge => Math.Abs(model.Weights[edge] - history[0].Weights[edge]))
                )
                .Take(MostOtherEdges),
        ];
        int named = Math.Clamp(AlarmedEdges().Length, 3, MostNamedEdges);
        Chart chart = new Chart("The weights over time").Rows(first: 1, times: null).Y("weight");
        chart.Line(
            byInterest.Skip(named).SelectMany(edge => Course(edge).Append((double.NaN, double.NaN))),
            OxyColor.FromAColor(90, Palette.Baseline),
            thickness: 0.6
        );
        foreach ((int index, int edge) in byInterest.Take(named).Index())
        {
            (int source, int target) = model.Edges[edge];
            chart.Line(
                Course(edge),
                Palette.Kind(index),
                $"{Chart.Label(model.Graph.Nodes[source], 8)} - {Chart.Label(model.Graph.Nodes[target], 8)}"
            );
        }

        foreach (WatchAlarm alarm in watch.Alarms.TakeLast(200))
        {
            chart.Divide(alarm.Row, Palette.Fault, alarm.Kind == AlarmKind.Edge ? LineStyle.Solid : LineStyle.Dash);
        }

        return chart.Draw(
            "weights-over-time",
            $"The {byInterest.Length} edges that had alarms or moved most. An upright line is an alarm: "
                + "solid for an edge, dashed for a sensor.",
            480
        );
    }

    private Figure OnTheGraph()
    {
        var plots = new GraphPlots(new ShownGraph(new Topology(model.Graph), model, positions));
        return plots.Alarms(
            model,
            AlarmedEdges(),
            [.. watch.Alarms.Where(alarm => alarm.Kind == AlarmKind.Sensor).Select(alarm => alarm.Source)]
        );
    }

    private Table AlarmTable()
    {
        string Recovery(WatchAlarm alarm) =>
            watch
                .FailedSensors.FirstOrDefault(outage =>
                    outage.Node == alarm.Source && outage.FailedRow == alarm.SinceRow
                )
                ?.RecoveredRow
                is { } row
                ? $"recovered by row {row}"
                : "still left out";
        return Table.Of(
            watch.Alarms,
            new("row", alarm => $"{alarm.Row}"),
            watch.Alarms.Any(alarm => alarm.Time is not null) ? new("time", alarm => alarm.Time ?? "") : null,
            new("what", alarm =>
                alarm.Kind == AlarmKind.Edge ? $"edge {alarm.Source} - {alarm.Target}" : $"sensor {alarm.Source}"
            ),
            new("since row", alarm => $"{alarm.SinceRow}"),
            new("before", alarm => DisplayText.Number(alarm.Before)),
            new("after", alarm => alarm.Kind == AlarmKind.Edge ? DisplayText.Number(alarm.After) : Recovery(alarm))
        );
    }
}
