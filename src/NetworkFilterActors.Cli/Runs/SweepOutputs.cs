using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>Writes the tidy table and the report of a scenario with several runs.</summary>
internal static class SweepOutputs
{
    private static readonly (string Name, Func<RunSummary, double?> Value)[] Measures =
    [
        ("order", run => run.Order),
        ("nmse", run => run.Nmse),
        ("holdout_nmse", run => run.Holdout?.Model),
        ("spearman", run => run.Truth?.Spearman),
        ("weight_error", run => run.Truth?.WeightError),
        ("iterations", run => run.Iterations),
        ("messages", run => run.Traffic.Messages),
        ("bytes", run => run.Traffic.Bytes),
        ("rounds", run => run.Traffic.Rounds),
        ("virtual_seconds", run => run.VirtualSeconds),
        ("seconds", run => run.Seconds),
        ("dropped", run => run.Faults.Dropped),
        ("duplicated", run => run.Faults.Duplicated),
        ("crashes", run => run.Faults.Crashes),
    ];

    public static void Write(string folder, Scenario scenario, SweepRun[] runs)
    {
        static IEnumerable<string> Row(SweepRun run) =>
            [
                Csv.Text(run.Case),
                .. run.Values.Select(Csv.Text),
                $"{run.Seed}",
                run.Summary is null ? "unfinished" : DisplayText.Word(run.Summary.StopReason),
                run.Summary is null ? "" : DisplayText.Word(run.Summary.Shift),
                .. Measures.Select(measure =>
                    SweepTable.Values([run], measure.Value) is [var value] ? Csv.Number(value) : ""
                ),
                run.Folder,
            ];
        Csv.Write(
            Path.Combine(folder, OutputFolder.Results),
            [
                "case",
                .. scenario.SweptKeys,
                "run_seed",
                "stop_reason",
                "shift",
                .. Measures.Select(measure => measure.Name),
                "folder",
            ],
            runs.Select(Row)
        );
        RunOutputs.WriteReport(
            folder,
            new SweepReport(scenario.SweptKeys, runs).Build(scenario.Base.Name, scenario.Description, run =>
                RunOutputs.ReadDetails(Path.Combine(folder, run.Folder)).Trace
            )
        );
    }
}
