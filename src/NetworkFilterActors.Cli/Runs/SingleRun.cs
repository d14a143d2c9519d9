using System.Diagnostics;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>One fit into one folder, from its checkpoint if it has one.</summary>
internal sealed class SingleRun(RunSettings settings, string folder, string label, Shell shell)
{
    /// <summary>Null for a node program, whose state is its own. It begins again when it is resumed.</summary>
    private readonly Checkpoints? _checkpoints = settings.Fit.IsLeaderless ? null : new(folder);

    /// <summary>Which run of a scenario it is, if there are several.</summary>
    public string? Case { get; init; }

    /// <summary>
    /// The result of a run that has finished. The summary is written last, so it vouches for the other files.
    /// </summary>
    public static RunSummary? Finished(string folder) =>
        Path.Combine(folder, OutputFolder.Summary) is var path && File.Exists(path)
            ? JsonFiles.Read(path, JsonFiles.Default.RunSummary)
            : null;

    /// <param name="announce">Shows the result, before the notes and warnings on it.</param>
    public RunSummary Run(Action<RunSummary>? announce)
    {
        using var progress = new ProgressLine(shell.Screen, label);
        RunInputs inputs = RunInputs.Of(settings);
        Tell(inputs.Notes, inputs.Warnings);
        Directory.CreateDirectory(folder);
        SolverState solverState = EarlierRelease.Check(
            _checkpoints?.Load(shell.Screen.Log) ?? new SolverState(),
            inputs,
            shell
        );
        int resumed = solverState.Trace.Count;
        shell.Screen.Log.Information(
            "{Label:l}Fitting {Nodes} nodes and {Edges} edges on the {Engine:l} engine{Resumed:l}",
            label,
            inputs.Problem.Graph.Nodes.Count,
            inputs.Problem.Graph.Edges.Count,
            DisplayText.Word(settings.Engine),
            resumed > 0 ? $", after {resumed} finished iterations" : ""
        );

        var timer = Stopwatch.StartNew();
        FitResult result = Fit(inputs, solverState, progress);
        double seconds = timer.Elapsed.TotalSeconds;
        progress.Phase = () => "writing the results";

        SeriesOutputs? series =
            inputs.Problem.IsSeries && result.Program?.IsFilter != false ? new SeriesOutputs(inputs, result) : null;

        series?.WriteForecast(folder);
        RunOutputs.WriteOutliers(folder, result, inputs.Times);
        if (result.Program is { } program)
        {
            RunOutputs.WriteEstimates(folder, program);
        }

        (RunSummary summary, RunDetails details) = RunOutputs.Describe(settings, inputs, result, series);
        summary = RunOutputs.Write(
            folder,
            result.Model,
            summary with
            {
                Seconds = seconds,
                ResumedIterations = resumed,
            },
            details with
            {
                Case = Case,
            }
        );
        _checkpoints?.Delete();

        progress.Dispose();
        announce?.Invoke(summary);
        Tell(result.Notes, result.Warnings);
        return summary;
    }

    private void Tell(IEnumerable<string> notes, IEnumerable<string> warnings)
    {
        if (settings.PrintsWarnings)
        {
            shell.Screen.Tell(notes.Select(note => label + note), warnings.Select(warning => label + warning));
        }
    }

    private FitResult Fit(RunInputs inputs, SolverState solverState, ProgressLine progress)
    {
        using var trace = new TraceFile(folder, solverState.Trace);
        using TextWriter? events = settings.LogsEvents
            ? new StreamWriter(Path.Combine(folder, OutputFolder.Events), append: true, OutputFile.Utf8)
            : null;
        ProgramText? program = settings.Fit.Method == FitMethod.Program ? settings.Program : null;
        using TextWriter? log = program is { IsAssembly: false }
            ? new StreamWriter(Path.Combine(folder, OutputFolder.ProgramLog), append: false, OutputFile.Utf8)
            : null;
        UserProgram? loaded = program?.Load(log);
        progress.Phase = () => solverState.Phase;
        progress.IsPaused = () => loaded?.IsPaused == true;

        solverState.Changed += iteration =>
        {
            // The checkpoint comes first, so that a line in the trace is an iteration that will not be done again.
            _checkpoints?.SaveIfAffordable(solverState);
            if (iteration is { } row)
            {
                trace.Add(row);
                progress.Note(row);
            }
        };
        try
        {
            return Identification.Fit(
                inputs.Problem,
                inputs.Options with
                {
                    RecordsReplay = settings.Engine != EngineKind.Direct,
                    Program = loaded,
                },
                settings.CreateEngine(events, inputs.Links, shell.Screen.Log),
                solverState,
                shell.Cancellation
            );
        }
        catch (Exception stop) when (stop is RunInterruptedException or OperationCanceledException)
        {
            _checkpoints?.Save(solverState);
            throw;
        }
    }
}
