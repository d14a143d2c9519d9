namespace NetworkFilterActors.Formats.Times;

/// <summary>
/// The days that a series has in every week or in every month, such as Monday to Saturday, or the 1st, 11th and 21st.
/// It numbers those days one after another.
/// </summary>
/// <param name="IsWeekly">Whether the days are those of a week, from 0 for Monday, or else those of a month.</param>
/// <param name="Days">In rising order. <see cref="LastDay"/> stands for a month's last.</param>
internal sealed record DayPattern(bool IsWeekly, int[] Days)
{
    private const int LastDay = 31;

    /// <summary>A pattern must have come round so often, with at least this share of its days present.</summary>
    private const int LeastCycles = 3;
    private const double LeastShare = 0.8;

    public static DayPattern WorkingDays { get; } = new(IsWeekly: true, [0, 1, 2, 3, 4]);

    /// <summary>As a model's clock names it.</summary>
    public string Unit =>
        IsWeekly && Days.SequenceEqual(WorkingDays.Days)
            ? "working days"
            : $"{(IsWeekly ? "weekdays" : "days")} {string.Join(',', Days)}";

    public string StepName =>
        Unit == WorkingDays.Unit ? "1 working day" : $"1 of {Days.Length} days in a {(IsWeekly ? "week" : "month")}";

    public double[] Cycles => IsWeekly ? [Days.Length, Days.Length * 365.25 / 7] : [12 * Days.Length];

    public static DayPattern? Named(string unit) =>
        unit.Split(' ') switch
        {
            ["working", "days"] => WorkingDays,
            [var kind and ("weekdays" or "days"), var days]
                when days.Split(',').All(day => byte.TryParse(day, CultureInfo.InvariantCulture, out _)) => new(
                kind == "weekdays",
                Array.ConvertAll(days.Split(','), day => int.Parse(day, CultureInfo.InvariantCulture))
            ),
            _ => null,
        };

    /// <summary>The pattern of some different days in rising order; null if they have none.</summary>
    public static DayPattern? Of(DateTime[] days)
    {
        DayPattern[] possible =
        [
            new(IsWeekly: true, [.. days.Select(Weekday).Distinct().Order()]),
            new(IsWeekly: false, [.. days.Select(DayOfMonth).Distinct().Order()]),
        ];
        bool Holds(DayPattern pattern) =>
            pattern.Days.Length is >= 2 and <= 6
            && days.Length >= LeastCycles * pattern.Days.Length
            && days.Length >= LeastShare * (pattern.Number(days[^1]) - pattern.Number(days[0]) + 1);
        return days.DistinctBy(day => day.Date).Count() == days.Length ? possible.FirstOrDefault(Holds) : null;
    }

    /// <summary>A day that the pattern lacks gets the number of the next.</summary>
    public double Number(DateTime day)
    {
        (int cycle, int within) = IsWeekly
            ? (DateOnly.FromDateTime(day).DayNumber / 7, Weekday(day))
            : (12 * day.Year + day.Month - 1, DayOfMonth(day));
        return (double)cycle * Days.Length + Days.Count(other => other < within);
    }

    public DateTime After(DateTime day, int steps)
    {
        (long cycle, long place) = Math.DivRem((long)Number(day) + steps, Days.Length);
        if (IsWeekly)
        {
            return DateTime.MinValue.AddDays(Math.Min(7 * cycle + Days[place], DateOnly.MaxValue.DayNumber - 1))
                + day.TimeOfDay;
        }

        (int year, int month) = ((int)Math.Min(cycle / 12, 9998), (int)(cycle % 12) + 1);
        return new DateTime(year, month, Math.Min(Days[place], DateTime.DaysInMonth(year, month))) + day.TimeOfDay;
    }

    /// <summary>The calendar's first day was a Monday.</summary>
    private static int Weekday(DateTime day) => DateOnly.FromDateTime(day).DayNumber % 7;

    private static int DayOfMonth(DateTime day) =>
        day.Day == DateTime.DaysInMonth(day.Year, day.Month) ? LastDay : day.Day;
}
