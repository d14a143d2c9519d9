namespace NetworkFilterActors;

/// <summary>How a stream is watched.</summary>
public sealed record WatchOptions
{
    private const int LeastCalibration = 50;

    /// <summary>The quiet rows at the start, from which the nodes learn their noise. They raise no alarm.</summary>
    public int Calibrate { get; init; } = 200;

    /// <summary>
    /// The mean number of rows between false alarms in the whole network is at least this, if the noise is independent
    /// and Gaussian.
    /// </summary>
    public double FalseAlarmRows { get; init; } = 100_000;

    /// <summary>
    /// The rows that the nodes exchange at once. An alarm comes one block after its evidence. The default is 3 for a
    /// filter of order 1, and else 8.
    /// </summary>
    public int? Block { get; init; }

    /// <summary>Seeds the engine's random choices.</summary>
    public int Seed { get; init; }

    internal int BlockFor(FilterModel model) => Block ?? (model.Order == 1 ? 3 : 8);

    /// <summary>The calibration's samples. Smoothed ones are few, and the noise takes some to learn.</summary>
    internal long CalibrationFor(FilterModel model) => Math.Max(LeastCalibration, Calibrate / model.RowsPerSample);

    internal void Validate()
    {
        InputException.RequireWithin("calibrate", Calibrate, LeastCalibration, Limits.Samples);
        InputException.RequireWithin("false-alarm-rows", FalseAlarmRows, 10, 1e18);
        InputException.RequireWithin("block", Block, 1, 1000);
    }
}

/// <summary>One row of a stream. Each list follows the model's nodes, and NaN marks a missing value.</summary>
/// <param name="X">The inputs, or the values of a series.</param>
/// <param name="Y">The outputs; null for a series.</param>
public sealed record StreamRow(IReadOnlyList<double> X, IReadOnlyList<double>? Y = null)
{
    /// <summary>
    /// For each of the model's drives, a value for each node or one for all. They act on the step to the next row.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> Drives { get; init; } = [];

    /// <summary>What an alarm calls the row.</summary>
    public string? Time { get; init; }

    /// <summary>
    /// How many steps after the model's first training row it is. It places the row in a season, and shows gaps. The
    /// default is one more than the row before, from 0.
    /// </summary>
    public long? Step { get; init; }

    /// <summary>
    /// Its place in time, and then x and y, or the series and its drives; null unless a model can take it.
    /// </summary>
    internal IReadOnlyList<double>[]? SignalsFor(FilterModel model) =>
        X.Count == model.Graph.Nodes.Count
        && Y?.Count == (model.Offsets is null ? X.Count : null)
        && Drives.Count == model.Drives.Count
        && Drives.All(drive => drive.Count == 1 || drive.Count == X.Count)
            ?
            [
                [Step ?? 0],
                X,
                .. Y is null ? Drives : [Y],
            ]
            : null;

    /// <summary>Where its reader goes on after it.</summary>
    internal object? Bookmark { get; init; }
}

/// <summary>What has changed.</summary>
public enum AlarmKind
{
    /// <summary>An edge's weight has jumped.</summary>
    Edge,

    /// <summary>A node's measurements no longer fit, and are left out until they do.</summary>
    Sensor,
}

/// <summary>A sudden change. Rows count from 1.</summary>
/// <param name="Row">The last row that the nodes had when they named it.</param>
/// <param name="Time">That row's time, if it has one.</param>
/// <param name="Kind">What has changed.</param>
/// <param name="Source">The edge's source, or the sensor's node.</param>
/// <param name="Target">The edge's target.</param>
/// <param name="Before">The edge's weight before.</param>
/// <param name="After">Its weight as the rows since the change show it.</param>
/// <param name="SinceRow">The row in which the change began.</param>
public sealed record WatchAlarm(
    long Row,
    string? Time,
    AlarmKind Kind,
    string Source,
    string? Target,
    double? Before,
    double? After,
    long SinceRow
);
