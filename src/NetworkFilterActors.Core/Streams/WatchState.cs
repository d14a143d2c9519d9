using System.Text.Json.Serialization;

namespace NetworkFilterActors.Streams;

/// <summary>The weights after some row, in the model's order.</summary>
internal sealed record WeightSnapshot(long Row, float[] Weights);

/// <summary>A sensor that was left out. It has no row of recovery while it still is.</summary>
internal sealed record SensorOutage(string Node, long FailedRow, long? RecoveredRow);

/// <summary>
/// From one of the rows that the nodes got, counted from 1, so many of the stream's had been passed over.
/// </summary>
internal sealed record Skip(long From, long Rows);

/// <summary>
/// All that a watch has after a whole block. It stays the same size however long the watch runs, so its lists keep only
/// their latest entries.
/// </summary>
internal sealed record WatchState(double[] Weights, double[]?[] Stores)
{
    private const int MostListed = 1000;
    private const int MostSnapshots = 200;
    private const int MostSnapshotWeights = 400_000;

    public long Blocks { get; set; }

    public long Rows { get; set; }

    /// <summary>The rows that the nodes got. The others were empty or stood still.</summary>
    [JsonIgnore]
    public long WatchedRows => Rows - SkippedRows;

    public long SkippedRows { get; set; }

    public List<Skip> Skips { get; set; } = [];

    public Stillness Stillness { get; set; } = Stillness.None;

    /// <summary>The edges at which the calibration showed that even a cut would be missed.</summary>
    public int[] UnwatchedEdges { get; set; } = [];

    public long NextStep { get; set; }

    public string? LastTime { get; set; }

    public long EdgeAlarms { get; set; }

    public long SensorAlarms { get; set; }

    /// <summary>Null until the calibration has ended.</summary>
    public bool? Fits { get; set; }

    public List<WatchAlarm> Alarms { get; init; } = [];

    public List<SensorOutage> Outages { get; init; } = [];

    public List<string> Warnings { get; init; } = [];

    public List<WeightSnapshot> History { get; init; } = [];

    public long RowsPerSnapshot { get; set; } = 16;

    public Traffic Traffic { get; set; } = new();

    public FaultCounts Faults { get; set; } = new();

    public static void Append<T>(List<T> list, T item)
    {
        list.Add(item);
        list.RemoveRange(0, Math.Max(0, list.Count - MostListed));
    }

    /// <summary>The stream's number for a row that the nodes got.</summary>
    public long RowOf(long watched) => watched + (Skips.FindLast(skip => skip.From <= watched)?.Rows ?? 0);

    /// <summary>
    /// The snapshots stay evenly spread over all the rows: when there are too many, every other one goes.
    /// </summary>
    public void TakeSnapshotIfDue()
    {
        if (History is [.., var last] && Rows < last.Row + RowsPerSnapshot)
        {
            return;
        }

        History.Add(new WeightSnapshot(Rows, Array.ConvertAll(Weights, weight => (float)weight)));
        if (History.Count > Math.Clamp(MostSnapshotWeights / Weights.Length, 4, MostSnapshots))
        {
            WeightSnapshot[] kept = [.. History.Where((_, index) => index % 2 == 0)];
            History.Clear();
            History.AddRange(kept);
            RowsPerSnapshot *= 2;
        }
    }
}
