using System.Globalization;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Signals with one row per value: time, node, value. A pair that has no row is a missing value.</summary>
internal sealed class LongTableReader(
    TableSource source,
    int timeColumn,
    int nodeColumn,
    int valueColumn,
    bool hasHeader
)
{
    public const string FormatPrefix = "long table";

    private static readonly string[] NodeWords =
    [
        "node",
        "nodeid",
        "sensor",
        "sensorid",
        "station",
        "variable",
        "name",
        "vertex",
        "id",
        "series",
        "location",
    ];
    private static readonly string[] ValueWords = ["value", "values", "val", "signal", "reading", "measurement"];

    /// <summary>A reader if the table is long, which shows in its header or in a column of repeating names.</summary>
    public static LongTableReader? For(TableSource source, bool isCertain)
    {
        Row first = source.Head[0];
        int start = source.Width == 4 && first[0].IsEmpty ? 1 : 0;
        if (source.Width - start != 3)
        {
            return isCertain
                ? throw new InputException(
                    $"a long table has three columns (time, node, value), and this one has {source.Width}."
                )
                : null;
        }

        int[] columns = [start, start + 1, start + 2];
        int Named(string[] words) =>
            columns.FirstOrDefault(column => words.Contains(NodeNames.Word(first.Text(column))), -1);
        List<Row> body = source.Head[1..];
        bool IsWords(int column) => body.Count > 0 && body.TrueForAll(row => NumberReader.IsText(row[column]));
        bool Repeats(int column) => body.DistinctBy(row => row.Text(column)).Count() < body.Count;
        int value = Named(ValueWords) is >= 0 and var named ? named : start + 2;
        int node = Named(NodeWords);
        bool HasUnits(int column) =>
            !Repeats(column) && body.TrueForAll(row => NumberReader.IsNumber(row.Text(column).Split(' ')[0]));
        bool isLong =
            isCertain
            || (IsWords(start + 1) && !HasUnits(start + 1))
            || (node >= 0 && (Named(ValueWords) >= 0 || columns.Any(column => column != value && Repeats(column))));
        node = node >= 0 && node != value ? node : columns.Last(column => column != value);
        return isLong
            ? new LongTableReader(
                source,
                columns.First(column => column != value && column != node),
                node,
                value,
                NumberReader.IsText(first[value])
            )
            : null;
    }

    public NumberTable Read(InputFile file)
    {
        Dictionary<string, int> times = [];
        Dictionary<string, int> nodes = [];
        var entries = new Dictionary<(int Time, int Node), double>();
        static int Number(Dictionary<string, int> numbers, string key) =>
            numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];
        foreach (Row row in source.Rows(hasHeader ? 1 : 0))
        {
            if (!source.Fits(row) || row[timeColumn].IsEmpty || row[nodeColumn].IsEmpty)
            {
                throw source.Fits(row)
                    ? row.Error(
                        row[timeColumn].IsEmpty ? timeColumn : nodeColumn,
                        "the time or the node is missing. Fill it in."
                    )
                    : row.Ragged(source.Width);
            }

            if (
                !entries.TryAdd(
                    (Number(times, row.Text(timeColumn)), Number(nodes, row.Text(nodeColumn))),
                    source.Numbers.Read(row, valueColumn)
                )
            )
            {
                throw row.Error(
                    nodeColumn,
                    $"node '{NodeNames.Shorten(row[nodeColumn])}' already has a value at "
                        + $"'{NodeNames.Shorten(row[timeColumn])}'. Keep one of them."
                );
            }

            if (int.IsPow2(entries.Count))
            {
                Limits.RequireMemory(100.0 * entries.Count, $"A long table of {entries.Count:N0} or more rows");
            }
        }

        Limits.RequireMemory(
            16.0 * times.Count * nodes.Count,
            $"A table of {times.Count:N0} times and {nodes.Count:N0} nodes"
        );
        var table = new NumberTable(new Findings($"{FormatPrefix}, {source.Format}", file))
        {
            Header = [.. nodes.Keys],
        };
        double[]? instants = SampleTimes.Parse([.. times.Keys]);
        if (instants is null)
        {
            file.Notes.Add(
                "The times are neither numbers nor ISO dates, so they keep the order in which they first appear."
            );
        }

        foreach ((string time, int at) in times.OrderBy(time => instants?[time.Value] ?? time.Value))
        {
            table.Add(
                [.. Enumerable.Range(0, nodes.Count).Select(node => entries.GetValueOrDefault((at, node), double.NaN))],
                time
            );
        }

        return table.Rows.Count > 0
            ? table
            : throw new InputException("the table has a header and no rows of numbers.");
    }
}

/// <summary>Time labels whose order is beyond doubt: numbers, and dates that begin with the year.</summary>
internal static class SampleTimes
{
    public static double[]? Parse(IReadOnlyList<string> labels)
    {
        double[] instants =
        [
            .. labels
                .Select(label =>
                    NumberReader.TryPlain(label, out double number) ? number
                    : label is [_, _, _, _, '-' or '/', ..]
                    && DateTimeOffset.TryParse(
                        label,
                        CultureInfo.InvariantCulture,
                        DateTimeStyles.AssumeUniversal,
                        out DateTimeOffset date
                    )
                        ? date.UtcTicks
                    : double.NaN
                )
                .TakeWhile(double.IsFinite),
        ];
        return instants.Length == labels.Count ? instants : null;
    }
}
