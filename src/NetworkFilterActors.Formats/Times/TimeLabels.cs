using System.Text.RegularExpressions;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Times;

/// <summary>
/// Reads a whole column of labels as times. One reading must serve them all, which is what tells 01/02 from 02/01.
/// </summary>
internal static partial class TimeLabels
{
    private const int SecondsPerDay = 86_400;

    /// <summary>Unix times begin in 1973. Each finer unit is a thousand times more.</summary>
    private const double LeastUnixTime = 1e8;
    private const double MostUnixSeconds = 1e11;

    /// <summary>The times, or null if fewer labels than <paramref name="least"/> are times.</summary>
    public static ParsedTimes? Parse(IReadOnlyList<string> labels, DateOrder? order, int least)
    {
        bool areRepeated =
            labels.Take(1000).Distinct().Count() < Math.Min(1000, labels.Count) || labels.Skip(1).Contains(labels[0]);
        ParsedTimes times = areRepeated ? ParseEachOnce(labels, order) : ParseDistinct([.. labels], order);
        return times.Count >= Math.Max(1, least) ? times : null;
    }

    /// <summary>The year and the week of a label such as 2021-W11 or 202111.</summary>
    public static DateFields WeekOf(string label) =>
        NumberReader.TryPlain(label, out double number) && label.Length == 6 && double.IsInteger(number)
            ? Packed(number)
            : DateText.Parse(label);

    /// <summary>Whether a label is meant as a date, even an impossible one.</summary>
    public static bool LooksLikeDate(string label) => !NumberReader.IsNumber(label) && DateText.IsDate(label);

    public static bool IsUnixTime(double value) => value is >= LeastUnixTime and < 1e20;

    /// <summary>
    /// A spreadsheet's dates count the days since 1900. Numbers outside 1954 to 2064 stay as they are.
    /// </summary>
    public static ParsedTimes FromSpreadsheet(ParsedTimes numbers)
    {
        const double DayOfUnixEpoch = 25_569;
        double Instant(double day) => Math.Round((day - DayOfUnixEpoch) * SecondsPerDay, 2);
        return numbers.Instants.Any(day => day is < 20_000 or > 60_000)
            ? numbers
            : new ParsedTimes(TimeScale.Calendar, Array.ConvertAll(numbers.Instants, Instant));
    }

    /// <summary>For a long table, which repeats its labels.</summary>
    private static ParsedTimes ParseEachOnce(IReadOnlyList<string> labels, DateOrder? order)
    {
        var positions = new Dictionary<string, int>();
        int[] positionOf = new int[labels.Count];
        for (int i = 0; i < labels.Count; i++)
        {
            if (i > 0 && ReferenceEquals(labels[i], labels[i - 1]))
            {
                positionOf[i] = positionOf[i - 1];
            }
            else if (!positions.TryGetValue(labels[i], out positionOf[i]))
            {
                positionOf[i] = positions.Count;
                positions[labels[i]] = positionOf[i];
            }
        }

        ParsedTimes distinct = ParseDistinct([.. positions.Keys], order);
        return distinct.Pick(positionOf);
    }

    private static ParsedTimes ParseDistinct(string[] labels, DateOrder? order)
    {
        if (MonthsOfShortYears(labels) is { } months)
        {
            return months;
        }

        bool areDottedMonths =
            2 * labels.Count(label => label.Length == 7 && DottedMonth().IsMatch(label)) > labels.Length
            && labels.Length > 2;
        double[] numbers = Array.ConvertAll(labels, label =>
            areDottedMonths || DateText.IsIso(label) ? double.NaN : NumberOf(label)
        );
        DateFields[] dates =
        [
            .. labels.Select((label, i) => double.IsNaN(numbers[i]) ? DateText.Parse(label) : default),
        ];
        bool areDates = dates.Count(date => date.Shape != DateShape.None) > numbers.Count(double.IsFinite);
        return areDates ? FromDates(labels, dates, order) : FromNumbers(numbers);
    }

    /// <summary>
    /// A spreadsheet shows December 2021 as Dec-21. That could be a day too, so the step must be in months.
    /// </summary>
    private static ParsedTimes? MonthsOfShortYears(string[] labels)
    {
        static DateFields Month(string label) =>
            label is [> '9', .., '-' or ' ' or '/', >= '0' and <= '9', >= '0' and <= '9']
            && DateText.Month(label[..^3]) is > 0 and var month
                ? new DateFields(DateShape.Plain, int.Parse(label[^2..], CultureInfo.InvariantCulture), month, 1)
                : default;
        if (2 * labels.Count(label => Month(label).Shape != DateShape.None) <= labels.Length)
        {
            return null;
        }

        ParsedTimes times = Read(Array.ConvertAll(labels, Month), DateOrder.YearFirst);
        return TimeStep.Of(times.Scale, times.DistinctInOrder()).Name is "1 month" or "3 months" ? times : null;
    }

    /// <summary>A number, a time of day in seconds, or a numbered step such as "week 3", "t10" or "pop_2001".</summary>
    private static double NumberOf(string label)
    {
        if (NumberReader.TryPlain(label, out double number))
        {
            return double.IsFinite(number) ? number : double.NaN;
        }

        if (label is [_, ':', ..] or [_, _, ':', ..] && DateText.IsTimeOfDay(label))
        {
            return DateText.Parse(label).Seconds;
        }

        if (label.Contains(',') && NumberReader.TryPlain(label.Replace(',', '.'), out number))
        {
            return double.IsFinite(number) ? number : double.NaN;
        }

        Match step = DateText.IsDate(label) ? Match.Empty : NumberedStep().Match(label);
        return step.Success ? double.Parse(step.Groups["n"].Value, CultureInfo.InvariantCulture) : double.NaN;
    }

    private static ParsedTimes FromNumbers(double[] numbers)
    {
        double[] known = Array.FindAll(numbers, double.IsFinite);
        if (known.Length > 0 && known.All(number => Packed(number).Shape != DateShape.None))
        {
            ParsedTimes packed = Read(Array.ConvertAll(numbers, Packed), DateOrder.YearFirst);
            if (packed.Count == known.Length)
            {
                return packed;
            }
        }

        if (known.Length == 0 || !known.All(IsUnixTime))
        {
            return new ParsedTimes(TimeScale.Number, numbers);
        }

        double unit = 1;
        while (known.Max() / unit >= MostUnixSeconds)
        {
            unit *= 1000;
        }

        return new ParsedTimes(TimeScale.Calendar, Array.ConvertAll(numbers, number => number / unit));
    }

    /// <summary>A date written as one number: 202403, 20240301, or that with the hour, minute and second.</summary>
    private static DateFields Packed(double number)
    {
        string digits = double.IsInteger(number) && number is > 0 and < 1e14 ? $"{(long)number}" : "";
        int Part(int start, int length) =>
            start < digits.Length ? int.Parse(digits.AsSpan(start, length), CultureInfo.InvariantCulture) : 0;
        if (
            digits.Length < 6
            || digits.Length % 2 == 1
            || Part(0, 4) is < 1900 or > 2100
            || Part(8, 2) > 24
            || Part(10, 2) > 59
        )
        {
            return default;
        }

        DateShape shape = digits.Length == 6 ? DateShape.YearAndPart : DateShape.Plain;
        return new DateFields(shape, Part(0, 4), Part(4, 2), Part(6, 2))
        {
            Seconds = 3600 * Part(8, 2) + 60 * Part(10, 2) + Part(12, 2),
        };
    }

    private static ParsedTimes FromDates(string[] labels, DateFields[] dates, DateOrder? order)
    {
        List<ParsedTimes> readings = order is { } given ? [Read(dates, given)] : PossibleReadings(dates);
        ParsedTimes best = readings.Count == 1 ? readings[0] : readings.MinBy(Irregularity)!;
        int impossible = Enumerable
            .Range(0, dates.Length)
            .FirstOrDefault(i => dates[i].Shape != DateShape.None && double.IsNaN(best.Instants[i]), -1);
        if (impossible >= 0)
        {
            return best with
            {
                Question =
                    $"{NodeNames.Quote(labels[impossible])} is no possible date, when it is read like the others. "
                    + "Correct it, or take the file's order with --keep-order.",
            };
        }

        if (readings.TrueForAll(reading => ReferenceEquals(reading, best) || HaveOneOrder(reading, best)))
        {
            return best;
        }

        string example = labels[
            Array.FindIndex(dates, date => date.Shape == DateShape.Ambiguous && date.First != date.Second)
        ];
        return best with
        {
            Question =
                $"dates such as {NodeNames.Quote(example)} could have the day or the month first, "
                + "and their order depends on it. Say which with --dates day-first or --dates month-first.",
        };
    }

    /// <summary>
    /// The readings under which the most labels are dates. The year comes first only if that is the most regular.
    /// </summary>
    private static List<ParsedTimes> PossibleReadings(DateFields[] dates)
    {
        List<ParsedTimes> readings = [Read(dates, DateOrder.DayFirst)];
        DateFields[] ambiguous = Array.FindAll(dates, date => date.Shape == DateShape.Ambiguous);
        if (ambiguous.Length == 0)
        {
            return readings;
        }

        ParsedTimes monthFirst = Read(dates, DateOrder.MonthFirst);
        if (!ambiguous.All(date => date.IsDotted) || monthFirst.Count > readings[0].Count)
        {
            readings.Add(monthFirst);
        }

        int most = readings.Max(reading => reading.Count);
        readings.RemoveAll(reading => reading.Count < most);
        ParsedTimes yearFirst = Read(dates, DateOrder.YearFirst);
        bool isYearFirst =
            yearFirst.Count > most || (yearFirst.Count == most && Irregularity(yearFirst) < readings.Min(Irregularity));
        return isYearFirst ? [yearFirst] : readings;
    }

    private static ParsedTimes Read(DateFields[] dates, DateOrder order)
    {
        static bool IsWeek(DateFields date) =>
            date.Shape == DateShape.YearAndWeek || date is { Shape: DateShape.YearAndPart, Second: > 12 };
        if (dates.Any(IsWeek))
        {
            return new ParsedTimes(TimeScale.Weeks, WeekNumbers(dates));
        }

        int[] shortYears =
        [
            .. dates
                .Where(date => date.Shape != DateShape.None)
                .Select(date => PartsOf(date, order).Year)
                .Where(year => year < 100),
        ];
        Func<int, int> fullYear = DateText.Centuries(shortYears);
        double[] instants = Array.ConvertAll(dates, date => Instant(date, order, fullYear));
        bool haveOffsets = dates.Any(date => date.HasOffset);
        return new ParsedTimes(TimeScale.Calendar, instants)
        {
            AreLocal = !haveOffsets,
            Wall = haveOffsets ? [.. instants.Zip(dates, (instant, date) => instant + date.Offset)] : null,
            Note = DateText.NoteOnCenturies(shortYears),
        };
    }

    private static (int Year, int Month, int Day) PartsOf(DateFields date, DateOrder order) =>
        (date.Shape, order) switch
        {
            (DateShape.Plain, _) => (date.First, date.Second, date.Third),
            (DateShape.YearAndPart, _) => (date.First, date.Second, 1),
            (DateShape.Ambiguous, DateOrder.DayFirst) => (date.Third, date.Second, date.First),
            (DateShape.Ambiguous, DateOrder.MonthFirst) => (date.Third, date.First, date.Second),
            (DateShape.Ambiguous, _) => (date.First, date.Second, date.Third),
            _ => default,
        };

    private static double Instant(DateFields date, DateOrder order, Func<int, int> fullYear)
    {
        (int year, int month, int day) = PartsOf(date, order);
        year = fullYear(year);
        bool exists =
            year is > 1 and < 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists
            ? (new DateTime(year, month, day) - DateTime.UnixEpoch).Days * (double)SecondsPerDay + date.Seconds
            : double.NaN;
    }

    /// <summary>
    /// Calendars differ on which years have a week 0 or 53, so a year has those only if the file does.
    /// </summary>
    private static double[] WeekNumbers(DateFields[] dates)
    {
        static bool IsWeek(DateFields date) =>
            date is { Shape: DateShape.YearAndWeek or DateShape.YearAndPart, Second: <= 53 };
        (int Year, int Week)[] extra =
        [
            .. dates
                .Where(date => IsWeek(date) && date.Second is 0 or 53)
                .Select(date => (date.First, date.Second))
                .Distinct()
                .Order(),
        ];
        int ExtraBefore(DateFields date) =>
            extra.Count(week => week.Year < date.First || (week.Year == date.First && week.Week == 0));
        return Array.ConvertAll(dates, date =>
            IsWeek(date) ? 52.0 * date.First + date.Second + ExtraBefore(date) : double.NaN
        );
    }

    private static double Irregularity(ParsedTimes times)
    {
        TimeStep step = TimeStep.Of(times.Scale, times.DistinctInOrder());
        return step.UnevenCount + step.Spans.Sum(span => span - 1.0);
    }

    private static bool HaveOneOrder(ParsedTimes a, ParsedTimes b)
    {
        static IEnumerable<int> Ranking(ParsedTimes times) =>
            Enumerable.Range(0, times.Instants.Length).OrderBy(i => times.Instants[i]);
        return Ranking(a).SequenceEqual(Ranking(b));
    }

    [GeneratedRegex(
        @"^(?:(?:[txvdw]|time|step|day|week|month|year|hour|period)[ _.]?(?<n>[0-9]{1,9})"
            + @"|[\p{L}_ .]{1,30}(?<n>(?:19|20)[0-9]{2})|(?<n>(?:19|20)[0-9]{2}) \[YR[0-9]{4}\])$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NumberedStep();

    /// <summary>03.2024 and 2024.03 are no fractions.</summary>
    [GeneratedRegex(@"^(?:(?:0[1-9]|1[0-2])\.(?:19|20)[0-9]{2}|(?:19|20)[0-9]{2}\.(?:0[1-9]|1[0-2]))$")]
    private static partial Regex DottedMonth();
}
