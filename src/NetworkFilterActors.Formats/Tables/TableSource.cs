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
        FileKind kind = file.Kind();
        HasOwnHeader = kind is FileKind.Parquet or FileKind.Hdf5;
        Separator = kind == FileKind.Text ? DelimitedText.Separator(file) : '\t';
        if (options.AreLinesWhole && Separator == DelimitedText.Spaces && AreNamesWithSpaces(file))
        {
            Separator = '\t';
        }

        Numbers = new NumberReader(Separator, options.DecimalComma);
        (Format, IEnumerable<Row> rows) = kind switch
        {
            FileKind.Spreadsheet => ("Excel workbook", Spreadsheet.Rows(file)),
            FileKind.Parquet => ("Parquet", ParquetTable.Rows(file)),
            FileKind.Hdf5 when NetCdf.IsIn(file) => ("NetCDF-4", NetCdf.Rows(file)),
            FileKind.Hdf5 => ("pandas table in HDF5", PandasFrame.Rows(file)),
            _ => (DelimitedText.Describe(Separator), DelimitedText.Rows(file, Separator)),
        };
        _rows = rows.GetEnumerator();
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

    /// <summary>The lines of the blank rows that have cells, as pandas writes a row of missing values.</summary>
    public List<long> EmptyLines { get; } = [];

    /// <summary>The rows above the head that were taken for titles.</summary>
    public List<Row> Titles { get; } = [];

    /// <summary>The format names its columns, so the first row is a header, whatever it holds.</summary>
    public bool HasOwnHeader { get; }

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
        if (Titles.Count > 0)
        {
            _file.Notes.Add($"Skipped {Plural.Of(Titles.Count, "title row")} above line {Head[0].Line}.");
        }

        if (_blanks + _comments > 0)
        {
            _file.Notes.Add($"Skipped {Plural.Of(_comments, "comment line")} and {Plural.Of(_blanks, "blank row")}.");
        }
    }

    public static bool CanRead(InputFile file) =>
        file.Kind() switch
        {
            FileKind.Text or FileKind.Spreadsheet or FileKind.Parquet => true,
            FileKind.Hdf5 => PandasFrame.IsIn(file) || NetCdf.IsIn(file),
            _ => false,
        };

    /// <summary>For a table whose rows may differ in length: short ones at the top can be rows after all.</summary>
    public void TakeBackTitles(Predicate<Row> isRow)
    {
        Head.InsertRange(0, Titles.FindAll(isRow));
        Titles.RemoveAll(isRow);
    }

    /// <summary>Whether a row has the table's cells, and nothing after them.</summary>
    public bool Fits(Row row) =>
        row.Count == Width
        || (row.Count > Width && Enumerable.Range(Width, row.Count - Width).All(column => row[column].IsEmpty));

    public void Dispose() => _rows.Dispose();

    /// <summary>
    /// Several lines of one name each, unless they are a table: a name and then numbers, or numbered rows.
    /// </summary>
    private static bool AreNamesWithSpaces(InputFile file)
    {
        Row[] rows =
        [
            .. TextLines
                .Read(file)
                .Select(line => DelimitedText.Split(line.Number, line.Text, DelimitedText.Spaces))
                .Where(row => !row.IsBlank),
        ];
        bool IsTableRow(Row row) =>
            row.Count == rows[0].Count && row.Count > 2 && row.Texts().Skip(1).All(cell => NumberReader.IsNumber(cell));
        bool IsNumbered(Row row, int at) =>
            row.Count == rows[0].Count && NumberReader.TryPlain(row[0], out double number) && number - at is 0 or 1;
        return rows.Length > 1
            && !rows.Select(IsNumbered).All(isSo => isSo)
            && !(rows.Skip(1).All(IsTableRow) && rows.DistinctBy(row => row.Text(0)).Count() == rows.Length);
    }

    private static bool HasWords(Row row, int from)
    {
        int end = Math.Min(row.Count, 50);
        return Enumerable.Range(from, Math.Max(0, end - from)).Any(column => NumberReader.IsText(row[column]));
    }

    private void ReadHead()
    {
        long characters = 0;
        while (Head.Count < HeadRows && (characters < HeadCharacters || Head.Count < 4))
        {
            if (Next() is not { } row)
            {
                IsComplete = true;
                break;
            }

            characters += row.Length;
            Head.Add(row);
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

        while (!HasOwnHeader && Head.Count > 1 && IsTitle(Head[0], Head[1]))
        {
            Titles.Add(Head[0]);
            Head.RemoveAt(0);
        }
    }

    /// <summary>Words that do not span the table.</summary>
    private bool IsTitle(Row row, Row next)
    {
        if (Width < 2 || !HasWords(row, 0) || _known?.Contains(row.Text(0)) == true)
        {
            return false;
        }

        bool isAboveWords = HasWords(next, 2);
        if (row.Count == Width - 1 && row.Count > 1)
        {
            // R's header is one cell short, but only data follows it.
            return next.Count != Width || (isAboveWords && !HasWords(Head[^1], 2));
        }

        bool isLongSentence = Separator == DelimitedText.Spaces && !Fits(row) && !row[2].StartsWith('{');
        bool isOneCell = row.FilledCount == 1 && !row[0].IsEmpty;
        bool isMostlyEmpty = 2 * row.FilledCount < Width;
        return row.Count < Width || isLongSentence || isOneCell || (isMostlyEmpty && isAboveWords);
    }

    private Row? Next()
    {
        while (_rows.MoveNext())
        {
            Row row = _rows.Current;
            if (row.IsBlank)
            {
                _blanks++;
                if (row.Count > 1)
                {
                    EmptyLines.Add(row.Line);
                }
            }
            else if (row.IsComment && !HasOwnHeader && _known?.Contains(row.Text(0)) != true)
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
