namespace NetworkFilterActors.Formats.Tables;

/// <summary>What a cell holds.</summary>
internal enum CellKind
{
    Missing,
    Number,
    Text,
}

/// <summary>
/// Packs any cell into a double, so that a table takes no more room than its numbers. A cell whose spelling matters is
/// a NaN whose payload is its place in a list.
/// </summary>
/// <param name="marks">Words that mark a missing value, beside the usual ones.</param>
internal sealed class Cells(IReadOnlyList<string> marks)
{
    public static readonly double Empty = Pack(0);

    private const long QuietNaN = 0x7FF8_0000_0000_0000;

    /// <summary>A double cannot hold every whole number with more digits.</summary>
    private const int ExactDigits = 15;

    private readonly List<(string Text, double Value, CellKind Kind)> _spelt = [("", double.NaN, CellKind.Missing)];
    private readonly Dictionary<string, int> _places = new() { [""] = 0 };

    /// <summary>Each different cell that is no plain number.</summary>
    public IEnumerable<string> Words => _places.Keys;

    public CellKind Kind(double cell) => double.IsNaN(cell) ? _spelt[Place(cell)].Kind : CellKind.Number;

    /// <summary>The cell's number, or NaN.</summary>
    public double Value(double cell) => double.IsNaN(cell) ? _spelt[Place(cell)].Value : cell;

    public string Text(double cell) =>
        double.IsNaN(cell) ? _spelt[Place(cell)].Text : cell.ToString("R", CultureInfo.InvariantCulture);

    /// <param name="row">The row.</param>
    /// <param name="column">The cell's column.</param>
    /// <param name="numbers">How this file writes numbers.</param>
    /// <param name="keepsSpelling">The cell may be a label, so 1.50 must not become 1.5.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Read(Row row, int column, NumberReader numbers, bool keepsSpelling)
    {
        ReadOnlySpan<char> cell = row[column];
        if (!numbers.TryReadPlain(cell, row, column, out double value))
        {
            if (_places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int place))
            {
                return Pack(place);
            }

            if (IsMark(cell))
            {
                return Keep(row.Text(column), double.NaN, CellKind.Missing);
            }

            if (cell.Contains(':') || !numbers.TryRead(row, column, out value))
            {
                return Keep(row.Text(column), double.NaN, CellKind.Text);
            }
        }

        return keepsSpelling || MayBeSpeltId(cell, value) ? Keep(row.Text(column), value, CellKind.Number) : value;
    }

    private static double Pack(int place) => BitConverter.Int64BitsToDouble(QuietNaN | (uint)place);

    /// <summary>The NaNs of an array have payloads of their own, and its list has only the empty cell.</summary>
    private int Place(double cell) => _spelt.Count == 1 ? 0 : (int)BitConverter.DoubleToInt64Bits(cell);

    /// <summary>Ids such as 007 or very long ones, and months such as 10.2020 and 2020.10.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool MayBeSpeltId(ReadOnlySpan<char> cell, double value) =>
        cell
            is ['0', >= '0' and <= '9', ..]
                or ['1', _, '.', '1' or '2', _, _, '0']
                or ['1' or '2', _, _, _, '.', '1', '0']
        || (Math.Abs(value) >= 1e15 && cell.Length > ExactDigits);

    private bool IsMark(ReadOnlySpan<char> cell)
    {
        foreach (string mark in marks)
        {
            if (cell.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return NumberReader.IsMissing(cell);
    }

    private double Keep(string text, double value, CellKind kind)
    {
        ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(_places, text, out bool isKnown);
        if (!isKnown)
        {
            place = _spelt.Count;
            _spelt.Add((text, value, kind));
            if (int.IsPow2(_spelt.Count))
            {
                Limits.RequireMemory(300.0 * _spelt.Count, $"A table of {_spelt.Count:N0} or more different words");
            }
        }

        return Pack(place);
    }
}
