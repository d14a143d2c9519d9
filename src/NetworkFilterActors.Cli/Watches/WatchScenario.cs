using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Streams;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Watches;

/// <summary>
/// Runs the watches that a command or a scenario asks for. A generated one first fits its past, with no faults.
/// </summary>
internal static class WatchScenario
{
    public static int Run(
        Scenario scenario,
        List<PlannedRun> runs,
        string folder,
        EarlierResult earlier,
        TestResults results,
        Shell shell
    )
    {
        if (!runs.TrueForAll(run => run.Settings.IsWatch))
        {
            throw new InputException(
                "Some of the scenario's runs watch a stream, and some do not. Give them a file each."
            );
        }

        foreach ((int index, PlannedRun run) in runs.Index())
        {
            string own = Path.Combine(folder, run.FolderAmong(runs.Count, index));
            WatchSummary summary = Scenario.Within(run.Place, () => RunOne(run.Settings, own, earlier, shell));
            results.Add(run.Title, Expectations.Check(run.Expectations, RunOutcome.InFolder(own)));
            shell.Screen.Print([
                summary.Headline(),
                .. summary.Facts(),
                $"The results are in {own}; open {Path.Combine(own, OutputFolder.Report)}.",
            ]);
        }

        JsonOutput.PrintIfAsked(shell.Screen, runs, scenario.SweptKeys, folder);
        return results.Conclude();
    }

    private static WatchSummary RunOne(RunSettings settings, string folder, EarlierResult earlier, Shell shell)
    {
        WatchInputs? given = settings.Watch.Model is { } file ? Load(settings, file, shell.Screen) : null;
        using var output = new OutputFolder(folder);
        bool resumes = earlier.Resumes && File.Exists(Path.Combine(folder, OutputFolder.WatchState));
        if (!resumes)
        {
            output.Clear(
                earlier.IsReplaced,
                [.. settings.InputFiles, .. given is null ? [] : new[] { given.ModelFile }]
            );
        }

        try
        {
            WatchSummary summary = new WatchRun(
                settings,
                given ?? Generate(settings, folder, shell),
                folder,
                shell.Screen
            ).Run(shell.Cancellation);
            output.Commit();
            return summary;
        }
        catch (InputException) when (!resumes && WatchFile.Read(folder)?.State.Rows is null or 0)
        {
            output.Undo();
            throw;
        }
    }

    private static WatchInputs Load(RunSettings settings, string file, Screen screen)
    {
        FilterModel model = ModelFile.Read(file);
        var reading = new StreamReading(model, settings.Files);
        if (model is { FollowsTime: true, Clock: null } && settings.Watch.FirstRow is null)
        {
            screen.Warn(
                "No times place the stream in the model's season or trend, so its first row is taken to be in "
                    + "step with the first training row. If it is not, give --first-row."
            );
        }

        CoordinatesFile? points = settings.Files.Coordinates is { } places
            ? CoordinatesFile.Read(places, settings.Files.Options, new NodeNames(model.Graph.Nodes))
            : null;
        return new WatchInputs(file, model, (place, stop) =>
            reading.Rows(place, settings.Watch.FirstRow, settings.Watch.Follows, stop)
        )
        {
            Ending = () => reading.Ending,
            Positions = points is null
                ? null
                : [.. Join.ValuesOn(model.Graph.Nodes, points.Names, points.Positions, settings.Files.Coordinates!)],
        };
    }

    private static WatchInputs Generate(RunSettings settings, string folder, Shell shell)
    {
        string past = Path.Combine(folder, OutputFolder.Fit);
        new SingleRun(settings.WithOnly([]) with { LogsEvents = false }, past, "[the past] ", shell).Run(
            announce: null
        );
        string file = Path.Combine(past, OutputFolder.Model);
        SyntheticCase made = SyntheticCase.Generate(settings.Generate!, settings.Fit.Seed);
        ChangingStream stream = ChangingStream.After(made.Truth, settings.Generate!, settings.Fit.Seed);
        long first = settings.Generate!.Samples;
        ReadRow Placed(StreamRow row, int t) =>
            new(
                row with
                {
                    Step = first + t,
                    Bookmark = new StreamPlace([], new StreamClock(first + t, null, [], 0)),
                },
                []
            );
        return new WatchInputs(file, ModelFile.Read(file), (place, _) =>
            stream.Rows.Select(Placed).SkipWhile(read => read.Row.Step <= place?.Clock.Step)
        )
        {
            Positions = made.Positions,
            Truth = TrueChange.Of(stream),
        };
    }
}
