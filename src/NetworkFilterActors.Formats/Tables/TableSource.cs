using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// A text or spreadsheet table, without its blank rows, comments and titles. The first rows are kept for readers to
/// judge the layout by; the rest stream past once.
/// </summary>
internal sealed class TableSource : IDisposable
{
    private const int HeadRows = 64;
    private const int HeadCharacters = 1 << 21;

    private readonly InputFile _file;
    private readonly IEnumerator<Row> _rows;
    private readonly NodeNames? _known;
    private int _blanks;
    private int _comments;

    /// <param name="file">The file.</param>
    /// <param name="options">The user's say on decimal marks.</param>
    /// <param name="known">Node names, so that a row that begins with the node "#1" is no comment.</param>
    public TableSource(InputFile file, ReadOptions options, NodeNames? known = null)
    {
        _file = file;
        _known = known;
        bool isSheet = file.Kind() == FileKind.Spreadsheet;
        Separator = isSheet ? '\t' : DelimitedText.Separator(file);
        Format = isSheet ? "Excel workbook" : DelimitedText.Describe(Separator);
        Numbers = new NumberReader(Separator, options.DecimalComma);
        _rows = (isSheet ? Spreadsheet.Rows(file) : DelimitedText.Rows(file, Separator)).GetEnumerator();
        try
        {
            ReadHead();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public char Separator { get; }

    public string Format { get; }

    public NumberReader Numbers { get; }

    public List<Row> Head { get; } = [];

    /// <summary>Whether the head is the whole table.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>The cells in most rows, not counting empty columns at the right.</summary>
    public int Width { get; private set; }

    /// <summary>The comment just above the table, without its mark. NumPy writes its header so.</summary>
    public string[]? CommentAbove { get; private set; }

    /// <summary>The rows from a position in the head to the end of the file.</summary>
    public IEnumerable<Row> Rows(int skipped)
    {
        foreach (Row row in Head.Skip(skipped))
        {
            yield return row;
        }

        while (Next() is { } row)
        {
            yield return row;
        }

        Numbers.RequireOneConvention();
        if (_blanks + _comments > 0)
        {
            _file.Notes.Add($"Skipped {Plural.Of(_comments, "comment line")} and {Plural.Of(_blanks, "blank row")}.");
        }
    }

    /// <summary>Whether a row has the table's cells, and nothing after them.</summary>
    public bool Fits(Row row) =>
        row.Count == Width
        || (row.Count > Width && Enumerable.Range(Width, row.Count - Width).All(column => row[column].IsEmpty));

    public void Dispose() => _rows.Dispose();

    private void ReadHead()
    {
        long characters = 0;
        while (Head.Count < HeadRows && (characters < HeadCharacters || Head.Count < 4) && !IsComplete)
        {
            Row? row = Next();
            IsComplete = row is null;
            characters += row?.Length ?? 0;
            Head.AddRange(row is null ? [] : [row]);
        }

        if (Head.Count == 0)
        {
            throw new InputException("the file has no rows, only comments or blank lines.");
        }

        Width = Head.GroupBy(row => row.Count).MaxBy(group => (group.Count(), group.Last().Line))!.Key;
        while (Width > 1 && Head.TrueForAll(row => row[Width - 1].IsEmpty))
        {
            Width--;
        }

        int titles = Head.TakeWhile((row, i) => i < Head.Count - 1 && IsTitle(row, Head[i + 1])).Count();
        if (titles > 0)
        {
            _file.Notes.Add($"Skipped {Plural.Of(titles, "title row")} above line {Head[titles].Line}.");
        }

        Head.RemoveRange(0, titles);
    }

    /// <summary>Words that do not span the table. R's header is one cell short, but only data follows it.</summary>
    private bool IsTitle(Row row, Row next)
    {
        bool HasWords(Row cells, int from) =>
            Enumerable
                .Range(from, Math.Max(0, Math.Min(cells.Count, 50) - from))
                .Any(column => NumberReader.IsText(cells[column]));
        if (Width < 2 || !HasWords(row, 0) || _known?.Contains(row.Text(0)) == true)
        {
            return false;
        }

        return row.Count == Width - 1 && row.Count > 1
            ? next.Count != Width || (HasWords(next, 2) && !HasWords(Head[^1], 2))
            : row.Count < Width
                || (Separator == DelimitedText.Spaces && !Fits(row) && !row[2].StartsWith('{'))
                || (row.FilledCount == 1 && !row[0].IsEmpty)
                || (2 * row.FilledCount < Width && HasWords(next, 2));
    }

    private Row? Next()
    {
        while (_rows.MoveNext())
        {
            Row row = _rows.Current;
            if (row.IsBlank)
            {
                _blanks++;
            }
            else if (row.IsComment && _known?.Contains(row.Text(0)) != true)
            {
                _comments++;
                CommentAbove = Head.Count == 0 ? row.Texts() : CommentAbove;
            }
            else
            {
                return row;
            }
        }

        return null;
    }
}
