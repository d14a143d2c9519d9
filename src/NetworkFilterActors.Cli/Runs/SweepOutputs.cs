using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>Writes the tidy table and the report of a scenario with several runs.</summary>
internal static class SweepOutputs
{
    public static void Write(string folder, Scenario scenario, SweepRun[] runs)
    {
        Table table = Tidy(scenario.SweptKeys, runs);
        Csv.Write(
            Path.Combine(folder, OutputFolder.Results),
            table.Header,
            table.Rows.Select(row => row.Select(Csv.Text))
        );

        OutputFile.WriteText(Path.Combine(folder, OutputFolder.ResultsInLatex), text =>
            text.Write(LatexTable.Of(scenario.SweptKeys, runs))
        );

        IReadOnlyList<IterationRecord> TraceOf(SweepRun run) =>
            run.Summary is null
                ? TraceFile.Read(Path.Combine(folder, run.Folder))
                : RunOutputs.ReadDetails(Path.Combine(folder, run.Folder)).Trace;
        WriteCurves(folder, scenario.SweptKeys, runs, TraceOf);
        var report = new SweepReport(scenario.SweptKeys, runs);
        RunOutputs.WriteReport(folder, report.Build(scenario.Base.Name, scenario.Description, TraceOf));
    }

    private static void WriteCurves(
        string folder,
        string[] keys,
        SweepRun[] runs,
        Func<SweepRun, IReadOnlyList<IterationRecord>> traceOf
    )
    {
        string[] metrics = MetricColumns.In(runs);
        string[] Cells(SweepRun run, IterationRecord row) =>
            [
                .. run.Values.Prepend(run.Case).Select(Csv.Text),
                $"{run.Seed}",
                Csv.Text(run.MethodName),
                $"{row.Messages}",
                $"{row.Bytes}",
                $"{row.Round}",
                Csv.Optional(row.Seconds),
                Csv.Optional(row.Joules),
                TraceFile.Score(row.Nmse),
                Csv.Optional(row.WeightError),
                Csv.Optional(row.Disagreement),
                $"{row.Iteration}",
                .. metrics.Select(name => Csv.Optional(row.MetricOf(name))),
            ];
        Csv.Write(
            Path.Combine(folder, OutputFolder.Curves),
            [
                "case",
                .. keys,
                .. "run_seed method messages bytes round seconds joules nmse weight_error disagreement".Split(' '),
                "iteration",
                .. metrics.Select(MetricColumns.Heading),
            ],
            runs.SelectMany(run => Curve.Of(run.Method, traceOf(run)), Cells)
        );
    }

    private static Table Tidy(string[] keys, SweepRun[] runs) =>
        Table.Of(
            runs,
            [
                new("case", run => run.Case),
                .. SweepTable.SweptColumns<SweepRun>(keys, run => run),
                new("run_seed", run => $"{run.Seed}"),
                new("stop_reason", run => run.Summary is not null ? DisplayText.Word(run.Summary.StopReason)
                    : run.Failure?.IsOfProgram == true ? "failed"
                    : "unfinished"),
                new("shift", run => run.Summary is null ? "" : DisplayText.Word(run.Summary.Shift)),
                Measure("order", run => run.Order),
                Measure("nmse", run => run.Nmse),
                Measure("holdout_nmse", run => run.Holdout?.Model),
                Measure("spearman", run => run.Truth?.Spearman),
                Measure("weight_error", run => run.Truth?.WeightError),
                Measure("iterations", run => run.Iterations),
                Measure("messages", run => run.Traffic.Messages),
                Measure("bytes", run => run.Traffic.Bytes),
                Measure("rounds", run => run.Traffic.Rounds),
                Measure("virtual_seconds", run => run.VirtualSeconds),
                Measure("seconds", run => run.Seconds),
                Measure("dropped", run => run.Faults.Dropped),
                Measure("duplicated", run => run.Faults.Duplicated),
                Measure("crashes", run => run.Faults.Crashes),
                new("folder", run => run.Folder),
                new("verdict", run => run.Summary is null ? "" : DisplayText.Word(run.Summary.Verdict)),
                new("passes", run => run.Summary is null ? "" : DisplayText.Word(run.Summary.Passes)),
                Measure("setup_bytes", run => run.Traffic.SetupBytes),
                Measure("busiest_node_bytes", run => run.Traffic.BusiestNodeBytes),
                Measure("collect_bytes", run => run.Traffic.CollectBytes),
                Measure("collect_busiest_node_bytes", run => run.Traffic.CollectBusiestNodeBytes),
                Measure("disagreement", run => run.Disagreement),
                Measure("frames", run => run.Traffic.Frames),
                Measure("joules", run => run.Traffic.Joules),
                Measure("busiest_node_joules", run => run.Traffic.BusiestNodeJoules),
                Measure("collect_joules", run => run.Traffic.CollectJoules),
                Measure("collect_busiest_node_joules", run => run.Traffic.CollectBusiestNodeJoules),
                new("failure", run => DisplayText.Printable(run.Failure?.Cause ?? "")),
                .. MetricColumns
                    .In(runs)
                    .Select(name => Measure(MetricColumns.Heading(name), run => run.MetricOf(name))),
            ]
        );

    private static Column<SweepRun> Measure(string name, Func<RunSummary, double?> measure) =>
        new(name, run => SweepTable.Values([run], measure) is [var value] ? Csv.Number(value) : "");
}
