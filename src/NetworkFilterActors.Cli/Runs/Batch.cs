using System.Diagnostics;
using System.Text.Json.Nodes;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// Takes a scenario's runs through their work and their expectations, be they fits or watches. In a sweep, a run that
/// a fault defeats or whose program fails is a result too, and the others go on. So is one whose exit code is expected.
/// </summary>
/// <param name="scenario">The scenario.</param>
/// <param name="runs">Its runs.</param>
/// <param name="folder">Its output folder.</param>
/// <param name="junit">Where to write the expectations' results, if anywhere.</param>
/// <param name="shell">Where it runs.</param>
internal abstract class Batch(Scenario scenario, List<PlannedRun> runs, string folder, string? junit, Shell shell)
{
    private readonly TestResults _results = new(scenario.Base.Name, junit);

    protected Scenario Scenario => scenario;

    protected List<PlannedRun> Runs => runs;

    protected string Folder => folder;

    protected Shell Shell => shell;

    /// <summary>Does one run into its folder, and leaves a summary.json there.</summary>
    /// <param name="index">Which run.</param>
    /// <param name="label">What its lines in the log begin with.</param>
    /// <param name="own">Its shell, whose lines keep the order of the runs.</param>
    protected abstract void RunOne(int index, string label, Shell own);

    /// <summary>Puts a finished run's checked expectations into its files.</summary>
    protected virtual void Record(int index, CheckedExpectation[] results) { }

    /// <summary>Writes and prints the table and the report of several runs.</summary>
    protected abstract void WriteSweep();

    /// <summary>Every run has ended as it should.</summary>
    protected virtual void Commit() { }

    protected string FolderOf(int index) => Path.Combine(folder, NameOf(index));

    protected string NameOf(int index) => runs[index].FolderAmong(runs.Count, index);

    /// <summary>Why a run of a sweep has no summary, if it has ended.</summary>
    protected RunFailure? FailureOf(int index) =>
        Path.Combine(FolderOf(index), OutputFolder.Failure) is var path && File.Exists(path)
            ? JsonFiles.Read(path, JsonFiles.Default.RunFailure)
            : null;

    protected int Finish()
    {
        Ending[] endings = RunAll();
        if (runs.Count > 1)
        {
            WriteSweep();
        }

        JsonOutput.PrintIfAsked(shell.Screen, runs, scenario.SweptKeys, folder);
        Exception[] failures = [.. endings.Select(ending => ending.Unexpected).OfType<Exception>()];
        if (failures is [])
        {
            Commit();
        }

        string report = Path.Combine(folder, OutputFolder.Report);
        if (File.Exists(report) || failures is [])
        {
            shell.Screen.Print(
                File.Exists(report) ? $"The results are in {folder}; open {report}." : $"The trace is in {folder}."
            );
        }

        int code = _results.Conclude(shell.Screen);
        return failures is [] ? code : throw Summed(failures);
    }

    private Exception Summed(Exception[] failures) =>
        runs.Count == 1 ? failures[0]
        : failures.Any(failure => failure is ProgramException)
            ? new ProgramException(
                $"{failures.Length} of {runs.Count} runs failed. Their causes are in {OutputFolder.Results}."
            )
        : new RunInterruptedException($"{failures.Length} of {runs.Count} runs could not finish.");

    private Ending[] RunAll()
    {
        List<Ending> endings = [];
        try
        {
            foreach ((Ending ending, PlannedRun run) in SideBySide.Run(runs, shell, RunAndCheck).Zip(runs))
            {
                _results.Add(run.Title, ending.Results, ending.IdleFaults, ending.Seconds);
                endings.Add(ending);
            }
        }
        catch (Exception stop)
        {
            _results.WriteJUnit(stop.Message);
            throw;
        }

        return [.. endings];
    }

    private Ending RunAndCheck(int index, Shell own)
    {
        PlannedRun run = runs[index];
        string label = runs.Count > 1 ? $"[{$"{index + 1}/{runs.Count} {run.Case}".TrimEnd()}] " : "";
        string failureFile = Path.Combine(FolderOf(index), OutputFolder.Failure);
        var timer = Stopwatch.StartNew();
        try
        {
            if (File.Exists(failureFile))
            {
                File.Delete(failureFile);
            }

            Scenario.Within(run.Place, () => RunOne(index, label, own));
            return Check(index, label, own) with { Seconds = timer.Elapsed.TotalSeconds };
        }
        catch (Exception failure)
            when (failure is RunInterruptedException or ProgramException && !own.Cancellation.IsCancellationRequested)
        {
            bool isExpected = Expectations.ExitAmong(run.Expectations) is not null;
            if (isExpected || runs.Count > 1)
            {
                own.Screen.Warn(label + failure.Message);
                Directory.CreateDirectory(FolderOf(index));
                JsonFiles.Write(
                    failureFile,
                    new RunFailure(failure is ProgramException, failure.Message),
                    JsonFiles.Default.RunFailure
                );
            }

            CheckedExpectation[] results = IsTest(run)
                ? Expectations.Check(run.Expectations, RunOutcome.Of(failure))
                : [];
            return new Ending(results, [], timer.Elapsed.TotalSeconds) { Unexpected = isExpected ? null : failure };
        }
    }

    private bool IsTest(PlannedRun run) => run.Expectations.Count > 0 || _results.CountsEveryRun;

    /// <summary>A fault that never fired is shown even where the other warnings are not.</summary>
    private Ending Check(int index, string label, Shell own)
    {
        PlannedRun run = runs[index];
        RunOutcome outcome = RunOutcome.InFolder(FolderOf(index));
        string[] idleFaults = Expectation.TextsOf(outcome.Summary!["idleFaults"] as JsonArray);
        own.Screen.Tell([], run.Settings.PrintsWarnings ? [] : idleFaults.Select(warning => label + warning));
        if (!IsTest(run))
        {
            return new Ending([], idleFaults, Seconds: 0);
        }

        CheckedExpectation[] results = Expectations.Check(
            run.Expectations.Count == 0 ? [Expectations.Plain(Expectation.Exit, "0")] : run.Expectations,
            outcome,
            () => RunOutcome.WithoutFaults(run.Settings, RunInputs.Of(run.Settings), own.Cancellation)
        );
        Record(index, results);
        return new Ending(results, idleFaults, Seconds: 0);
    }

    private sealed record Ending(CheckedExpectation[] Results, string[] IdleFaults, double Seconds)
    {
        /// <summary>What stopped the run, unless it expects an exit code.</summary>
        public Exception? Unexpected { get; init; }
    }
}
