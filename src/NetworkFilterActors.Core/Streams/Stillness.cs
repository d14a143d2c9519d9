namespace NetworkFilterActors.Streams;

/// <summary>
/// How long a stream has stood still, as when a logger hangs or the plant is at rest. Such rows repeat their noise, so
/// they are no evidence. The groups are the inputs and the outputs, or the series alone.
/// </summary>
/// <param name="Last">Each group's values in the last row.</param>
/// <param name="Runs">For each group, the rows in a row in which most of it has kept its values.</param>
/// <param name="Usual">The longest such runs in the calibration.</param>
internal sealed record Stillness(double[][] Last, long[] Runs, long[] Usual)
{
    /// <summary>
    /// A pause of so many rows is worth a warning, and a group that made one in the calibration is slow.
    /// </summary>
    public const int LongPause = 16;

    /// <summary>The rows in a row that have been no evidence.</summary>
    public long Rows { get; init; }

    public static Stillness None => new([], [0, 0], [0, 0]);

    public Stillness After(StreamRow row, bool isCalibrating)
    {
        double[][] groups = row.Y is null
            ?
            [
                [.. row.X],
            ]
            :
            [
                [.. row.X],
                [.. row.Y],
            ];
        double[] shares = [.. groups.Select((values, group) => Last is [] ? 0 : RepeatedShare(values, Last[group]))];

        // A sensor that flickers in its last digit does not end a pause.
        long[] runs = [.. shares.Zip(Runs, (share, run) => share > 0.5 || (share == 0.5 && Rows > 1) ? run + 1 : 0)];
        bool isUnusual = runs.Zip(Usual).Any(run => run.Second < LongPause && run.First > 1 + 2 * run.Second);
        bool isStill = shares.All(share => share == 1) || (isUnusual && !isCalibrating);
        return new(groups, runs, isCalibrating && !isStill ? Longer(runs) : Usual) { Rows = isStill ? Rows + 1 : 0 };
    }

    private static double RepeatedShare(double[] values, double[] last)
    {
        (int known, int repeated) = (0, 0);
        for (int node = 0; node < values.Length; node++)
        {
            known += double.IsNaN(values[node] + last[node]) ? 0 : 1;
            repeated += values[node] == last[node] ? 1 : 0;
        }

        return (double)repeated / known;
    }

    /// <summary>A run grows by at most one row at a time, so a pause of the whole stream does not count.</summary>
    private long[] Longer(long[] runs) => [.. Usual.Zip(runs, (usual, run) => run > usual ? usual + 1 : usual)];
}
