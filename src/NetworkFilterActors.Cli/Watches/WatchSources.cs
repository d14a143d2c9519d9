using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Streams;
using NetworkFilterActors.Formats.Times;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Watches;

/// <summary>Finds what a watch is to follow.</summary>
internal static class WatchSources
{
    public static WatchInputs Load(RunSettings settings, string file, Screen screen)
    {
        FilterModel model = ModelFile.Read(file);
        var reading = new StreamReading(model, settings.Files) { Fitted = StepOf(model, file) };
        foreach (
            string absent in reading.Names.Where(name => settings.Watch.Follows && name != "-" && !Path.Exists(name))
        )
        {
            screen.Warn($"{absent} does not exist, so the watch waits for it. Check the name.");
        }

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
            Awaited = () => reading.Awaited,
            Positions = points is null
                ? null
                : [.. Join.ValuesOn(model.Graph.Nodes, points.Names, points.Positions, settings.Files.Coordinates!)],
        };
    }

    /// <summary>A generated stream, with the model from a fit of its past, which meets no faults.</summary>
    public static WatchInputs Generate(RunSettings settings, string folder, Shell shell)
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
            stream.Rows.Select(Placed).SkipWhile(read => read.Row!.Step <= place?.Clock.Step)
        )
        {
            Positions = made.Positions,
            Truth = TrueChange.Of(stream),
        };
    }

    /// <summary>
    /// The step of a series' training rows. A model holds it only if it needs it to predict, so the summary beside the
    /// model is asked too.
    /// </summary>
    private static SeriesClock? StepOf(FilterModel model, string file)
    {
        string summary = Path.Combine(Path.GetDirectoryName(file)!, OutputFolder.Summary);
        SeriesClock? fitted =
            model.Offsets is not null && Path.GetFileName(file) == OutputFolder.Model && File.Exists(summary)
                ? JsonFiles.Read(summary, JsonFiles.Default.ClockInSummary).Clock
                : null;
        return model.Clock
            ?? fitted
            ?? (model.Dynamics is { Step: not 1 and var step } ? new(TimeStep.Seconds, 0, step) : null);
    }
}

internal sealed record ClockInSummary(SeriesClock? Clock = null);
