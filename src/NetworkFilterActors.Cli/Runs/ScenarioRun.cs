using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// A scenario's runs in one output folder. A single run writes there directly; several get a folder each, and a table.
/// </summary>
internal sealed class ScenarioRun(
    Scenario scenario,
    List<PlannedRun> runs,
    string folder,
    Shell shell,
    string? junit = null
)
{
    private readonly TestResults _results = new(scenario.Base.Name, junit, shell.Screen);

    /// <param name="record">What is asked for.</param>
    /// <param name="folder">The output folder, or null for one under out/ that is named after the scenario.</param>
    /// <param name="earlier">What to do if the folder holds something.</param>
    /// <param name="junit">Where to write the expectations' results, if anywhere.</param>
    /// <param name="shell">Where it runs.</param>
    public static int Start(RunRecord record, string? folder, EarlierResult earlier, string? junit, Shell shell)
    {
        (Scenario scenario, List<PlannedRun> runs) = record.Plan();
        Assignment? clusterFlag = record.Flags.FirstOrDefault(flag =>
            flag.Key is "cluster.workers" or "cluster.wait-for"
        );
        if (clusterFlag is not null && !runs.Exists(run => run.Settings.Engine == EngineKind.Cluster))
        {
            throw new InputException($"{clusterFlag.Origin} applies only with --engine cluster.");
        }

        IEnumerable<string> inputs = runs.SelectMany(run => run.Settings.InputFiles).Distinct();
        record = record with { Inputs = inputs.ToDictionary(path => path, RunRecord.Checksum) };
        bool IsUnfinished(string path) => earlier.Resumes && HoldsJob(path, record) && !IsFinished(path, runs.Count);
        folder ??= OutputFolder
            .NamesFor(Path.GetFileNameWithoutExtension(record.Source), shell)
            .First(path => !Path.Exists(path) || IsUnfinished(path));

        using var output = new OutputFolder(folder);
        if (IsUnfinished(folder) || (earlier is { Resumes: true, IsReplaced: false } && HoldsJob(folder, record)))
        {
            return new ScenarioRun(scenario, runs, folder, shell, junit).Finish(output);
        }

        output.Clear(earlier.IsReplaced, record.Inputs.Keys);
        try
        {
            JsonFiles.Write(Path.Combine(folder, OutputFolder.Record), record, JsonFiles.Default.RunRecord);
            return new ScenarioRun(scenario, runs, folder, shell, junit).Finish(output);
        }
        catch (Exception failure) when (failure is InputException or IOException && !HasFinishedRun(folder))
        {
            output.Undo();
            throw;
        }
    }

    public static int Resume(string folder, Assignment[] flags, bool keepFaults, Shell shell)
    {
        RunRecord record = ReadRecord(folder).In(shell);
        using var output = new OutputFolder(folder);
        (Scenario scenario, List<PlannedRun> runs) = record.Plan();
        record.RequireUnchangedInputs();
        record.RequireProgramAgain(flags);

        // Reliable delivery gives the same model with or without faults, and one that never heals would stop the run
        // again. In a sweep, in a test and for a node program, the faults are what is measured, so they stay.
        if (
            runs
                is [
                    {
                        Expectations: [],
                        Settings: { Network.Delivery: Delivery.Reliable, Fit.IsLeaderless: false }
                    } only,
                ]
            && !keepFaults
        )
        {
            runs = [only with { Settings = only.Settings.Healed() }];
        }

        runs =
        [
            .. runs.Select(run => run with { Settings = flags.Aggregate(run.Settings, RunSettingsTable.All.Apply) }),
        ];
        runs.ForEach(run => run.Settings.Validate());
        return new ScenarioRun(scenario, runs, folder, shell).Finish(output);
    }

    public static int RebuildReports(string folder, Shell shell)
    {
        // One run of a sweep has its summary, and the record is above it.
        if (
            !File.Exists(Path.Combine(folder, OutputFolder.Record))
            && File.Exists(Path.Combine(folder, OutputFolder.Details))
            && SingleRun.Finished(folder) is { } own
        )
        {
            RunOutputs.RebuildReport(folder, own);
            shell.Screen.Print($"Wrote {Path.Combine(folder, OutputFolder.Report)}");
            return ExitCode.Success;
        }
        (Scenario scenario, List<PlannedRun> runs) = ReadRecord(folder).In(shell).Plan();
        var whole = new ScenarioRun(scenario, runs, folder, shell);
        SweepRun[] results =
        [
            .. runs.Select((_, index) => whole.Describe(index, SingleRun.Finished(whole.FolderOf(index)))),
        ];
        if (results.All(run => run.Summary is null))
        {
            throw new InputException($"{folder} has no finished run. Finish it with 'nfa resume {folder}'.");
        }

        foreach (SweepRun run in results.Where(run => run.Summary is not null))
        {
            RunOutputs.RebuildReport(Path.Combine(folder, run.Folder), run.Summary!);
        }

        if (runs.Count > 1)
        {
            SweepOutputs.Write(folder, scenario, results);
        }

        shell.Screen.Print($"Wrote {Path.Combine(folder, OutputFolder.Report)}");
        return ExitCode.Success;
    }

    /// <summary>The search passes over the hidden folder in which an earlier result is set aside.</summary>
    private static bool HasFinishedRun(string folder)
    {
        var visible = new EnumerationOptions { RecurseSubdirectories = true };
        return Directory.EnumerateFiles(folder, OutputFolder.Summary, visible).Any();
    }

    private static bool HoldsJob(string folder, RunRecord record) =>
        File.Exists(Path.Combine(folder, OutputFolder.Record)) && ReadRecord(folder).IsSameJob(record);

    /// <summary>Each of these files is the last that its kind of run writes.</summary>
    private static bool IsFinished(string folder, int runs) =>
        File.Exists(Path.Combine(folder, runs == 1 ? OutputFolder.Summary : OutputFolder.Report));

    private static RunRecord ReadRecord(string folder)
    {
        string path = Path.Combine(folder, OutputFolder.Record);
        if (!File.Exists(path))
        {
            throw new InputException(
                File.Exists(Path.Combine(folder, OutputFolder.WatchState))
                    ? $"{folder} holds a watch. Give its command again with --resume, which also writes its report."
                    : $"{folder} is not an output folder of nfa: it has no {OutputFolder.Record}."
            );
        }

        RunRecord record = JsonFiles.Read(path, JsonFiles.Default.RunRecord);
        if (record.Format != RunRecord.CurrentFormat)
        {
            throw new InputException(
                $"{path} has format {record.Format}, and this release reads format {RunRecord.CurrentFormat}. "
                    + "Use a newer nfa."
            );
        }

        return record;
    }

    /// <summary>The verdict stands apart, above the rest.</summary>
    private void Announce(RunSummary summary)
    {
        shell.Screen.Print([
            .. RunDescription.Verdict(summary) is { } verdict ? [verdict, ""] : Array.Empty<string>(),
            .. RunDescription.Result(summary),
            .. RunDescription.IsExperiment(summary) ? RunDescription.Course(summary) : [],
        ]);
        if (summary.Steps is { } steps)
        {
            shell.Screen.Print([$"{RunTables.StepsTitle}:"]);
            shell.Screen.Print(RunTables.Steps(steps));
        }
    }

    private int Finish(OutputFolder output)
    {
        try
        {
            if (runs.Count == 1 && SingleRun.Finished(folder) is { } earlier)
            {
                Announce(earlier);
            }

            SweepRun[] results = [.. runs.Select((_, index) => Describe(index, RunAndCheck(index)))];
            if (runs.Count > 1)
            {
                SweepOutputs.Write(folder, scenario, results);
                shell.Screen.Print(SweepTable.Of(scenario.SweptKeys, results));
            }

            JsonOutput.PrintIfAsked(shell.Screen, runs, scenario.SweptKeys, folder);
            if (
                results.Where((run, index) => run.Summary is null && !ExpectsExit(runs[index])).Count()
                is > 0
                    and var unfinished
            )
            {
                throw new RunInterruptedException($"{unfinished} of {results.Length} runs could not finish.");
            }

            output.Commit();
            string report = Path.Combine(folder, OutputFolder.Report);
            shell.Screen.Print([
                File.Exists(report) ? $"The results are in {folder}; open {report}." : $"The trace is in {folder}.",
            ]);
            return _results.Conclude();
        }
        catch (Exception stop)
            when (stop
                    is RunInterruptedException
                        or OperationCanceledException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            _results.WriteJUnit();
            string cause = stop switch
            {
                RunInterruptedException => stop.Message,
                OperationCanceledException => "Stopped by a signal.",
                _ => $"Cannot write to {folder}: {stop.Message.TrimEnd('.')}. "
                    + "Free some disk space, or check the folder's permissions.",
            };
            throw new RunInterruptedException($"{cause} To go on from the last checkpoint: nfa resume {folder}", stop);
        }
    }

    private static bool ExpectsExit(PlannedRun run) =>
        run.Expectations.Any(expected => expected.Key == Expectation.Exit);

    /// <summary>
    /// In a sweep, a run that a fault defeats is a result too, and the others go on. So is any failure whose exit code
    /// is expected.
    /// </summary>
    private RunSummary? RunAndCheck(int index)
    {
        PlannedRun run = runs[index];
        string label = runs.Count > 1 ? $"[{$"{index + 1}/{runs.Count} {run.Case}".TrimEnd()}] " : "";
        try
        {
            RunSummary summary = SingleRun.Finished(FolderOf(index))
                ?? Scenario.Within(run.Place, () => RunOne(index, label));
            return run.Expectations.Count == 0 && junit is null ? summary : Check(index, summary);
        }
        catch (Exception failure) when (failure is RunInterruptedException or ProgramException)
        {
            _results.Add(run.Title, Expectations.Check(run.Expectations, RunOutcome.Of(failure)));
            if (!ExpectsExit(run) && (runs.Count == 1 || failure is ProgramException))
            {
                _results.WriteJUnit();
                throw;
            }

            shell.Screen.Warn(label + failure.Message);
            return null;
        }
    }

    private RunSummary RunOne(int index, string label)
    {
        RunSettings settings = runs[index].Settings;
        bool hasNextRun = runs.Skip(index + 1).Any(run => run.Settings.Engine == EngineKind.Cluster);
        settings = settings with { Cluster = settings.Cluster with { HasNextRun = hasNextRun } };
        var run = new SingleRun(settings, FolderOf(index), label, shell)
        {
            Case = runs.Count > 1 ? runs[index].Title : null,
        };
        return run.Run(runs.Count == 1 ? Announce : null);
    }

    /// <summary>The results go into the run's summary and report too.</summary>
    private RunSummary Check(int index, RunSummary summary)
    {
        (PlannedRun run, string own) = (runs[index], FolderOf(index));
        CheckedExpectation[] results = Expectations.Check(
            run.Expectations.Count == 0 ? [Expectations.Plain(Expectation.Exit, "0")] : run.Expectations,
            RunOutcome.InFolder(own),
            () => RunOutcome.WithoutFaults(run.Settings, RunInputs.Of(run.Settings), shell.Cancellation)
        );
        _results.Add(run.Title, results);
        summary = summary with { Expectations = results };
        JsonFiles.Write(Path.Combine(own, OutputFolder.Summary), summary, JsonFiles.Default.RunSummary);
        if (results.Any(result => !result.IsMet))
        {
            RunOutputs.RebuildReport(own, summary);
        }

        return summary;
    }

    private SweepRun Describe(int index, RunSummary? summary) =>
        new(NameOf(index), runs[index].Case, runs[index].Values, runs[index].Settings.Fit.Seed, summary);

    private string FolderOf(int index) => Path.Combine(folder, NameOf(index));

    private string NameOf(int index) => runs[index].FolderAmong(runs.Count, index);
}
