using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Decides which rows of a table hold values, and which are units, totals, coordinates or remarks.</summary>
/// <param name="grid">The table.</param>
/// <param name="header">Its header.</param>
/// <param name="values">The columns that hold values.</param>
/// <param name="summary">Told what is left out.</param>
internal sealed class SampleRows(Grid grid, Header header, int[] values, LayoutSummary summary)
{
    private readonly int[] _glanced = Grid.Glance(values);

    public static InputException NoNumbers => new("the table has a header and no rows of numbers.");

    public (int[] Rows, SampleTimes? Times) Find(TimeLabelling? labelling, DateOrder? order)
    {
        int[] body = header.Body.Length > 0 ? header.Body : throw NoNumbers;
        SampleTimes? times = labelling?.Read(grid, header, body, order);
        summary.Notes.AddRange(new[] { labelling?.Note, times?.Parsed?.Note }.OfType<string>());
        summary.Warnings.AddRange(QualityFlags());
        string Label(int i) => times?.Labels[i] ?? "";

        int firstWithNumbers = Array.FindIndex(body, HasNumbers);
        bool IsSample(int i) =>
            times?.Parsed is { } parsed
                ? double.IsFinite(parsed.Instants[i]) || TimeLabels.LooksLikeDate(Label(i))
                : !IsFact(Label(i)) && !IsWords(body[i], isAboveNumbers: i < firstWithNumbers);
        int[] all = [.. Enumerable.Range(0, body.Length)];
        int[] kept = times?.Parsed?.Count == body.Length ? all : Array.FindAll(all, IsSample);
        if (kept.Length == 0)
        {
            throw NoNumbers;
        }

        if (kept.Length < body.Length)
        {
            ReportLeftOut(kept, Label, areDated: times?.Parsed is not null);
            times = times?.Pick(kept);
        }

        if (times?.Parsed is { } known && !labelling!.CanOrder(known))
        {
            times = times with { Parsed = null };
        }

        return (Array.ConvertAll(kept, i => body[i]), times);
    }

    /// <summary>A warning if a column marks some values as worse than others, since they are all used.</summary>
    private IEnumerable<string> QualityFlags() =>
        (
            from column in Enumerable
                .Range(0, header.Texts is null || grid.IsTransposed ? 0 : grid.Width)
                .Except(values)
            where Headings.IsQuality(header[column])
            let flags = grid.ColumnTexts(column, header.Body)
                .CountBy(flag => flag)
                .OrderByDescending(flag => flag.Value)
                .Select(flag => flag.Key)
                .ToArray()
            where flags.Length > 1
            select $"The column {NodeNames.Quote(header[column])} seems to give the values' quality "
                + $"({NodeNames.List(flags)}), and all are used whatever it says. Keep the good rows, as "
                + $"with --where \"{header[column]}={flags[0]}\", or empty the bad cells."
        ).Take(1);

    private bool HasNumbers(int row) => _glanced.Any(column => grid.Kind(row, column) == CellKind.Number);

    private bool IsHeaderAgain(int row) =>
        header.Texts is not null
        && grid.Kind(row, values[0]) == CellKind.Text
        && _glanced.All(column => grid.Text(row, column) == header[column]);

    /// <summary>Words in the midst of a file's rows are a fault to report, unless they are the header again.</summary>
    private bool IsWords(int row, bool isAboveNumbers)
    {
        bool mayBeWords = (isAboveNumbers || grid.IsTransposed) && !HasNumbers(row);
        return IsHeaderAgain(row) || (mayBeWords && _glanced.Any(column => grid.Kind(row, column) == CellKind.Text));
    }

    private static bool IsFact(string label) =>
        label is [> '9', ..] && (Headings.IsSummary(label) || Headings.IsAttribute(label) || Headings.IsId(label));

    private void ReportLeftOut(int[] kept, Func<int, string> label, bool areDated)
    {
        int[] others = [.. Enumerable.Range(0, header.Body.Length).Except(kept)];
        string Name(int i) =>
            $"{(label(i).Length > 0 ? NodeNames.Quote(label(i)) + " in " : "")}{grid.Place(header.Body[i])}";
        string List(int[] rows) => Plural.FirstFew([.. rows.Select(Name)]);
        summary.LeaveOut(
            grid.Nouns.Row,
            others.Length,
            List(others),
            areDated ? "without a time" : "of words or totals"
        );

        // Among the samples, a row of numbers may be one whose time was lost.
        bool IsDoubtful(int i) =>
            i > kept[0] && HasNumbers(header.Body[i]) && !IsFact(label(i)) && (i < kept[^1] || label(i).Length == 0);
        bool BeginsAsHeader(int i) => header[0].Length > 0 && header[0] == grid.Text(header.Body[i], 0);
        if (
            Array.Find(others, i =>
                i > kept[0]
                && BeginsAsHeader(i)
                && !IsHeaderAgain(header.Body[i])
                && _glanced.All(column => grid.Kind(header.Body[i], column) == CellKind.Text)
                && _glanced.Any(column => grid.Text(header.Body[i], column) == header[column])
            )
                is > 0
                    and var other
            && header.Row == 0
        )
        {
            throw grid.Error(
                header.Body[other],
                0,
                "this header has other names than the first. Give each part the same nodes."
            );
        }

        int[] doubtful = [.. others.Where(i => IsDoubtful(i) && !BeginsAsHeader(i))];
        if (doubtful.Length > 0)
        {
            summary.Warnings.Add(
                $"Left out numbers that have no time: {List(doubtful)}. If they are samples, give them one."
            );
        }
    }
}
