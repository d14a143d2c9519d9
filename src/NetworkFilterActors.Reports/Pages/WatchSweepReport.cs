namespace NetworkFilterActors.Reports.Pages;

/// <summary>One watch among several.</summary>
/// <param name="Run">Its place in the scenario.</param>
/// <param name="Summary">Its result, or null if it could not finish.</param>
internal sealed record SweptWatch(SweepRun Run, WatchSummary? Summary)
{
    /// <summary>The rows from a generated change to the first alarm, if that names what changed.</summary>
    public long? Delay =>
        Summary is { Truth: { } truth, Alarms: [var first, ..] }
        && first.Row >= truth.Row
        && new[] { truth.Source, truth.Target }.Order().SequenceEqual(new[] { first.Source, first.Target }.Order())
            ? first.Row - truth.Row
            : null;
}

/// <summary>The tables and the report of a scenario with several watches.</summary>
internal sealed class WatchSweepReport(IReadOnlyList<string> keys, IReadOnlyList<SweptWatch> watches)
{
    /// <summary>For results.csv.</summary>
    public Table Tidy =>
        Table.Of(
            watches,
            [
                new("case", watch => watch.Run.Case),
                .. SweepTable.SweptColumns<SweptWatch>(keys, watch => watch.Run),
                new("run_seed", watch => $"{watch.Run.Seed}"),
                Measure("rows", watch => watch.Rows),
                Measure("edge_alarms", watch => watch.EdgeAlarms),
                Measure("sensor_alarms", watch => watch.SensorAlarms),
                new("delay_rows", watch => $"{watch.Delay}"),
                Measure("messages", watch => watch.Traffic.Messages),
                Measure("bytes", watch => watch.Traffic.Bytes),
                Measure("collect_bytes", watch => watch.Traffic.CollectBytes),
                Measure("joules", watch => watch.Traffic.Joules),
                Measure("virtual_seconds", watch => watch.VirtualSeconds),
                Measure("dropped", watch => watch.Faults.Dropped),
                Measure("crashes", watch => watch.Faults.Crashes),
                new("folder", watch => watch.Run.Folder),
                new("failure", watch => DisplayText.Printable(watch.Run.Failure?.Cause ?? "")),
            ]
        );

    /// <summary>For people.</summary>
    public Table Brief =>
        Table.Of(
            watches,
            [
                new("run", watch => watch.Run.Title),
                Shown("edge alarms", watch => $"{watch.EdgeAlarms:N0}"),
                Shown("sensor alarms", watch => $"{watch.SensorAlarms:N0}"),
                watches.Any(watch => watch.Summary?.Truth?.Source is not null)
                    ? new("change named after", watch => watch.Delay is { } rows ? Plural.Of(rows, "row") : "-")
                    : null,
                Shown("bytes", watch => DisplayText.Bytes(watch.Traffic.Bytes)),
                Shown("lost", watch => $"{watch.Faults.Dropped:N0}"),
            ]
        );

    public Page Report(string name, string description)
    {
        SweepRun[] unfinished = [.. watches.Where(watch => watch.Summary is null).Select(watch => watch.Run)];
        Page page = SweepReport.Opening(name, description, [.. watches.Select(watch => watch.Run)], unfinished, Brief);
        page.Section("The watches");
        foreach (SweptWatch watch in watches.Where(watch => watch.Summary is not null))
        {
            page.Link(watch.Run.Title, $"{watch.Run.Folder}/report.html");
        }

        return page;
    }

    private static Column<SweptWatch> Measure(string name, Func<WatchSummary, double?> measure) =>
        new(name, watch => watch.Summary is null ? "" : $"{measure(watch.Summary):R}");

    private static Column<SweptWatch> Shown(string heading, Func<WatchSummary, string> show) =>
        new(heading, watch => watch.Summary is null ? "-" : show(watch.Summary));
}
