using System.Globalization;

namespace NetworkFilterActors.Formats.Times;

/// <summary>
/// A regular series' rows as times: which cycles they suggest, and what the rows after the last are called.
/// </summary>
internal sealed class SeriesCalendar
{
    private const double Week = 7 * TimeStep.Day;
    private const double DaysInYear = 365.25;

    private readonly Timeline _timeline;
    private readonly double _last;

    private SeriesCalendar(Timeline timeline, double last)
    {
        _timeline = timeline;
        bool isWeekly = timeline.Scale == TimeScale.Weeks;
        string unit = isWeekly ? TimeStep.Seconds : timeline.Step.Unit;
        double first = isWeekly ? Monday(timeline.Labels[0]) : timeline.Instants[0];
        _last = isWeekly ? Monday(timeline.Labels[^1]) : last;
        Clock = new SeriesClock(unit, Position(unit, first), timeline.Step.Length * (isWeekly ? Week : 1));
    }

    public SeriesClock Clock { get; }

    /// <summary>The rows in a day, a week and a year, where the times have those.</summary>
    public double[] LikelySeasons
    {
        get
        {
            double[] cycles = Clock.Unit switch
            {
                TimeStep.Seconds => [TimeStep.Day, Week, DaysInYear * TimeStep.Day],
                TimeStep.Months => [12],
                TimeStep.WorkingDays => [5, DaysInYear * 5 / 7],
                _ => [],
            };
            return Array.ConvertAll(cycles, cycle => cycle / Clock.Step);
        }
    }

    /// <summary>Null unless the rows are evenly spaced.</summary>
    /// <param name="timeline">The rows.</param>
    /// <param name="last">The last time as the file has it, where that is not on the timeline's steady clock.</param>
    public static SeriesCalendar? Of(Timeline? timeline, double? last = null) =>
        timeline is { Step.Length: > 0, AreGapsShortened: false }
            ? new SeriesCalendar(timeline, last ?? timeline.Instants[^1])
            : null;

    /// <summary>
    /// How many of a clock's rows lie before the first of some times; null if those are of another kind.
    /// </summary>
    public static long? FirstRow(SeriesClock clock, SampleTimes? times)
    {
        if (
            times?.Parsed is not { Question: null } parsed
            || (parsed.Scale == TimeScale.Number) != (clock.Unit == TimeStep.Numbers)
        )
        {
            return null;
        }

        double instant = parsed.Scale == TimeScale.Weeks ? Monday(times.Labels[0]) : parsed.Instants[0];
        return double.IsFinite(instant)
            ? (long)Math.Round((Position(clock.Unit, instant) - clock.First) / clock.Step)
            : null;
    }

    /// <summary>The time so many steps after the last row, or before it. Dates are written as in ISO 8601.</summary>
    public string After(int steps)
    {
        double ahead = steps * Clock.Step;
        if (Clock.Unit == TimeStep.Numbers)
        {
            return (_last + ahead).ToString("G15", CultureInfo.InvariantCulture);
        }

        DateTime last = ParsedTimes.DateOf(_last);
        return Label(
            Clock.Unit switch
            {
                TimeStep.Months => MonthsAfter(last, (int)Math.Min(ahead, 12 * (9998 - last.Year))),
                TimeStep.WorkingDays => WorkingDaysAfter(last, (int)ahead),
                _ => ParsedTimes.DateOf(_last + ahead),
            }
        );
    }

    private static double Monday(string week)
    {
        DateFields date = DateText.Parse(week);
        DateTime first = ISOWeek.GetYearStart(Math.Clamp(date.First, 2, 9998));
        return (first - DateTime.UnixEpoch).TotalSeconds + (date.Second - 1) * Week;
    }

    private static double Position(string unit, double instant)
    {
        DateTime day = ParsedTimes.DateOf(instant);
        return unit switch
        {
            TimeStep.Months => 12 * day.Year + day.Month - 1 + (day.Day - 1) / 31.0,
            TimeStep.WorkingDays => TimeStep.WorkingDayNumber(day),
            _ => instant,
        };
    }

    /// <summary>The end of a month is followed by the ends of others.</summary>
    private static DateTime MonthsAfter(DateTime day, int months) =>
        day.AddDays(1).Day == 1 ? day.AddDays(1).AddMonths(months).AddDays(-1) : day.AddMonths(months);

    private static DateTime WorkingDaysAfter(DateTime day, int days)
    {
        int weekday = (int)day.DayOfWeek - 1;
        return day.AddDays(days + 2 * Math.Floor((weekday + days) / 5.0));
    }

    private string Label(DateTime time)
    {
        if (_timeline.Scale == TimeScale.Weeks)
        {
            return FormattableString.Invariant($"{ISOWeek.GetYear(time)}-W{ISOWeek.GetWeekOfYear(time):00}");
        }

        bool hasClock = _last % TimeStep.Day != 0 || (Clock.Unit == TimeStep.Seconds && Clock.Step % TimeStep.Day != 0);
        string zone = DateText.Parse(_timeline.Labels[^1]).HasOffset ? "Z" : "";
        return time.ToString(hasClock ? $"yyyy-MM-dd HH:mm:ss.FFF{zone}" : "yyyy-MM-dd", CultureInfo.InvariantCulture);
    }
}
