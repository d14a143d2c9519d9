using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>Places a stream's rows in time, one by one, which shows the rows that are absent or late.</summary>
/// <param name="Step">The last row's number of steps after the model's first training row.</param>
/// <param name="Instant">The latest time so far, if the rows have times.</param>
/// <param name="Distances">The last few distances between times. Their median is taken as the step.</param>
/// <param name="LateRows">How many rows in a row have come late.</param>
internal sealed record StreamClock(long Step, double? Instant, double[] Distances, int LateRows)
{
    /// <summary>So many late rows in a row show that it was the time before them that was wrong.</summary>
    private const int MostLateRows = 2;

    /// <param name="time">The next row's.</param>
    /// <param name="seasons">Where the model's seasons lie in time, if it knows.</param>
    public StreamClock After(SampleTimes? time, SeriesClock? seasons)
    {
        if (time?.Parsed?.Instants[0] is not { } instant)
        {
            return this with
            {
                Step = Step + 1,
                Instant = Distances is [] ? null : Instant + TimeStep.Usual(Distances),
                LateRows = 0,
            };
        }

        double distance = instant - (Instant ?? double.NaN);
        if (distance <= 0 && LateRows < MostLateRows)
        {
            return this with { LateRows = LateRows + 1 };
        }

        long steps = distance / TimeStep.Usual(Distances) is > 0 and var ratio
            ? (long)Math.Clamp(Math.Round(ratio), 1, 1e12)
            : 1;
        long? placed = seasons is null ? null : SeriesCalendar.FirstRow(seasons, time);
        return new(placed ?? Step + steps, instant, TimeStep.Noting(Distances, distance), 0);
    }
}
