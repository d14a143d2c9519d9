using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>The columns of a long table in which a row has a day's hours, or a year's months, across.</summary>
/// <param name="Columns">In the order of time.</param>
/// <param name="Label">Gives a value's time, from its row's label and its place among the columns.</param>
internal sealed record FoldedColumns(int[] Columns, Func<string, int, string> Label)
{
    /// <summary>Null if the headings are not all the parts of a day or a year.</summary>
    public static FoldedColumns? Find(Header header, int[] free) => PartsOfDay(header, free) ?? Months(header, free);

    /// <summary>Gives each value its own time.</summary>
    public LongLayout Unfold(LongLayout rows, DateOrder? order)
    {
        SampleTimes times = rows.Times!;
        string[] labels = [.. times.Labels.SelectMany(row => Columns.Select((_, part) => Label(row, part)))];
        ParsedTimes? parsed = TimeLabels.Parse(labels, order, labels.Length);
        return rows with
        {
            Folded = Columns,
            Times = new SampleTimes(times.Heading, labels, parsed, record => times.Place(record / Columns.Length)),
        };
    }

    private static FoldedColumns? Months(Header header, int[] free)
    {
        int[] months = Array.FindAll(free, column => DateText.Month(header[column]) > 0);
        bool isYear = months.Select(column => DateText.Month(header[column])).SequenceEqual(Enumerable.Range(1, 12));
        return isYear ? new FoldedColumns(months, (year, part) => $"{year}-{part + 1:00}") : null;
    }

    /// <summary>Headings that differ only in a number, such as H01 to H24 or 00:00 to 23:30.</summary>
    private static FoldedColumns? PartsOfDay(Header header, int[] free)
    {
        string Digits(int column) => string.Concat(header[column].Where(char.IsAsciiDigit));
        string Word(int column) => string.Concat(header[column].Where(letter => !char.IsAsciiDigit(letter)));
        IEnumerable<int[]> families = free.Where(column => Digits(column).Length is > 0 and <= 6)
            .GroupBy(Word, (_, family) => family.ToArray());
        if (families.FirstOrDefault(family => family.Length is 24 or 48 or 96 or 144 or 288) is not { } parts)
        {
            return null;
        }

        // Of six digits, the last two are seconds.
        double[] numbers = Array.ConvertAll(parts, column =>
            double.Parse(
                Digits(column) is { Length: 6 } clock ? clock[..4] : Digits(column),
                CultureInfo.InvariantCulture
            )
        );
        double[] seconds = [.. numbers.Select(Counters.SecondsOfDay(numbers))];
        bool areEven = seconds
            .Zip(seconds.Skip(1))
            .All(pair => pair.Second - pair.First == TimeStep.Day / parts.Length);
        return areEven
            ? new FoldedColumns(parts, (day, part) => $"{DateOf(day)} {Counters.ClockText(seconds[part])}")
            : null;
    }

    private static string DateOf(string day) =>
        day.Length == 8 && day.All(char.IsAsciiDigit)
            ? day.Insert(6, "-").Insert(4, "-")
            : DateText.WithoutTimeOfDay(day);
}
