using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>Places a stream's rows in time, one by one, which shows the rows that are absent or late.</summary>
/// <param name="Step">The last row's number of steps after the model's first training row.</param>
/// <param name="Instant">The latest time so far, if the rows have times.</param>
/// <param name="Distances">The last few distances between times. Their median is taken as the step.</param>
/// <param name="LateRows">How many rows in a row have come late.</param>
internal sealed record StreamClock(long Step, double? Instant, double[] Distances, int LateRows)
{
    private const int KeptDistances = 9;

    /// <summary>So many late rows in a row show that it was the time before them that was wrong.</summary>
    private const int MostLateRows = 2;

    /// <summary>Null if it is no time, or a date whose day and month only the user can tell apart.</summary>
    public static SampleTimes? Parse(string? label, DateOrder? order)
    {
        bool isOpen =
            order is null
            && label is not null
            && DateText.Parse(label) is { Shape: DateShape.Ambiguous, IsDotted: false };
        return label is null || isOpen || TimeLabels.Parse([label], order, least: 1) is not { Question: null } time
            ? null
            : new SampleTimes("time", [label], time, _ => "");
    }

    /// <param name="time">The next row's.</param>
    /// <param name="seasons">Where the model's seasons lie in time, if it knows.</param>
    public StreamClock After(SampleTimes? time, SeriesClock? seasons)
    {
        if (time?.Parsed?.Instants[0] is not { } instant)
        {
            return this with { Step = Step + 1, Instant = Instant + Usual, LateRows = 0 };
        }

        double distance = instant - (Instant ?? double.NaN);
        if (distance <= 0 && LateRows < MostLateRows)
        {
            return this with { LateRows = LateRows + 1 };
        }

        long steps = distance > 0 && Usual is { } usual ? (long)Math.Clamp(Math.Round(distance / usual), 1, 1e12) : 1;
        long? placed = seasons is null ? null : SeriesCalendar.FirstRow(seasons, time);
        return new(
            placed ?? Step + steps,
            instant,
            distance > 0 ? [.. Distances.TakeLast(KeptDistances - 1), distance] : Distances,
            0
        );
    }

    private double? Usual => Distances.Length == 0 ? null : Distances.Order().ElementAt((Distances.Length - 1) / 2);
}
