using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// Every cell of a table, before anything is known about its layout. Nothing is an error until a reader uses it.
/// </summary>
internal sealed class Grid
{
    /// <summary>How many rows are looked at to judge a column.</summary>
    private const int Glanced = 64;

    private readonly List<double[]> _rows;
    private readonly List<long> _lines;
    private readonly int _width;
    private readonly Cells _cells;

    /// <summary>If set, it has the rows in place of the list.</summary>
    private ScratchRows? _onDisk;

    private Grid(List<double[]> rows, List<long> lines, int width, Cells cells)
    {
        _rows = rows;
        _lines = lines;
        _width = width;
        _cells = cells;
    }

    public int Height => IsTransposed ? _width : FileRows;

    public int Width => IsTransposed ? FileRows : _width;

    /// <summary>This view's rows are the file's columns.</summary>
    public bool IsTransposed { get; private set; }

    /// <summary>The format leaves no doubt that the first row is a header.</summary>
    public bool HasOwnHeader { get; private init; }

    /// <summary>It comes from an array, which has no labels.</summary>
    public bool IsArray => _lines.Count == 0;

    /// <summary>The cells of the comment just above the table, with their marks.</summary>
    public string[] CommentAbove { get; private init; } = [];

    /// <summary>What the file calls this view's rows and columns.</summary>
    public (string Row, string Column) Nouns => IsTransposed ? ("column", "row") : ("row", "column");

    /// <summary>Each different cell that is text, or is in the first row.</summary>
    public IEnumerable<string> Words => _cells.Words;

    private List<long> EmptyLines { get; init; } = [];

    private int FileRows => _onDisk?.Count ?? _rows.Count;

    /// <param name="source">The table.</param>
    /// <param name="marks">Words that mark a missing value.</param>
    /// <param name="mostHeld">See <see cref="ReadOptions.MostHeldCells"/>.</param>
    public static Grid Read(TableSource source, IReadOnlyList<string> marks, long mostHeld = long.MaxValue)
    {
        // R leaves the corner out of its header.
        bool lacksCorner = source.Head.Count > 1 && source.Head[0].Count == source.Width - 1;
        var grid = new Grid([], [], source.Width, new Cells(marks))
        {
            HasOwnHeader = source.HasOwnHeader || lacksCorner,
            CommentAbove = source.CommentAbove ?? [],
            EmptyLines = source.EmptyLines,
        };
        foreach (Row row in InFirstOrder(source.Rows(0)))
        {
            bool needsCorner = lacksCorner && grid.Height == 0;
            grid.Add(needsCorner ? Row.FromCells(row.Line, ["", .. row.Texts()]) : row, source);
            if ((long)grid._rows.Count * grid._width > mostHeld)
            {
                grid.MoveToDisk();
            }
        }

        return grid;
    }

    public static Grid Of(double[][] rows) => new([.. rows], [], rows[0].Length, new Cells([]));

    public static Grid Of(ScratchRows rows) => new([], [], rows.LengthOf(0), new Cells([])) { _onDisk = rows };

    /// <summary>A few of some rows, spread evenly.</summary>
    public static int[] Glance(IReadOnlyList<int> rows)
    {
        int count = Math.Min(Glanced, rows.Count);
        return [.. Enumerable.Range(0, count).Select(i => rows[(int)((long)i * rows.Count / count)])];
    }

    public Grid Transposed()
    {
        var view = (Grid)MemberwiseClone();
        view.IsTransposed = !IsTransposed;
        return view;
    }

    /// <summary>
    /// The positions of some rows, with -1 for each row of empty cells that the file has between them.
    /// </summary>
    public int[] WithEmptyRows(int[] rows)
    {
        List<int> places = [];
        int empty = 0;
        foreach ((int place, int row) in rows.Index())
        {
            for (; !IsTransposed && empty < EmptyLines.Count && EmptyLines[empty] < _lines[row]; empty++)
            {
                places.AddRange(place > 0 ? [-1] : []);
            }

            places.Add(place);
        }

        return [.. places];
    }

    public int[] RowsFrom(int first) => [.. Enumerable.Range(first, Math.Max(0, Height - first))];

    public CellKind Kind(int row, int column) => _cells.Kind(Cell(row, column));

    public string Text(int row, int column) => _cells.Text(Cell(row, column));

    /// <summary>The cell's number; NaN if it is missing or text.</summary>
    public double Value(int row, int column) => _cells.Value(Cell(row, column));

    /// <summary>Equal for cells that are spelt alike, and cheaper than their text.</summary>
    public long Key(int row, int column) => BitConverter.DoubleToInt64Bits(Cell(row, column));

    public string[] RowTexts(int row) => [.. Enumerable.Range(0, Width).Select(column => Text(row, column))];

    public string[] ColumnTexts(int column, int[] rows) => Array.ConvertAll(rows, row => Text(row, column));

    /// <summary>Whether a column has more text than numbers in some rows.</summary>
    public bool HoldsText(int column, int[] rows)
    {
        int lead = 0;
        foreach (int row in rows)
        {
            lead += Kind(row, column) switch
            {
                CellKind.Text => 1,
                CellKind.Number => -1,
                _ => 0,
            };
        }

        return lead > 0;
    }

    /// <summary>A finite number, or NaN for a missing one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Number(int row, int column)
    {
        double cell = Cell(row, column);
        return double.IsFinite(cell) ? cell : UnusualNumber(row, column);
    }

    /// <summary>The numbers in some rows of some columns, as one array for each column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Numbers(int[] rows, int[] columns)
    {
        const int Tile = 16;
        Array.ForEach(IsTransposed ? columns : rows, RequireWhole);
        double[][] numbers = Array.ConvertAll(columns, _ => GC.AllocateUninitializedArray<double>(rows.Length));
        int tile = IsTransposed ? rows.Length : Tile;
        for (int top = 0; top < rows.Length; top += tile)
        {
            int end = Math.Min(top + tile, rows.Length);
            for (int i = 0; i < columns.Length; i++)
            {
                for (int at = top; at < end; at++)
                {
                    numbers[i][at] = Number(rows[at], columns[i]);
                }
            }
        }

        return numbers;
    }

    /// <summary>
    /// The same as <see cref="Numbers"/>, each column prepared. From a table on disk they go to disk, a band at a time.
    /// </summary>
    public IReadOnlyList<double[]> Columns(int[] rows, int[] columns, Action<double[]> prepare)
    {
        double[][] Band(int[] some)
        {
            double[][] numbers = Numbers(rows, some);
            Array.ForEach(numbers, prepare);
            return numbers;
        }

        if (_onDisk is null)
        {
            return Band(columns);
        }

        var stored = new ScratchRows();
        foreach (double[] column in columns.Chunk(Math.Max(1, ScratchRows.BandNumbers / rows.Length)).SelectMany(Band))
        {
            stored.Add(column);
        }

        return stored;
    }

    /// <summary>Refuses a row of the file that has too few or too many cells.</summary>
    public void RequireWhole(int fileRow)
    {
        int length = _onDisk?.LengthOf(fileRow) ?? _rows[fileRow].Length;
        if (length != _width)
        {
            throw Row.Ragged(_lines[fileRow], length, _width);
        }
    }

    /// <summary>Where a row of this view is in the file.</summary>
    public string Place(int row) => IsTransposed ? $"column {row + 1}" : FileRow(row);

    public string ColumnPlace(int column) => IsTransposed ? FileRow(column) : $"column {column + 1}";

    public InputException Error(int row, int column, string problem) =>
        IsTransposed
            ? new($"{FileRow(column)}, column {row + 1}: {problem}")
            : new($"{FileRow(row)}, column {column + 1}: {problem}");

    /// <summary>A later header with the first one's names in another order binds the rows below it.</summary>
    private static IEnumerable<Row> InFirstOrder(IEnumerable<Row> rows)
    {
        (string[]? header, int[]? order) = (null, null);
        HashSet<string>.AlternateLookup<ReadOnlySpan<char>> names = default;
        foreach (Row row in rows)
        {
            if (header is null)
            {
                header = row.Texts();
                bool areNames = Headings.IsTime(header[0]) || !header.Any(cell => NumberReader.IsNumber(cell));
                HashSet<string> distinct = [.. header];
                names = (
                    areNames && distinct.Count == header.Length && header.Length > 2 ? distinct : []
                ).GetAlternateLookup<ReadOnlySpan<char>>();
            }
            else if (row.Count == header.Length && names.Contains(row[0]) && names.Set.SetEquals(row.Texts()))
            {
                order = row.Texts().SequenceEqual(header)
                    ? null
                    : Array.ConvertAll(header, new NodeNames(row.Texts()).IndexOf);
            }

            yield return order is null || row.Count != order.Length
                ? row
                : Row.FromCells(row.Line, order.Select(column => row[column].ToString()));
        }
    }

    private string FileRow(int row) => IsArray ? $"row {row + 1}" : $"line {_lines[row]}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Cell(int row, int column)
    {
        int fileRow = IsTransposed ? column : row;
        int at = IsTransposed ? row : column;
        if (_onDisk is not null)
        {
            return at < _onDisk.LengthOf(fileRow) ? _onDisk.Cell(fileRow, at) : Cells.Empty;
        }

        double[] cells = _rows[fileRow];
        return at < cells.Length ? cells[at] : Cells.Empty;
    }

    private void MoveToDisk()
    {
        _onDisk = new ScratchRows();
        _rows.ForEach(row => _onDisk.Add(row));
        _rows.Clear();
    }

    private double UnusualNumber(int row, int column)
    {
        if (Kind(row, column) == CellKind.Text)
        {
            throw Error(row, column, NumberReader.NotANumber(Text(row, column)));
        }

        double value = Value(row, column);
        return double.IsInfinity(value) ? throw Error(row, column, NumberReader.Infinite(Text(row, column))) : value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Row row, TableSource source)
    {
        double[] cells = new double[source.Fits(row) ? _width : row.Count];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = _cells.Read(row, column, source.Numbers, keepsSpelling: _lines.Count == 0);
        }

        _lines.Add(row.Line);
        if (_onDisk is not null)
        {
            _onDisk.Add(cells);
            return;
        }

        _rows.Add(cells);
        if (int.IsPow2(_rows.Count))
        {
            Limits.RequireAtMost(_rows.Count, 2L * Limits.Edges, "rows");
            Limits.RequireMemory(
                _rows.Count * (16.0 * _width + 80),
                $"A table of {_rows.Count:N0} or more rows and {_width:N0} columns"
            );
        }
    }
}
