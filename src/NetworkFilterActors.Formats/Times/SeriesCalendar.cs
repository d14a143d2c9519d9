namespace NetworkFilterActors.Formats.Times;

/// <summary>
/// A regular series' rows as times: which cycles they suggest, and what the rows after the last are called.
/// </summary>
internal sealed class SeriesCalendar
{
    private const double Week = 7 * TimeStep.Day;
    private const double DaysInYear = 365.25;

    private readonly Timeline _timeline;
    private readonly DayPattern? _pattern;
    private readonly DateFields _lastLabel;
    private readonly double _last;

    /// <summary>Weeks begin on Sunday and are numbered as in American health reports, and not as in ISO 8601.</summary>
    private readonly bool _hasSundayWeeks;

    private SeriesCalendar(Timeline timeline, double last)
    {
        (_timeline, _pattern, _lastLabel) = (
            timeline,
            DayPattern.Named(timeline.Step.Unit),
            DateText.Parse(timeline.Labels[^1])
        );
        bool isWeekly = timeline.Scale == TimeScale.Weeks;
        string unit = isWeekly ? TimeStep.Seconds : timeline.Step.Unit;
        _hasSundayWeeks = isWeekly && Mismatches(beginOnSunday: true) < Mismatches(beginOnSunday: false);
        double first = isWeekly ? WeekStart(timeline.Labels[0], beginOnSunday: false) : timeline.Instants[0];
        _last = isWeekly ? WeekStart(timeline.Labels[^1], _hasSundayWeeks) : last;
        unit =
            unit == TimeStep.Seconds && timeline.IsOnWallClock && _lastLabel.HasOffset ? TimeStep.LocalSeconds : unit;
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
                TimeStep.Seconds or TimeStep.LocalSeconds => [TimeStep.Day, Week, DaysInYear * TimeStep.Day],
                TimeStep.Months => [12],
                _ => _pattern?.Cycles ?? [],
            };
            return Array.ConvertAll(cycles, cycle => cycle / Clock.Step);
        }
    }

    /// <summary>Null unless the rows are evenly spaced.</summary>
    public static SeriesCalendar? Of(Timeline? timeline) =>
        timeline is { Step.Length: > 0, AreGapsShortened: false }
            ? new SeriesCalendar(timeline, timeline.LastOnWallClock)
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

        double[] instants = clock.Unit == TimeStep.Seconds ? parsed.Instants : parsed.Wall ?? parsed.Instants;
        double instant =
            parsed.Scale == TimeScale.Weeks ? WeekStart(times.Labels[0], beginOnSunday: false) : instants[0];
        return double.IsFinite(instant)
            ? (long)Math.Round((Position(clock.Unit, instant) - clock.First) / clock.Step)
            : null;
    }

    /// <summary>
    /// The time so many steps after the last row, or before it. Dates are written as in ISO 8601, with the last row's
    /// offset.
    /// </summary>
    public string After(int steps)
    {
        double ahead = steps * Clock.Step;
        if (Clock.Unit == TimeStep.Numbers)
        {
            return (_last + ahead).ToString("G15", CultureInfo.InvariantCulture);
        }

        DateTime last = ParsedTimes.DateOf(_last);
        return Label(
            Clock.Unit == TimeStep.Months
                ? MonthsAfter(last, (int)Math.Min(ahead, 12 * (9998 - last.Year)))
                : _pattern?.After(last, (int)ahead) ?? ParsedTimes.DateOf(_last + ahead)
        );
    }

    /// <summary>A year's first week is the one with 4 January.</summary>
    private static DateTime YearStart(int year, bool beginOnSunday)
    {
        var fourth = new DateTime(Math.Clamp(year, 2, 9998), 1, 4);
        return fourth.AddDays(-(((int)fourth.DayOfWeek + (beginOnSunday ? 0 : 6)) % 7));
    }

    private static double WeekStart(string label, bool beginOnSunday)
    {
        DateFields week = TimeLabels.WeekOf(label);
        return (YearStart(week.First, beginOnSunday) - DateTime.UnixEpoch).TotalSeconds + (week.Second - 1) * Week;
    }

    private static double Position(string unit, double instant)
    {
        DateTime day = ParsedTimes.DateOf(instant);
        return unit == TimeStep.Months
            ? 12 * day.Year + day.Month - 1 + (day.Day - 1) / 31.0
            : DayPattern.Named(unit)?.Number(day) ?? instant;
    }

    /// <summary>The end of a month is followed by the ends of others.</summary>
    private static DateTime MonthsAfter(DateTime day, int months) =>
        day.AddDays(1).Day == 1 ? day.AddDays(1).AddMonths(months).AddDays(-1) : day.AddMonths(months);

    /// <summary>
    /// How often a calendar of weeks has no such week as the file, or has one between two of the file's.
    /// </summary>
    private int Mismatches(bool beginOnSunday)
    {
        string[] labels = Array.FindAll(_timeline.Labels, label => label != "");
        double[] starts = Array.ConvertAll(labels, label => WeekStart(label, beginOnSunday));
        bool IsTooLate(string label, double start) =>
            ParsedTimes.DateOf(start) >= YearStart(TimeLabels.WeekOf(label).First + 1, beginOnSunday);
        return labels.Zip(starts, IsTooLate).Count(late => late)
            + starts.Zip(starts.Skip(1)).Count(pair => pair.Second - pair.First != _timeline.Step.Length * Week);
    }

    private string Label(DateTime time)
    {
        if (_timeline.Scale == TimeScale.Weeks)
        {
            int year = time.AddDays(3).Year;
            return string.Create(
                CultureInfo.InvariantCulture,
                $"{year}-W{(time - YearStart(year, _hasSundayWeeks)).Days / 7 + 1:00}"
            );
        }

        bool hasClock =
            _lastLabel.HasOffset
            || _last % TimeStep.Day != 0
            || (Clock.Unit == TimeStep.Seconds && Clock.Step % TimeStep.Day != 0);
        string zone =
            !_lastLabel.HasOffset ? ""
            : _lastLabel.Offset == 0 ? "Z"
            : $"{(_lastLabel.Offset < 0 ? '-' : '+')}{TimeSpan.FromSeconds(_lastLabel.Offset):hh\\:mm}";
        return time.ToString(hasClock ? "yyyy-MM-dd HH:mm:ss.FFF" : "yyyy-MM-dd", CultureInfo.InvariantCulture) + zone;
    }
}
