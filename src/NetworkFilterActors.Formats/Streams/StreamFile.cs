using System.IO.Hashing;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>How far one file has been read.</summary>
/// <param name="Header">Its header, for a continuation that has none.</param>
/// <param name="FirstLine">A hash of its first row, which tells the same file from a continuation.</param>
/// <param name="Rows">The rows that it has given.</param>
internal sealed record FileMark(string? Header, ulong FirstLine, long Rows);

/// <summary>One row of one file. A value that is missing or cannot be read is NaN.</summary>
internal sealed record StreamLine(double[] Values, string? Time, FileMark Mark, string? Problem = null);

/// <summary>
/// The rows of one file of a stream. Text with a column for each node is read line by line, and any other table whole.
/// </summary>
internal sealed class StreamFile(GrowingText text, IReadOnlyList<string> nodes, ProblemFiles files, bool isDrive)
{
    private readonly MissingMarks _marks = new(files.Options.Missing);
    private long _line;

    private string Name => text.Name == GrowingText.StandardInput ? "standard input" : text.Name;

    /// <summary>The rows after a mark, if this is the file of that mark, and else all.</summary>
    public IEnumerable<StreamLine> Read(FileMark? mark)
    {
        do
        {
            _line = 0;
            foreach (StreamLine line in Lines(mark))
            {
                mark = line.Mark;
                yield return line;
            }
        } while (text.BeginsAgain());
    }

    private static ulong Hash(ReadOnlySpan<byte> bytes) => XxHash3.HashToUInt64(bytes);

    private IEnumerable<StreamLine> Lines(FileMark? mark)
    {
        bool isPlain =
            text.IsLive
            || (
                files.Ids is null
                && files.Options.Layout is null or SignalLayout.Columns
                && InputFile.Read(text.Name, file => file.Kind() == FileKind.Text)
            );
        string? first = isPlain ? NextLine(skipsBlank: true) : null;
        StreamColumns? columns = first is null ? null : ColumnsOf(first);
        if (
            columns is not { IsHeader: true }
            && first is not null
            && mark?.Header is { } earlier
            && !DelimitedText.Cells(first, ColumnsOf(earlier)!.Separator).Texts().All(cell => NumberReader.IsText(cell))
        )
        {
            return Rows(ColumnsOf(earlier)!, earlier, first, mark);
        }

        if (columns is not null)
        {
            return columns.IsHeader
                ? Rows(columns, first, NextLine(skipsBlank: true), mark)
                : Rows(columns, null, first, mark);
        }

        return !text.IsLive ? Whole(mark)
            : first is null ? []
            : throw NoColumns(first);
    }

    private StreamColumns? ColumnsOf(string line) => StreamColumns.Of(line, nodes, isDrive, files.Options.Header);

    private InputException NoColumns(string first)
    {
        var found = new NodeNames(
            DelimitedText.Cells(first, "\t;|,".FirstOrDefault(first.Contains, DelimitedText.Spaces)).Texts()
        );
        return new InputException(
            $"{Name}: a pipe or a followed file must be text with a column for each node, and its first "
                + $"line lacks {found.DescribeMissing([.. nodes.Where(node => !found.Contains(node))])}."
        );
    }

    private string? NextLine(bool skipsBlank)
    {
        while (text.ReadLine() is { } line)
        {
            _line++;
            if (!line.StartsWith("# ", StringComparison.Ordinal) && !(skipsBlank && string.IsNullOrWhiteSpace(line)))
            {
                return line;
            }
        }

        return null;
    }

    private IEnumerable<StreamLine> Rows(StreamColumns columns, string? header, string? line, FileMark? mark)
    {
        var place = new FileMark(header, Hash(MemoryMarshal.AsBytes(line.AsSpan())), Rows: 0);
        long skipped = mark?.FirstLine == place.FirstLine ? mark.Rows : 0;
        int lostRows = 0;
        for (; line is not null; line = NextLine(skipsBlank: false))
        {
            // Blank lines count as rows only once a line follows them, and a repeated header is none.
            Row row = DelimitedText.Cells(line, columns.Separator);
            bool isBlank = string.IsNullOrWhiteSpace(line);
            if (isBlank || line == header || (text.IsUnended && row.Count < columns.Width))
            {
                lostRows += isBlank ? 1 : 0;
                continue;
            }

            // A line that was broken off has the next one joined to it.
            lostRows += row.Count > columns.Width + 1 ? 1 : 0;
            for (; lostRows >= 0; lostRows--)
            {
                if ((place = place with { Rows = place.Rows + 1 }).Rows > skipped)
                {
                    yield return lostRows > 0
                        ? Lost(columns, place, $"the row before line {_line} is blank or broken off")
                        : Parsed(columns, row, place);
                }
            }

            lostRows = 0;
        }
    }

    private StreamLine Lost(StreamColumns columns, FileMark place, string problem) =>
        new([.. columns.Nodes.Select(_ => double.NaN)], null, place, $"{Name}: {problem}, so it is left out.");

    private StreamLine Parsed(StreamColumns columns, Row row, FileMark place)
    {
        if (row.Count < columns.Width || (row.Count > columns.Width && row.FilledCount > columns.Width))
        {
            return Lost(columns, place, $"line {_line} has {Plural.Of(row.Count, "cell")} in place of {columns.Width}");
        }

        var numbers = new NumberReader(columns.Separator, files.Options.DecimalComma);
        double[] values = new double[columns.Nodes.Length];

        for (int node = 0; node < values.Length; node++)
        {
            double value = 0;
            bool isRead = columns.Nodes[node] < 0 || numbers.TryRead(row, columns.Nodes[node], out value);
            values[node] = isRead && Math.Abs(value) <= Limits.Magnitude ? value : double.NaN;
        }

        _marks.Blank(values);
        int lacking = values.AsSpan().IndexOf(double.NaN) is >= 0 and var first ? columns.Nodes[first] : -1;

        string? time = columns.Times is [] ? null : string.Join(' ', columns.Times.Select(row.Text));
        string? problem =
            lacking < 0
                ? null
                : $"{Name}: line {_line}, column {lacking + 1} has {NodeNames.Quote(row.Text(lacking))} "
                    + "and no value, so the row is left out near that node.";
        return new StreamLine(values, time, place, problem);
    }

    private IEnumerable<StreamLine> Whole(FileMark? mark)
    {
        SignalFile file = SignalFile.Read(text.Name, files.Options);
        SignalSet signals = isDrive
            ? DriveFile.SignalsOf(file, nodes)
            : new ProblemReader(files).SignalsOf(file, nodes);
        double[][] values = isDrive
            ? DriveFile.OnNodes(signals, nodes)
            : Join.ValuesOn(nodes, signals.Names, signals.Values, text.Name).Held();
        double[] RowOf(int t) => Array.ConvertAll(values, node => node[t]);
        ulong first = Hash(MemoryMarshal.AsBytes(RowOf(0).AsSpan()));
        for (int t = mark?.FirstLine == first ? (int)mark.Rows : 0; t < signals.Samples; t++)
        {
            double[] row = RowOf(t);
            yield return new StreamLine(
                row,
                signals.Times?.Labels[t],
                new FileMark(null, first, t + 1),
                row.Contains(double.NaN)
                    ? $"{Name}: sample {t + 1} lacks a value, so it is left out near that node."
                    : null
            );
        }
    }
}
