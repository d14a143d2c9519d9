using NetworkFilterActors.Streams;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Reports;

/// <summary>What a generated stream has in it: change.json.</summary>
internal sealed record TrueChange(string Kind, int Row, string? Source, string? Target)
{
    public static TrueChange Of(ChangingStream stream) =>
        new(
            DisplayText.Word(stream.Kind),
            stream.Row,
            stream.Nodes.ElementAtOrDefault(0),
            stream.Nodes.ElementAtOrDefault(1)
        );
}

/// <summary>
/// The summary.json of a watch. Its counts include those before it was resumed, and its lists have the latest thousand
/// entries.
/// </summary>
internal sealed record WatchSummary(long Rows, int Nodes, int Edges, string Engine, Traffic Traffic, FaultCounts Faults)
{
    public int Format { get; init; } = 1;

    /// <summary>Whether the calibration's rows fitted the model; null if that is not known yet.</summary>
    public bool? FitsModel { get; init; }

    /// <summary>The rows that were empty or stood still.</summary>
    public long SkippedRows { get; init; }

    public long EdgeAlarms { get; init; }

    public long SensorAlarms { get; init; }

    public IReadOnlyList<WatchAlarm> Alarms { get; init; } = [];

    public IReadOnlyList<SensorOutage> FailedSensors { get; init; } = [];

    public TrueChange? Truth { get; init; }

    public double Seconds { get; init; }

    public double? VirtualSeconds { get; init; }

    public long PeakMemoryBytes { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The warnings on faults that never struck.</summary>
    public IReadOnlyList<string> IdleFaults { get; init; } = [];

    public IReadOnlyList<NetworkEvent> Timeline { get; init; } = [];

    public static string InWords(WatchAlarm alarm) =>
        $"Row {alarm.Row}{(alarm.Time is null ? "" : $" ({alarm.Time})")}: "
        + (
            alarm.Kind == AlarmKind.Sensor
                ? $"the sensor of {alarm.Source} has not fitted since row {alarm.SinceRow}, and is left "
                    + "out until it does."
                : $"the edge {alarm.Source} - {alarm.Target} went from {DisplayText.Number(alarm.Before)} "
                    + $"to {DisplayText.Number(alarm.After)} in row {alarm.SinceRow}."
        );

    public string Headline() =>
        $"Watched {Plural.Of(Rows, "row")} on {Nodes:N0} nodes: {Plural.Of(EdgeAlarms, "alarm")} on edges "
        + $"and {SensorAlarms:N0} on sensors.";

    public IEnumerable<string> Facts()
    {
        yield return FitsModel switch
        {
            true => "The calibration's rows fitted the model.",
            false => "The stream did not fit the model from its start.",
            null => "It is not known whether the stream fits the model.",
        };
        yield return $"The nodes sent {DisplayText.Bytes(Traffic.Bytes)} in {Traffic.Messages:N0} messages. "
            + $"Collecting the rows would take {DisplayText.Bytes(Traffic.CollectBytes)}.";
        if (Truth is { Source: not null })
        {
            string what = Truth.Target is null ? Truth.Source : $"{Truth.Source} - {Truth.Target}";
            yield return $"In truth, {what} was {Truth.Kind} from row {Truth.Row}.";
        }
    }
}
