using System.Diagnostics;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Solvers;
using Serilog;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>One fit into one folder, from its checkpoint if it has one.</summary>
internal sealed class SingleRun(RunSettings settings, string folder, string label)
{
    private readonly Checkpoints _checkpoints = new(folder);

    /// <summary>
    /// The result of a run that has finished. The summary is written last, so it vouches for the other files.
    /// </summary>
    public static RunSummary? Finished(string folder) =>
        Path.Combine(folder, OutputFolder.Summary) is var path && File.Exists(path)
            ? JsonFiles.Read(path, JsonFiles.Default.RunSummary)
            : null;

    public RunSummary Run(CancellationToken cancellation)
    {
        RunInputs inputs = RunInputs.Of(settings);
        Logging.Tell(inputs.Notes, inputs.Warnings);
        Directory.CreateDirectory(folder);
        SolverState solverState = EarlierRelease.Check(_checkpoints.Load(), inputs, cancellation);
        int resumed = solverState.Trace.Count;
        Log.Information(
            "{Label:l}Fitting {Nodes} nodes and {Edges} edges on the {Engine:l} engine{Resumed:l}",
            label,
            inputs.Problem.Graph.Nodes.Count,
            inputs.Problem.Graph.Edges.Count,
            DisplayText.Word(settings.Engine),
            resumed > 0 ? $", after {resumed} finished iterations" : ""
        );

        var watch = Stopwatch.StartNew();
        FitResult result = Fit(inputs, solverState, cancellation);
        double seconds = watch.Elapsed.TotalSeconds;
        result.Model = result.Model with { Clock = result.Model.Seasons.Count > 0 ? inputs.Calendar?.Clock : null };
        SeriesOutputs? series = inputs.Problem.IsSeries ? new SeriesOutputs(inputs, result) : null;
        result.Warnings = [.. result.Warnings, .. series?.Warnings ?? []];
        Logging.Tell(result.Notes, result.Warnings);
        series?.WriteForecast(folder);
        RunOutputs.WriteOutliers(folder, result, inputs.Times);
        (RunSummary summary, RunDetails details) = RunOutputs.Describe(settings, inputs, result, series);
        summary = RunOutputs.Write(
            folder,
            result.Model,
            summary with
            {
                Seconds = seconds,
                ResumedIterations = resumed,
            },
            details
        );
        _checkpoints.Delete();
        return summary;
    }

    private FitResult Fit(RunInputs inputs, SolverState solverState, CancellationToken cancellation)
    {
        using var trace = new StreamWriter(Path.Combine(folder, OutputFolder.Trace), append: false, OutputFile.Utf8)
        {
            NewLine = "\n",
        };
        using TextWriter? events = settings.LogsEvents
            ? new StreamWriter(Path.Combine(folder, OutputFolder.Events), append: true, OutputFile.Utf8)
            : null;
        using var progress = new ProgressLine(label);
        void Write(IterationRecord row) =>
            trace.WriteLine(
                string.Join(
                    ',',
                    Csv.Text(row.Start),
                    row.Iteration,
                    Csv.Number(row.Nmse),
                    Csv.Number(row.Cost),
                    row.Messages,
                    row.Bytes
                )
            );

        trace.WriteLine("start,iteration,nmse,cost,messages,bytes");
        solverState.Trace.ForEach(Write);
        trace.Flush();
        solverState.Changed += iteration =>
        {
            // The checkpoint comes first, so that a line in the trace is an iteration that will not be done again.
            _checkpoints.SaveIfAffordable(solverState);
            if (iteration is { } row)
            {
                Write(row);
                trace.Flush();
                progress.Show(row);
            }
        };
        try
        {
            return Identification.Fit(
                inputs.Problem,
                inputs.Options,
                settings.CreateEngine(events),
                solverState,
                cancellation
            );
        }
        catch (Exception stop) when (stop is RunInterruptedException or OperationCanceledException)
        {
            _checkpoints.Save(solverState);
            throw;
        }
    }
}
