using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Which cells of a dense matrix are entries, and which nodes its rows and columns stand for.</summary>
/// <param name="Rows">The rows of entries.</param>
/// <param name="Columns">The columns of entries.</param>
/// <param name="Names">The columns' nodes, if the table names them.</param>
/// <param name="RowNodes">Each row's node.</param>
internal sealed record MatrixLabels(int[] Rows, int[] Columns, string[]? Names, int[] RowNodes)
{
    public static MatrixLabels Find(Grid grid)
    {
        Header header = HasHeader(grid) ? Header.In(grid, 0) : Header.None(grid);
        int[] rows = header.Body;
        int[] glance = Grid.Glance(rows);
        bool IsBlank(int column) => header[column].Length == 0 && rows.All(row => grid.Text(row, column).Length == 0);
        int[] filled = [.. Enumerable.Range(0, grid.Width).Where(column => !IsBlank(column) || header.Texts is null)];
        int[] columns = Array.FindAll(filled, column => !grid.HoldsText(column, glance));
        int labels = filled.Except(columns).FirstOrDefault(-1);

        // Labels that are numbers show only in the shape.
        if (
            columns.Length == rows.Length + 1
            && rows.DistinctBy(row => grid.Text(row, columns[0])).Count() == rows.Length
        )
        {
            labels = labels < 0 ? columns[0] : labels;
            columns = columns[1..];
        }

        if (columns.Length != rows.Length || rows.Length == 0)
        {
            throw new InputException(
                $"the matrix has {rows.Length} rows and {columns.Length} columns of numbers, "
                    + "and a graph's matrix is square. "
                    + "If the rows are edges, add --graph-layout edges."
            );
        }

        string[]? top = header.Texts is null ? null : Array.ConvertAll(columns, column => header[column]);
        string[]? side = labels < 0 ? null : grid.ColumnTexts(labels, rows);
        (string[]? names, int[]? rowNodes) = top is null || side is null ? (top ?? side, null) : Reconcile(top, side);
        return new MatrixLabels(rows, columns, names, rowNodes ?? [.. Enumerable.Range(0, rows.Length)]);
    }

    private static bool HasHeader(Grid grid)
    {
        bool RepeatsDownTheSide() =>
            grid.Kind(0, 0) != CellKind.Number
            && grid.RowTexts(0).Skip(1).Order().SequenceEqual(grid.ColumnTexts(0, grid.RowsFrom(1)).Order());
        return grid.HasOwnHeader
            || Header.BeginsWithWords(grid)
            || grid.Height == grid.Width + 1
            || RepeatsDownTheSide();
    }

    /// <summary>Rows follow their own labels when those are the header's in another order.</summary>
    private static (string[] Names, int[]? RowNodes) Reconcile(string[] top, string[] side)
    {
        var header = new NodeNames(top);
        int[] matched = Array.ConvertAll(side, header.IndexOf);
        if (matched.Min() >= 0 && matched.Distinct().Count() == top.Length)
        {
            return (top, matched);
        }

        if (OnlyCount(side))
        {
            return (top, null);
        }

        // R rewrites headings that are no valid names, and leaves the row names as they are.
        static string Stem(string label) => NodeNames.Word(label).TrimStart('x');
        if (OnlyCount(top) || top.Select(Stem).SequenceEqual(side.Select(Stem)))
        {
            return (side, null);
        }

        string[] strangers = Array.FindAll(side, label => !header.Contains(label));
        throw new InputException(
            strangers.Length > 0
                ? $"the matrix's row labels are not its column labels: {header.DescribeMissing(strangers)}."
                : "the matrix has two rows with one label. Give each node one row."
        );
    }

    private static bool OnlyCount(string[] labels) =>
        labels
            .Index()
            .All(label =>
                label.Item.TrimStart('V', 'X') is var number
                && (number == $"{label.Index}" || number == $"{label.Index + 1}")
            );
}
