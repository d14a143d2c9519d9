namespace NetworkFilterActors.Formats.Times;

/// <summary>The regular step of a series, and how many such steps lie between its times.</summary>
/// <param name="Name">The step in words.</param>
/// <param name="Spans">For each time but the last, the steps to the next: 1, or more across a gap.</param>
/// <param name="UnevenCount">How many distances are no whole number of steps.</param>
internal sealed record TimeStep(string Name, long[] Spans, int UnevenCount)
{
    public const string Seconds = "seconds";
    public const string Months = "months";
    public const string LocalSeconds = "local seconds";
    public const string Numbers = "numbers";

    public const double Day = 86_400;
    public const int NotedDistances = 9;

    /// <summary>A distance may be off by this share of a step: clocks jitter, and a day can have 23 hours.</summary>
    private const double Tolerance = 0.25;

    /// <summary>With a larger share of uneven distances, the series has no step, and so no gaps.</summary>
    private const double MostUneven = 0.2;

    private static readonly (string Name, string Flag, double Seconds)[] Units =
    [
        ("day", "d", Day),
        ("hour", "h", 3600),
        ("minute", "min", 60),
        ("second", "s", 1),
    ];

    /// <summary>What <see cref="Length"/> counts.</summary>
    public string Unit { get; private init; } = Numbers;

    /// <summary>0 if there is no regular step.</summary>
    public double Length { get; private init; }

    /// <summary>The step of distinct instants, in rising order.</summary>
    public static TimeStep Of(TimeScale scale, double[] instants)
    {
        if (scale != TimeScale.Calendar)
        {
            return Regular(instants, step => scale == TimeScale.Weeks ? Counted(step, "week") : Plain(step));
        }

        if (instants.Length < 2 || instants[1] - instants[0] < Day / 2)
        {
            return Regular(instants, InWords) with { Unit = Seconds };
        }

        DateTime[] days = Array.ConvertAll(instants, ParsedTimes.DateOf);
        if (AreMonthly(instants, days))
        {
            double[] months = Array.ConvertAll(days, day =>
                Math.Round(12 * day.Year + day.Month + (day.Day - days[0].Day) / 30.0)
            );
            return Regular(months, step => step % 12 == 0 ? Counted(step / 12, "year") : Counted(step, "month")) with
            {
                Unit = Months,
            };
        }

        return (AreWorkingDays(instants, days) ? DayPattern.WorkingDays : DayPattern.Of(days)) is { } pattern
            ? Regular(Array.ConvertAll(days, pattern.Number), _ => pattern.StepName) with
            {
                Unit = pattern.Unit,
            }
            : Regular(instants, InWords) with
            {
                Unit = Seconds,
            };
    }

    /// <summary>The last few distances between a stream's times, with another unless that is none.</summary>
    public static double[] Noting(double[] distances, double distance) =>
        distance > 0 ? [.. distances.TakeLast(NotedDistances - 1), distance] : distances;

    /// <summary>Their median, which is taken as the step; NaN without any.</summary>
    public static double Usual(double[] distances) =>
        distances is [] ? double.NaN : distances.Order().ElementAt((distances.Length - 1) / 2);

    /// <summary>Some seconds as a flag takes them, such as 5min.</summary>
    public static string AsFlag(double seconds)
    {
        (_, string flag, double unit) = Units.FirstOrDefault(unit => seconds >= 0.95 * unit.Seconds, Units[^1]);
        return $"{Plain(Math.Round(seconds / unit, seconds < 1 ? 3 : 0))}{flag}";
    }

    /// <summary>A distance between two instants, in words.</summary>
    public static string Describe(TimeScale scale, double distance) =>
        scale == TimeScale.Calendar ? InWords(distance) : Plain(distance);

    private static TimeStep Regular(double[] positions, Func<double, string> name)
    {
        double[] distances = new double[Math.Max(0, positions.Length - 1)];
        for (int i = 0; i < distances.Length; i++)
        {
            distances[i] = positions[i + 1] - positions[i];
        }

        if (Array.TrueForAll(distances, distance => distance == distances[0]))
        {
            return new TimeStep(
                distances.Length == 0 ? "none" : name(distances[0]),
                Array.ConvertAll(distances, _ => 1L),
                0
            )
            {
                Length = distances.FirstOrDefault(),
            };
        }

        // The median is the step unless most steps are absent. Then the shortest common distance is.
        double[] sorted = [.. distances.Order()];
        double[] candidates = [sorted[(sorted.Length - 1) / 2], sorted[sorted.Length / 10]];
        int Uneven(double step) =>
            distances.Count(distance => Math.Abs(distance / step - Steps(distance, step)) > Tolerance);
        double best = candidates.MinBy(Uneven);
        int uneven = Uneven(best);
        return uneven > MostUneven * distances.Length
            ? new TimeStep("uneven", Array.ConvertAll(distances, _ => 1L), uneven)
            : new TimeStep(name(best), Array.ConvertAll(distances, distance => Steps(distance, best)), uneven)
            {
                Length = best,
            };
    }

    private static long Steps(double distance, double step) =>
        (long)Math.Clamp(Math.Round(distance / step), 1, int.MaxValue);

    /// <summary>Every time is near one day of the month, where a month's end is next to its start.</summary>
    private static bool AreMonthly(double[] instants, DateTime[] days)
    {
        bool IsNearFirst(DateTime day) => Math.Abs(day.Day - days[0].Day) is <= 4 or >= 26;
        return days.Length > 1 && ShortestDistance(instants) >= 26 * Day && days.All(IsNearFirst);
    }

    private static bool AreWorkingDays(double[] instants, DateTime[] days)
    {
        bool spansWeekend = days.Zip(days.Skip(1)).Any(pair => pair.Second.DayOfWeek < pair.First.DayOfWeek);
        bool hasWeekend = days.Any(day => day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
        bool areDistinctDays = days.DistinctBy(day => day.Date).Count() == days.Length;
        return spansWeekend && !hasWeekend && areDistinctDays && ShortestDistance(instants) < 1.5 * Day;
    }

    private static double ShortestDistance(double[] instants) =>
        instants.Zip(instants.Skip(1), (earlier, later) => later - earlier).Min();

    private static string InWords(double seconds)
    {
        (string name, _, double unit) = Units.FirstOrDefault(
            unit => seconds >= unit.Seconds && seconds % unit.Seconds == 0,
            Units[^1]
        );
        return Counted(seconds / unit, name);
    }

    private static string Counted(double count, string unit) => count == 1 ? $"1 {unit}" : $"{Plain(count)} {unit}s";

    private static string Plain(double number) => number.ToString("G6", CultureInfo.InvariantCulture);
}
