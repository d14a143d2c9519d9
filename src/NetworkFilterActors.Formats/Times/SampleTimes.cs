using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Times;

/// <summary>The labels of a table's samples, or of a long table's records.</summary>
/// <param name="Heading">What the file calls them.</param>
/// <param name="Labels">As the file has them.</param>
/// <param name="Parsed">The times they stand for; null if they are no times, or say nothing of the order.</param>
/// <param name="Place">Where one of them is in the file.</param>
internal sealed record SampleTimes(string Heading, string[] Labels, ParsedTimes? Parsed, Func<int, string> Place)
{
    /// <summary>Some of them, in another order.</summary>
    public SampleTimes Pick(int[] picked) =>
        new(Heading, Array.ConvertAll(picked, i => i < 0 ? "" : Labels[i]), Parsed?.Pick(picked), i =>
            picked[i] < 0 ? "a gap" : Place(picked[i])
        );

    /// <summary>On a clock that never goes back, and rounded if the user asks.</summary>
    /// <param name="step">What to round to.</param>
    /// <param name="nodes">Each record's node, in a long table.</param>
    /// <param name="notes">Told of clock changes.</param>
    public SampleTimes OnSteadyClock(TimeSpan? step, int[]? nodes, List<string> notes)
    {
        if (Parsed is not { Question: null } times)
        {
            return this;
        }

        (double[] instants, double[] hours) = times.AreLocal
            ? ClockChanges.Unfold(times.Instants, nodes)
            : (times.Instants, []);
        notes.AddRange(
            hours.Select(hour =>
                $"The hour from {InWords(hour, TimeScale.Calendar)} comes twice, as when clocks go back. Both are kept."
            )
        );
        if (step is not { TotalSeconds: var seconds } || times.Scale == TimeScale.Weeks)
        {
            return this with
            {
                Parsed = times with
                {
                    Instants = instants,
                    AreLocal = false,
                    Wall = hours.Length > 0 ? times.Instants : times.Wall,
                },
            };
        }

        double Round(double instant) => Math.Floor(instant / seconds + 0.5) * seconds;
        return this with
        {
            Labels = Array.ConvertAll(times.Instants, instant => InWords(Round(instant), times.Scale)),
            Parsed = times with { Instants = Array.ConvertAll(instants, Round), AreLocal = false, Wall = null },
        };
    }

    /// <summary>Null unless the labels tell the order.</summary>
    public Timeline? Timeline(bool leavesRoomForGaps) =>
        Parsed is { Question: null }
            ? new Timeline(Parsed.Scale, Parsed.Instants, Labels, leavesRoomForGaps)
            {
                IsOnWallClock = Parsed.Wall == Parsed.Instants,
                LastOnWallClock = (Parsed.Wall ?? Parsed.Instants)[
                    Array.IndexOf(Parsed.Instants, Parsed.Instants.Max())
                ],
            }
            : null;

    /// <summary>A label with its place, for a message.</summary>
    public string Describe(int i) => $"{NodeNames.Quote(Labels[i])} ({Place(i)})";

    public static string InWords(double instant, TimeScale scale) =>
        scale == TimeScale.Calendar
            ? ParsedTimes.DateOf(instant).ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture)
            : instant.ToString("G15", CultureInfo.InvariantCulture);
}
