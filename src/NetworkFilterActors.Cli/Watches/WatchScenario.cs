using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;

namespace NetworkFilterActors.Cli.Watches;

/// <summary>
/// The watches that a command or a scenario asks for. Each keeps its own folder, and goes on from it.
/// </summary>
internal sealed class WatchScenario(
    Scenario scenario,
    List<PlannedRun> runs,
    string folder,
    EarlierResult earlier,
    string? junit,
    Shell shell
) : Batch(scenario, runs, folder, junit, shell)
{
    private readonly CheckedExpectation[]?[] _checked = new CheckedExpectation[runs.Count][];

    public int Run()
    {
        if (!Runs.TrueForAll(run => run.Settings.IsWatch))
        {
            throw new InputException(
                "Some of the scenario's runs watch a stream, and some do not. Give them a file each."
            );
        }

        if (Runs.Count > 1)
        {
            Array.ForEach([OutputFolder.Results, OutputFolder.Report], name =>
                OutputFolder.Claim(Path.Combine(Folder, name), force: earlier.IsReplaced || earlier.Resumes)
            );
        }

        return Finish();
    }

    protected override void RunOne(int index, string label, Shell own)
    {
        (RunSettings settings, string path) = (Runs[index].Settings, FolderOf(index));
        WatchInputs? given = settings.Watch.Model is { } file ? WatchSources.Load(settings, file, own.Screen) : null;
        using var output = new OutputFolder(path);
        bool resumes = earlier.Resumes && File.Exists(Path.Combine(path, OutputFolder.WatchState));
        if (!resumes)
        {
            output.Clear(
                earlier.IsReplaced,
                [.. settings.InputFiles, .. given is null ? [] : new[] { given.ModelFile }]
            );
        }

        try
        {
            WatchInputs inputs = given ?? WatchSources.Generate(settings, path, own);
            WatchSummary summary = new WatchRun(settings, inputs, path, own.Screen).Run(own.Cancellation);
            output.Commit();
            own.Screen.Print([label + summary.Headline(), .. Runs.Count == 1 ? summary.Facts() : []]);
        }
        catch (InputException) when (!resumes && WatchFile.Read(path)?.State.WatchedRows is null or 0)
        {
            output.Undo();
            throw;
        }
    }

    protected override void Record(int index, CheckedExpectation[] results) => _checked[index] = results;

    protected override void WriteSweep()
    {
        SweptWatch Described(PlannedRun run, int index) =>
            new(
                new SweepRun(NameOf(index), run.Case, run.Values, run.Settings.Fit.Seed, null)
                {
                    Failure = FailureOf(index),
                    Expectations = _checked[index] ?? [],
                },
                FailureOf(index) is null
                    ? JsonFiles.Read(
                        Path.Combine(FolderOf(index), OutputFolder.Summary),
                        JsonFiles.Default.WatchSummary
                    )
                    : null
            );
        var sweep = new WatchSweepReport(Scenario.SweptKeys, [.. Runs.Select(Described)]);
        Table tidy = sweep.Tidy;
        Csv.Write(
            Path.Combine(Folder, OutputFolder.Results),
            tidy.Header,
            tidy.Rows.Select(row => row.Select(Csv.Text))
        );
        RunOutputs.WriteReport(Folder, sweep.Report(Scenario.Base.Name, Scenario.Description));
        Shell.Screen.Print(sweep.Brief);
    }
}
