using System.IO.Hashing;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>How far one file has been read.</summary>
/// <param name="Header">Its latest header, for a continuation that has none.</param>
/// <param name="FirstLine">A hash of its first row, which tells the same file from a continuation.</param>
/// <param name="Rows">The rows that it has given.</param>
internal sealed record FileMark(string? Header, ulong FirstLine, long Rows);

/// <summary>One row of one file. A value that is missing or cannot be read is NaN.</summary>
internal sealed record StreamLine(double[] Values, string? Time, FileMark Mark, string? Problem = null)
{
    /// <summary>Its time as it was understood, if it was.</summary>
    public SampleTimes? When { get; init; }

    public double Instant => When?.Parsed!.Instants[0] ?? double.NaN;

    /// <summary>The time to the next row, where that had to be read first.</summary>
    public double Ahead { get; init; } = double.NaN;

    public static double[] Mean(List<StreamLine> lines) =>
        lines is [var only]
            ? only.Values
            : [.. lines[0].Values.Select((_, node) => TimeJoin.Mean(lines.Select(line => line.Values[node])))];
}

/// <summary>
/// The rows of one file of a stream, be it named, followed or a pipe. Text with a column for each node is read line by
/// line, and any other table whole.
/// </summary>
internal sealed class StreamFile
{
    public const string StandardInput = "-";

    /// <summary>A logger's titles, or a header's further rows, take no more lines than this.</summary>
    private const int MostTitleLines = 64;

    private readonly string _path;
    private readonly IReadOnlyList<string> _nodes;
    private readonly ProblemFiles _files;
    private readonly bool _isDrive;
    private readonly MissingMarks _marks;
    private readonly Stream? _pipe;

    /// <summary>Opening a named pipe waits for its writer.</summary>
    public StreamFile(string path, IReadOnlyList<string> nodes, ProblemFiles files, bool isDrive)
    {
        (_path, _nodes, _files, _isDrive, _marks) = (path, nodes, files, isDrive, new(files.Options.Missing));
        Stream? stream =
            path == StandardInput ? Console.OpenStandardInput()
            : File.Exists(path) ? InputFile.OpenShared(path)
            : null;
        _pipe = path == StandardInput || stream is { CanSeek: false } ? stream : null;
        (_pipe is null ? stream : null)?.Dispose();
    }

    public string Name => _path == StandardInput ? "standard input" : _path;

    public bool IsPipe => _pipe is not null;

    /// <summary>The rows after a mark, if this is the file of that mark, and else all.</summary>
    public IEnumerable<StreamLine> Read(FileMark? mark, bool follows, CancellationToken cancellation)
    {
        follows &= !IsPipe;
        TextReader Open()
        {
            if (follows)
            {
                FollowedFile.Await(_path, cancellation);
            }

            return IsPipe
                ? new StreamReader(_pipe!, Utf8OrWindows1252.Encoding)
                : InputFile.Read(_path, file => file.OpenText(follows ? new FollowedFile(_path, cancellation) : null));
        }

        bool isLive = follows || IsPipe;
        bool isPlain =
            isLive
            || (
                _files.Ids is null
                && _files.Options.Layout is null or SignalLayout.Columns
                && InputFile.Read(_path, file => file.Kind() == FileKind.Text)
            );
        do
        {
            IEnumerable<TextLine> lines = TextLines.Read(Open).Where(line => !(follows && line.IsUnended));
            foreach (StreamLine line in isPlain ? Rows(lines, mark, isLive) : Whole(mark))
            {
                mark = line.Mark;
                yield return line;
            }
        } while (follows);
    }

    private static ulong Hash(ReadOnlySpan<byte> bytes) => XxHash3.HashToUInt64(bytes);

    private StreamColumns? HeaderIn(string? line) =>
        line is null || _files.Options.Header == false ? null : StreamColumns.OfHeader(line, _nodes, _isDrive);

    /// <summary>A line that names the nodes binds the rows below it.</summary>
    private IEnumerable<StreamLine> Rows(IEnumerable<TextLine> text, FileMark? mark, bool isLive)
    {
        using IEnumerator<TextLine> lines = text.GetEnumerator();
        string? header = mark?.Header;
        if (Opening(lines, ref header, isLive) is not { } columns)
        {
            foreach (StreamLine line in header is null && !isLive ? Whole(mark) : [])
            {
                yield return line;
            }

            yield break;
        }

        var place = new FileMark(header, Hash(MemoryMarshal.AsBytes(lines.Current.Text.AsSpan())), Rows: 0);
        long skipped = mark?.FirstLine == place.FirstLine ? mark.Rows : 0;
        (int lostRows, bool isUnderHeader) = (0, false);
        do
        {
            TextLine line = lines.Current;
            Row row = DelimitedText.Cells(line.Text, columns.Separator);
            StreamLine parsed = Parsed(columns, row, line.Number, place);
            bool isOdd = parsed.Problem is not null || line.Text == place.Header || StreamColumns.IsWord(row.Text(0));
            if (isOdd && HeaderIn(line.Text) is { } again)
            {
                (columns, place, isUnderHeader) = (again, place with { Header = line.Text }, true);
            }
            else if (
                IsSpacer(line.Text)
                || (line.IsUnended && row.Count < columns.Width)
                || (isUnderHeader && columns.IsTitle(row))
            )
            {
                // Blank lines count as rows only once a line follows them.
                lostRows += string.IsNullOrWhiteSpace(line.Text) ? 1 : 0;
            }
            else if (
                isOdd
                && StreamColumns.IsWord(row.Text(0))
                && columns.IsTitle(row)
                && place.Header?.StartsWith(
                    line.Text.Split(columns.Separator)[0] + columns.Separator,
                    StringComparison.Ordinal
                ) == true
            )
            {
                throw NoColumns(line);
            }
            else
            {
                // A line that was broken off has the next one joined to it.
                for (lostRows += row.Count > columns.Width + 1 ? 1 : 0; lostRows >= 0; lostRows--)
                {
                    if ((place = place with { Rows = place.Rows + 1 }).Rows > skipped)
                    {
                        yield return lostRows > 0
                            ? Lost(columns, place, $"the row before line {line.Number} is blank or broken off")
                            : parsed with
                            {
                                Mark = place,
                            };
                    }
                }

                (lostRows, isUnderHeader) = (0, false);
            }
        } while (lines.MoveNext());
    }

    /// <summary>
    /// Reads past the titles and the header to the first row. Null if there is none that suits the nodes.
    /// </summary>
    private StreamColumns? Opening(IEnumerator<TextLine> lines, ref string? header, bool isLive)
    {
        (StreamColumns? columns, bool isOwn, TextLine? title) = (HeaderIn(header), false, null);
        while (lines.MoveNext() && lines.Current is var line)
        {
            if (HeaderIn(line.Text) is { } named)
            {
                (header, columns, isOwn) = (line.Text, named, true);
                continue;
            }

            Row row = DelimitedText.Cells(line.Text, StreamColumns.SeparatorOf(line.Text));
            if (IsSpacer(line.Text) || (isOwn && columns!.IsTitle(row)))
            {
                continue;
            }

            if (columns is not null && !columns.IsTitle(row))
            {
                return columns;
            }

            // Other words put an end to an earlier file's header. A drive with one column may call it anything.
            bool mayBeValues = _files.Options.Header != true || title is not null;
            (header, columns) = (null, mayBeValues ? StreamColumns.OfValues(line.Text, _nodes.Count, _isDrive) : null);
            bool isUnderOtherNames =
                title is { Text: var above }
                && DelimitedText.Cells(above, StreamColumns.SeparatorOf(above)).Count >= _nodes.Count;
            if (columns is not null && (!isUnderOtherNames || columns.Nodes is [_]))
            {
                return columns;
            }

            bool hasValues =
                columns is not null || row.Texts().Count(cell => NumberReader.IsNumber(cell)) >= _nodes.Count;
            (columns, title) = (null, isUnderOtherNames ? title : line);
            if (hasValues || line.Number > MostTitleLines)
            {
                return isLive ? throw NoColumns(title!.Value) : null;
            }
        }

        return null;
    }

    private static bool IsSpacer(string line) =>
        string.IsNullOrWhiteSpace(line) || line.StartsWith("# ", StringComparison.Ordinal);

    private InputException NoColumns(TextLine header)
    {
        var found = new NodeNames(DelimitedText.Cells(header.Text, StreamColumns.SeparatorOf(header.Text)).Texts());
        return new InputException(
            $"{Name}: a stream's text must have a column for each node, and line {header.Number} "
                + $"lacks {found.DescribeMissing([.. _nodes.Where(node => !found.Contains(node))])}."
        );
    }

    private StreamLine Lost(StreamColumns columns, FileMark place, string problem) =>
        new([.. columns.Nodes.Select(_ => double.NaN)], null, place, $"{Name}: {problem}, so it is left out.");

    private StreamLine Parsed(StreamColumns columns, Row row, long line, FileMark place)
    {
        if (row.Count < columns.Width || (row.Count > columns.Width && row.FilledCount > columns.Width))
        {
            return Lost(columns, place, $"line {line} has {Plural.Of(row.Count, "cell")} in place of {columns.Width}");
        }

        var numbers = new NumberReader(columns.Separator, _files.Options.DecimalComma);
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
                : $"{Name}: line {line}, column {lacking + 1} has {NodeNames.Quote(row.Text(lacking))} "
                    + "and no value, so the row is left out near that node.";
        return new StreamLine(values, time, place, problem);
    }

    private IEnumerable<StreamLine> Whole(FileMark? mark)
    {
        SignalFile file = SignalFile.Read(_path, _files.Options);
        SignalSet signals = _isDrive
            ? DriveFile.SignalsOf(file, _nodes)
            : new ProblemReader(_files).SignalsOf(file, _nodes);
        double[][] values = _isDrive
            ? DriveFile.OnNodes(signals, _nodes)
            : Join.ValuesOn(_nodes, signals.Names, signals.Values, _path).Held();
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
            )
            {
                When =
                    signals.Times is { Parsed.Question: null } times && !_files.Options.KeepOrder
                        ? times.Pick([t])
                        : null,
            };
        }
    }
}
