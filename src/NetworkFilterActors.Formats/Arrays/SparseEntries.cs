namespace NetworkFilterActors.Formats.Arrays;

/// <summary>Walks the stored forms of a sparse matrix, checking every index.</summary>
internal static class SparseEntries
{
    public static void ByRows(
        IReadOnlyList<double> starts,
        IReadOnlyList<double> columns,
        IReadOnlyList<double> values,
        (int Rows, int Columns) shape,
        EntryVisitor visit
    )
    {
        Require(starts.Count == shape.Rows + 1);
        int stored = Math.Min(columns.Count, values.Count);
        for (int row = 0; row < shape.Rows; row++)
        {
            Require(starts[row] >= 0 && starts[row] <= starts[row + 1] && starts[row + 1] <= stored);
            for (int at = (int)starts[row]; at < (int)starts[row + 1]; at++)
            {
                visit(row, Index(columns[at], shape.Columns), values[at]);
            }
        }
    }

    public static void ByColumns(
        IReadOnlyList<double> starts,
        IReadOnlyList<double> rows,
        IReadOnlyList<double> values,
        (int Rows, int Columns) shape,
        EntryVisitor visit
    ) => ByRows(starts, rows, values, (shape.Columns, shape.Rows), (column, row, value) => visit(row, column, value));

    /// <summary>Entries at one place add up, as in SciPy.</summary>
    public static void ByCoordinates(
        List<double> rows,
        List<double> columns,
        List<double> values,
        (int Rows, int Columns) shape,
        EntryVisitor visit
    )
    {
        Require(rows.Count == values.Count && columns.Count == values.Count);
        var sums = new Dictionary<(int Row, int Column), double>();
        for (int at = 0; at < values.Count; at++)
        {
            (int, int) place = (Index(rows[at], shape.Rows), Index(columns[at], shape.Columns));
            sums[place] = sums.GetValueOrDefault(place) + values[at];
        }

        foreach (((int row, int column), double sum) in sums)
        {
            visit(row, column, sum);
        }
    }

    private static int Index(double stored, int length)
    {
        Require(stored >= 0 && stored < length);
        return (int)stored;
    }

    private static void Require(bool isInside)
    {
        if (!isInside)
        {
            throw new InputException("the sparse matrix has an index outside its shape. The file is damaged.");
        }
    }
}
