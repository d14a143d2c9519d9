namespace NetworkFilterActors.Formats.Times;

/// <summary>
/// When summer time ends, local clocks show one hour twice. Its second showing is a real hour, not a repeat.
/// </summary>
internal static class ClockChanges
{
    private const double Hour = 3600;

    /// <summary>Instants on a clock that never goes back, and the hours that came twice.</summary>
    /// <param name="instants">Each record's local time, in the file's order.</param>
    /// <param name="nodes">Each record's node, in a long table.</param>
    public static (double[] Instants, double[] Hours) Unfold(double[] instants, int[]? nodes)
    {
        // The file's order tells the two showings apart.
        bool isNewestFirst = instants[0] > instants[^1];
        IEnumerable<int> records = Enumerable.Range(0, instants.Length);
        var seen = new HashSet<(double, int)>();
        var repeats = new HashSet<int>();
        foreach (int record in isNewestFirst ? records.Reverse() : records)
        {
            if (IsSundayNight(instants[record]) && !seen.Add((instants[record], nodes?[record] ?? 0)))
            {
                repeats.Add(record);
            }
        }

        // Two downloads that overlap repeat the hours around it too.
        HashSet<double> repeatedHours = [.. repeats.Select(record => HourOf(instants[record]))];
        HashSet<double> hoursWithRecords = [.. seen.Select(record => HourOf(record.Item1))];
        bool HasOnce(double hour) => hoursWithRecords.Contains(hour) && !repeatedHours.Contains(hour);
        double[] changes = [.. repeatedHours.Where(hour => HasOnce(hour - Hour) && HasOnce(hour + Hour)).Order()];

        double Unfolded(int record)
        {
            double hour = HourOf(instants[record]);
            int changesBefore = changes.Count(change => change < hour || (change == hour && repeats.Contains(record)));
            return instants[record] + changesBefore * Hour;
        }

        return (changes.Length == 0 ? instants : [.. records.Select(Unfolded)], changes);
    }

    private static double HourOf(double instant) => Math.Floor(instant / Hour) * Hour;

    /// <summary>Clocks go back early on a Sunday in autumn, which in the south is March or April.</summary>
    private static bool IsSundayNight(double instant) =>
        instant % (24 * Hour) < 5 * Hour
        && ParsedTimes.DateOf(instant) is { DayOfWeek: DayOfWeek.Sunday, Hour: <= 4, Month: 3 or 4 or 9 or 10 or 11 };
}
