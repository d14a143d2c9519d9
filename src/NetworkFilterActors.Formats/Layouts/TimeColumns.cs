using System.Globalization;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Finds the columns that tell a row's time, and joins them into one label.</summary>
/// <param name="grid">The table.</param>
/// <param name="header">Its header.</param>
/// <param name="candidates">The columns that are not known to be something else.</param>
internal sealed class TimeColumns(Grid grid, Header header, int[] candidates)
{
    private readonly int[] _glance = Grid.Glance(header.Body);

    /// <summary>The columns that are plainly times or parts of times, whether or not the labels need them.</summary>
    public int[] All => field ??= [.. candidates.Where(IsTime)];

    /// <summary>The label of each row in the body, or null if no column tells the time.</summary>
    public TimeLabelling? Labelling() => FromDates() ?? FromParts() ?? FromNumbers() ?? TimeOfDay();

    /// <summary>A column's cells, as they are.</summary>
    public TimeLabelling Plain(int column, TimeEvidence evidence) =>
        new([column], row => grid.Text(row, column), evidence);

    private static int Whole(double value) => Math.Abs(value) < 1e6 ? (int)value : -1;

    private bool IsTime(int column) =>
        Headings.IsTime(header[column]) || HoldsDates(column) || HoldsClock(column) || HoldsUnixTimes(column);

    private bool MostlyHolds(int column, Func<string, bool> test) =>
        2 * _glance.Count(row => grid.Kind(row, column) == CellKind.Text && test(grid.Text(row, column)))
        > _glance.Length;

    private bool HoldsDates(int column) => MostlyHolds(column, TimeLabels.LooksLikeDate);

    private bool HoldsClock(int column) => MostlyHolds(column, DateText.IsTimeOfDay);

    /// <summary>Unix times or dates such as 20240301, which run one way and change little beside their size.</summary>
    private bool HoldsUnixTimes(int column)
    {
        const double FirstPackedDate = 19_000_101;
        if (_glance.Length < 3 || !_glance.All(row => grid.Value(row, column) >= FirstPackedDate))
        {
            return false;
        }

        double[] values = Array.ConvertAll(_glance, row => grid.Value(row, column));
        bool runOneWay = values.SequenceEqual(values.Order()) || values.SequenceEqual(values.OrderDescending());
        bool areTimes =
            TimeLabels.Parse(grid.ColumnTexts(column, _glance), order: null, least: 1)?.Scale == TimeScale.Calendar;
        return areTimes && runOneWay && values[0] != values[^1] && values.Max() < 2 * values.Min();
    }

    /// <summary>The column with the most different cells.</summary>
    private int Finest(int[] columns) =>
        columns is [var only]
            ? only
            : columns.MaxBy(column => header.Body.DistinctBy(row => grid.Key(row, column)).Count());

    private int Named(params string[] words) =>
        candidates.FirstOrDefault(column => words.Contains(NodeNames.Word(header[column])), -1);

    private TimeLabelling? FromDates()
    {
        int[] dates = Array.FindAll(All, HoldsDates);
        if (dates.Length == 0)
        {
            return null;
        }

        int date = Finest(dates);
        bool HasTimeOfDay(int row) =>
            DateText.HasTimeOfDay(grid.Text(row, date)) && DateText.Parse(grid.Text(row, date)).Seconds != 0;
        if (_glance.Any(HasTimeOfDay) || (TimeOfDay() ?? PackedClock(date)) is not { } clock)
        {
            return Plain(date, TimeEvidence.Certain);
        }

        string Label(int row) => $"{DateText.WithoutTimeOfDay(grid.Text(row, date))} {clock.Label(row)}";
        return new TimeLabelling([date, .. clock.Columns], Label, TimeEvidence.Certain);
    }

    /// <summary>A column of clock times, or columns of hours, minutes and seconds.</summary>
    private TimeLabelling? TimeOfDay()
    {
        if (All.FirstOrDefault(HoldsClock, -1) is >= 0 and var clock)
        {
            return Plain(clock, TimeEvidence.IfOneWay);
        }

        int[] parts = [Named("hour", "hr", "hh"), Named("minute", "min"), Named("second", "sec")];
        if (parts[0] < 0)
        {
            return null;
        }

        int Part(int row, int part) => parts[part] < 0 ? 0 : Whole(grid.Value(row, parts[part]));
        string Label(int row) => $"{Part(row, 0):00}:{Part(row, 1):00}:{Part(row, 2):00}";
        return new TimeLabelling(Array.FindAll(parts, part => part >= 0), Label, TimeEvidence.IfOneWay);
    }

    /// <summary>
    /// A column headed "time" whose numbers are hours, or hours and minutes as in 1430. Beside dates that never repeat,
    /// it is only a counter.
    /// </summary>
    private TimeLabelling? PackedClock(int date)
    {
        int column = Named("time", "hhmm");
        int[] values =
            column < 0
                ? []
                : [.. header.Body.Select(row => grid.Value(row, column)).Where(double.IsFinite).Select(Whole)];
        if (values.Length == 0 || !values.All(value => value is >= 0 and <= 2400 && value % 100 < 60))
        {
            return null;
        }

        int days = header.Body.DistinctBy(row => grid.Key(row, date)).Count();
        if (header.Body.DistinctBy(row => (grid.Key(row, date), grid.Key(row, column))).Count() == days)
        {
            return null;
        }

        int factor = values.Max() <= 24 ? 100 : 1;
        return new TimeLabelling(
            [column],
            row => $"{factor * Whole(grid.Value(row, column)):00:00}",
            TimeEvidence.IfOneWay
        );
    }

    private TimeLabelling? FromParts()
    {
        int year = Named("year", "yr", "yyyy");
        if (year < 0 || PartOfYear(year) is not { } day)
        {
            return null;
        }

        // A row without a year keeps its own word, such as Total.
        TimeLabelling? clock = TimeOfDay();
        string Label(int row) =>
            grid.Kind(row, year) == CellKind.Number
                ? $"{day.Label(row)} {clock?.Label(row)}".TrimEnd()
                : grid.Text(row, year);
        return new TimeLabelling([year, .. day.Columns, .. clock?.Columns ?? []], Label, TimeEvidence.Certain);
    }

    private TimeLabelling? PartOfYear(int year)
    {
        int month = Named("month", "mo");
        int day = Named("day", "dy");
        int dayOfYear = Named("doy", "dayofyear", "day");
        int week = Named("week", "wk", "epiweek", "weekofyear");
        int quarter = Named("quarter");

        int Year(int row) => DateText.FullYear(Whole(grid.Value(row, year)));
        int Part(int row, int column) =>
            grid.Kind(row, column) == CellKind.Number
                ? Whole(grid.Value(row, column))
                : NumberInWord(grid.Text(row, column));
        TimeLabelling Of(int[] columns, Func<int, string> label) => new(columns, label, TimeEvidence.Certain);

        if (month >= 0 && day >= 0)
        {
            return Of([month, day], row => $"{Year(row)}-{Part(row, month):00}-{Part(row, day):00}");
        }

        if (week >= 0)
        {
            return Of([week], row => $"{Year(row)}-W{Part(row, week):00}");
        }

        if (dayOfYear >= 0)
        {
            return Of([dayOfYear], row => DayOfYear(Year(row), Part(row, dayOfYear)));
        }

        if (month >= 0)
        {
            return Of([month], row => $"{Year(row)}-{Part(row, month):00}");
        }

        return quarter >= 0 ? Of([quarter], row => $"{Year(row)}-Q{Part(row, quarter)}") : null;
    }

    /// <summary>As in March, Q1 and W07.</summary>
    private static int NumberInWord(string word) =>
        int.TryParse(word.TrimStart('Q', 'q', 'W', 'w', 'M', 'm'), CultureInfo.InvariantCulture, out int number)
            ? number
            : DateText.Month(word);

    private static string DayOfYear(int year, int day) =>
        year is > 1 and < 9998 && day is >= 1 and <= 366
            ? new DateOnly(year, 1, 1).AddDays(day - 1).ToString("O", CultureInfo.InvariantCulture)
            : $"{year}-00-00";

    private TimeLabelling? FromNumbers()
    {
        int[] numeric = Array.FindAll(All, column => !HoldsClock(column));
        if (numeric.Length == 0)
        {
            return null;
        }

        int finest = Finest(numeric);
        return Plain(finest, Headings.IsPartOfTime(header[finest]) ? TimeEvidence.IfOneWay : TimeEvidence.Certain);
    }
}
