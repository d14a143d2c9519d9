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
    private readonly Counters _counters = new(grid, header);

    /// <summary>
    /// Labels stand at a table's sides, so a wide table's other columns are not searched for counters.
    /// </summary>
    private int[] Sides => field ??= [.. candidates.Take(8).Union(candidates.TakeLast(4))];

    /// <summary>The columns that are plainly times or parts of times, whether or not the labels need them.</summary>
    public int[] All =>
        field ??= [
            .. candidates.Where(column =>
                IsTime(column)
                || (
                    header.Texts is not null
                    && Sides.Contains(column)
                    && !Headings.IsValue(header[column])
                    && _counters.Advances(column)
                )
            ),
        ];

    /// <summary>The label of each row in the body, or null if no column tells the time.</summary>
    public TimeLabelling? Labelling() => WithTimeOfDay(FromDates() ?? FromParts()) ?? FromNumbers() ?? TimeOfDay();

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

    /// <summary>Unix times, which run one way and change little beside their size, or dates such as 20240301.</summary>
    private bool HoldsUnixTimes(int column)
    {
        const double FirstPackedDate = 19_000_101;
        if (_glance.Length < 3 || !_glance.All(row => grid.Value(row, column) >= FirstPackedDate))
        {
            return false;
        }

        double[] values = Array.ConvertAll(_glance, row => grid.Value(row, column));
        bool runOneWay = values.SequenceEqual(values.Order()) || values.SequenceEqual(values.OrderDescending());
        ParsedTimes? times = TimeLabels.Parse(grid.ColumnTexts(column, _glance), order: null, least: 1);

        // Almost any large number is a Unix time, but few are dates. So those may begin again, as at each node of a
        // long table.
        bool areDates = times?.Count == values.Length && (values.Max() < 1e8 || values.Min() > 1e4 * FirstPackedDate);
        return times?.Scale == TimeScale.Calendar
            && (runOneWay || areDates)
            && values[0] != values[^1]
            && values.Max() < 2 * values.Min();
    }

    /// <summary>The column with the most different cells.</summary>
    private int Finest(int[] columns) =>
        columns is [var only]
            ? only
            : columns.MaxBy(column => header.Body.DistinctBy(row => grid.Key(row, column)).Count());

    private int Named(params string[] words) =>
        candidates.FirstOrDefault(column => words.Contains(NodeNames.Word(header[column])), -1);

    private bool HoldsPackedDays(int column) =>
        _glance.All(row => grid.Value(row, column) < 1e8) && HoldsUnixTimes(column);

    private TimeLabelling? FromDates()
    {
        if (Array.FindAll(All, HoldsDates) is [_, ..] dates)
        {
            return Plain(Finest(dates), TimeEvidence.Certain);
        }

        // Alone, a date such as 20240301 is read as any number is.
        int packed = All.FirstOrDefault(HoldsPackedDays, -1);
        var day = new TimeLabelling(
            [packed],
            row =>
                grid.Kind(row, packed) == CellKind.Number
                    ? $"{grid.Value(row, packed):0000-00-00}"
                    : grid.Text(row, packed),
            TimeEvidence.Certain
        );
        return packed >= 0 && ClockBeside(day) is not null ? day : null;
    }

    private TimeLabelling? WithTimeOfDay(TimeLabelling? day)
    {
        bool HasTimeOfDay(int row) =>
            DateText.HasTimeOfDay(day.Label(row)) && DateText.Parse(day.Label(row)).Seconds != 0;
        if (day is null || _glance.Any(HasTimeOfDay) || ClockBeside(day) is not { } clock)
        {
            return day;
        }

        // A row without a date keeps its own word, such as Total.
        string Label(int row) =>
            day.Label(row) is var date && date.Any(char.IsDigit)
                ? $"{DateText.WithoutTimeOfDay(date)} {clock.Label(row)}"
                : date;
        return day with { Columns = [.. day.Columns, .. clock.Columns], Label = Label };
    }

    /// <summary>A column that is named as the time of day, or that counts up within each day.</summary>
    private TimeLabelling? ClockBeside(TimeLabelling day)
    {
        if (TimeOfDay() is { } named)
        {
            return named;
        }

        bool areDays = DateText.Parse(day.Label(_glance[^1])).Shape is DateShape.Plain or DateShape.Ambiguous;
        bool MayBeClock(int column) =>
            !Headings.IsValue(header[column])
            && _glance.All(row =>
                grid.Value(row, column) is >= 0 and <= TimeStep.Day and var value && double.IsInteger(value)
            );
        foreach (int column in areDays ? Sides.Except(day.Columns).Where(MayBeClock) : [])
        {
            Func<double, double> seconds = Counters.SecondsOfDay(_counters.Values(column));
            bool beginsAgain = _counters.Values(column).Distinct().Count() < header.Body.Length;

            // Beside dates that never repeat, a column headed so is only a counter.
            bool isNamed =
                column == Named("time", "hhmm")
                && header.Body.DistinctBy(day.Label).Count()
                    < header.Body.DistinctBy(row => (day.Label(row), grid.Key(row, column))).Count();
            if (
                isNamed
                || (
                    (beginsAgain || Headings.IsTime(header[column]))
                    && _counters.CountsWithin(column, day.Label, seconds)
                )
            )
            {
                return new TimeLabelling(
                    [column],
                    row =>
                        grid.Kind(row, column) == CellKind.Number
                            ? Counters.ClockText(seconds(grid.Value(row, column)))
                            : "",
                    TimeEvidence.IfOneWay
                );
            }
        }

        return null;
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

    private TimeLabelling? FromParts()
    {
        int year = Named("year", "yr", "yyyy") is >= 0 and var named
            ? named
            : Sides.FirstOrDefault(column => header.Texts is not null && _counters.HoldsYears(column), -1);
        if (year < 0 || PartOfYear(year) is not { } day)
        {
            return null;
        }

        string Label(int row) => grid.Kind(row, year) == CellKind.Number ? day.Label(row) : grid.Text(row, year);
        return new TimeLabelling([year, .. day.Columns], Label, TimeEvidence.Certain)
        {
            Note = DateText.NoteOnCenturies(_counters.Values(year).Select(Whole)),
        };
    }

    /// <summary>The column that counts within some others, up to a number in some range; or -1.</summary>
    private int Counting(int[] larger, int least, int most) =>
        Sides
            .Except(larger)
            .FirstOrDefault(
                column =>
                    _glance.All(row => grid.Value(row, column) <= most)
                    && _counters.Values(column).DefaultIfEmpty().Max() is var top
                    && top >= least
                    && top <= most
                    && !Headings.IsValue(header[column])
                    && _counters.CountsWithin(column, row =>
                        string.Join(' ', larger.Select(other => grid.Key(row, other)))
                    ),
                -1
            );

    private TimeLabelling? PartOfYear(int year)
    {
        (int month, int day, int dayOfYear) = (
            Named("month", "mo"),
            Named("day", "dy"),
            Named("doy", "dayofyear", "day")
        );
        (int week, int quarter) = (Named("week", "wk", "epiweek", "weekofyear"), Named("quarter"));
        bool areNamed = (month, dayOfYear, week, quarter) is not (-1, -1, -1, -1);
        if (!areNamed && Sides.Contains(year + 1) && Sides.Contains(year + 2) && _counters.SpellDays(year))
        {
            (month, day) = (year + 1, year + 2);
        }
        else if (!areNamed)
        {
            (month, quarter) = (Counting([year], 5, 12), Counting([year], 4, 4));
            (week, dayOfYear) = month < 0 ? (Counting([year], 13, 53), Counting([year], 54, 366)) : (-1, -1);
        }

        day = day < 0 && month >= 0 && week < 0 ? Counting([year, month], 25, 31) : day;
        Func<int, int> fullYear = DateText.Centuries(_counters.Values(year).Select(Whole));
        int Year(int row) => fullYear(Whole(grid.Value(row, year)));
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

    private bool RunsMostlyOneWay(int column)
    {
        double[] values = _counters.Values(column);
        int[] moves =
        [
            .. values.Zip(values.Skip(1), (earlier, later) => later.CompareTo(earlier)).Where(move => move != 0),
        ];
        return 2 * Math.Abs(moves.Sum()) > moves.Length || (moves.Length > 0 && HoldsUnixTimes(column));
    }

    private TimeLabelling? FromNumbers()
    {
        int[] numeric = Array.FindAll(All, column => IsTime(column) && !HoldsClock(column));
        if (numeric.Length == 0)
        {
            return null;
        }

        // A heading such as t can be a temperature, which goes up and down.
        int finest = Finest(
            numeric.Length > 1 && Array.FindAll(numeric, RunsMostlyOneWay) is [_, ..] steady ? steady : numeric
        );
        return Plain(finest, Headings.IsPartOfTime(header[finest]) ? TimeEvidence.IfOneWay : TimeEvidence.Certain);
    }
}
