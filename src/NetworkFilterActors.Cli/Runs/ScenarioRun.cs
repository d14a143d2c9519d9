using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// A scenario's fits in one output folder. A single run writes there directly; several get a folder each, and a table.
/// </summary>
internal sealed class ScenarioRun(
    Scenario scenario,
    List<PlannedRun> runs,
    string folder,
    Shell shell,
    string? junit = null
) : Batch(scenario, runs, folder, junit, shell)
{
    private OutputFolder? _output;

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
        bool IsKept(string path) =>
            earlier.Resumes && HoldsJob(path, record) && !(earlier.IsReplaced && IsFinished(path, runs.Count));
        folder ??= OutputFolder
            .NamesFor(Path.GetFileNameWithoutExtension(record.Source), shell)
            .First(path => !Path.Exists(path) || IsKept(path));

        using var output = new OutputFolder(folder);
        if (IsKept(folder))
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
            runs is [{ Settings: { Network.Delivery: Delivery.Reliable, Fit.IsLeaderless: false } } only]
            && only.Expectations.All(expected => expected.SkippedBecause is not null)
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
        SweepRun[] results = whole.Results();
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
        if (record.Format is < 1 or > RunRecord.CurrentFormat)
        {
            throw new InputException(
                $"{path} has format {record.Format}, and this release reads format {RunRecord.CurrentFormat}. "
                    + "Use a newer nfa."
            );
        }

        return record;
    }

    protected override void RunOne(int index, string label, Shell own)
    {
        Action<RunSummary>? announce = Runs.Count == 1 ? Announce : null;
        if (SingleRun.Finished(FolderOf(index)) is { } earlier)
        {
            announce?.Invoke(earlier);
            return;
        }

        RunSettings settings = Runs[index].Settings;
        bool hasNextRun = Runs.Skip(index + 1).Any(run => run.Settings.Engine == EngineKind.Cluster);
        settings = settings with { Cluster = settings.Cluster with { HasNextRun = hasNextRun } };
        new SingleRun(settings, FolderOf(index), label, own) { Case = Runs.Count > 1 ? Runs[index].Title : null }.Run(
            announce
        );
    }

    protected override void Record(int index, CheckedExpectation[] results)
    {
        RunSummary summary = SingleRun.Finished(FolderOf(index))! with { Expectations = results };
        JsonFiles.Write(Path.Combine(FolderOf(index), OutputFolder.Summary), summary, JsonFiles.Default.RunSummary);
        if (results.Any(result => result.HasFailed))
        {
            RunOutputs.RebuildReport(FolderOf(index), summary);
        }
    }

    protected override void WriteSweep()
    {
        SweepRun[] results = Results();
        SweepOutputs.Write(Folder, Scenario, results);
        Shell.Screen.Print(SweepTable.Of(Scenario.SweptKeys, results));
    }

    protected override void Commit() => _output!.Commit();

    /// <summary>The verdict stands apart, above the rest.</summary>
    private void Announce(RunSummary summary)
    {
        Shell.Screen.Print([
            .. RunDescription.Verdict(summary) is { } verdict ? [verdict, ""] : Array.Empty<string>(),
            .. RunDescription.Result(summary),
            .. RunDescription.IsExperiment(summary) ? RunDescription.Course(summary) : [],
        ]);
        if (summary.Steps is { } steps)
        {
            Shell.Screen.Print($"{RunTables.StepsTitle}:");
            Shell.Screen.Print(RunTables.Steps(steps));
        }
    }

    private int Finish(OutputFolder output)
    {
        _output = output;
        try
        {
            return Finish();
        }
        catch (Exception stop)
            when (stop
                    is RunInterruptedException
                        or OperationCanceledException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            string cause = stop switch
            {
                RunInterruptedException => stop.Message,
                OperationCanceledException => "Stopped by a signal.",
                _ => $"Cannot write to {Folder}: {stop.Message.TrimEnd('.')}. "
                    + "Free some disk space, or check the folder's permissions.",
            };
            throw new RunInterruptedException($"{cause} To go on from the last checkpoint: nfa resume {Folder}", stop);
        }
    }

    private SweepRun[] Results() =>
        [
            .. Runs.Select(
                (run, index) =>
                    new SweepRun(
                        NameOf(index),
                        run.Case,
                        run.Values,
                        run.Settings.Fit.Seed,
                        SingleRun.Finished(FolderOf(index))
                    )
                    {
                        Failure = FailureOf(index),
                        Method = run.Settings.Fit.Method,
                        ProgramName = run.Settings.Fit.Method == FitMethod.Program ? run.Settings.Program?.Name : null,
                    }
            ),
        ];
}
