using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Where a table of places has its names (or -1) and its coordinates.</summary>
internal sealed record CoordinateColumns(int Names, int X, int Y, bool AreGeographic, int[] Rows)
{
    /// <summary>The column of a third planar coordinate, or -1.</summary>
    public int Z { get; init; } = -1;

    public static CoordinateColumns Find(Grid grid, NodeNames? known)
    {
        int[] all = [.. Enumerable.Range(0, grid.Width)];
        string[] words = grid.IsArray ? [] : Array.ConvertAll(grid.RowTexts(0), NodeNames.Word);
        int Named(params string[] names) => Array.FindIndex(words, word => names.Contains(word.Replace("deg", "")));
        int Having(params string[] names) =>
            Named(names) is >= 0 and var whole
                ? whole
                : all.FirstOrDefault(
                    column => !grid.IsArray && Headings.Tokens(grid.Text(0, column)).Intersect(names).Any(),
                    -1
                );
        (int X, int Y) geographic = (Having("lon", "lng", "long", "longitude"), Having("lat", "latitude"));
        (int X, int Y) planar = (Named("x", "easting"), Named("y", "northing"));
        bool areGeographic = geographic is (>= 0, >= 0);
        bool areNamed = areGeographic || planar is (>= 0, >= 0);

        Header header =
            areNamed || (!grid.IsArray && Header.BeginsWithWords(grid)) ? Header.In(grid, 0) : Header.None(grid);
        if (header.Body.Length == 0)
        {
            throw SampleRows.NoNumbers;
        }

        (int x, int y) = areGeographic ? geographic : planar;
        if (!areNamed)
        {
            (x, y) = OnlyTwo(grid, header.Body, all);
        }

        // A row of units or of field widths may stand above the places.
        bool IsWord(int row, int column) =>
            grid.Kind(row, column) == CellKind.Text && Degrees.Parse(grid.Text(row, column)) is null;
        bool AreWidths(int row) => grid.RowTexts(row).All(cell => cell is [>= '0' and <= '9', .., 's' or 'n' or 'd']);
        header =
            header.Body is [var first, _, ..] && (AreWidths(first) || (IsWord(first, x) && IsWord(first, y)))
                ? header with
                {
                    Body = header.Body[1..],
                }
                : header;
        int z = areNamed && !areGeographic ? Named("z") : -1;
        int[] others = [.. all.Except([x, y, z])];
        return new CoordinateColumns(ColumnOfNames(grid, header, others, known), x, y, areGeographic, header.Body)
        {
            Z = z,
        };
    }

    private static bool HoldsIds(Grid grid, int[] rows, int column) =>
        grid.HoldsText(column, rows) || rows.All(row => double.IsInteger(grid.Value(row, column)));

    private static (int X, int Y) OnlyTwo(Grid grid, int[] rows, int[] all) =>
        Array.FindAll(all, column => !grid.HoldsText(column, rows)) switch
        {
            [var x, var y] => (x, y),
            [0, var x, var y] when !grid.IsArray && HoldsIds(grid, rows, 0) => (x, y),
            _ => throw new InputException("name the coordinate columns 'x' and 'y', or 'latitude' and 'longitude'."),
        };

    /// <summary>
    /// The column with most of the signals' names; else one headed as ids; else the first of words or ids.
    /// </summary>
    private static int ColumnOfNames(Grid grid, Header header, int[] others, NodeNames? known)
    {
        bool IsLikely(int column) =>
            Headings.IsNode(header[column]) || grid.HoldsText(column, header.Body) || (column == 0 && grid.Width == 3);
        int Matches(int column) => known?.Matches(grid.ColumnTexts(column, header.Body)) ?? 0;
        return others
            .Where(column => HoldsIds(grid, header.Body, column))
            .Where(column => IsLikely(column) || 2 * Matches(column) > header.Body.Length)
            .OrderByDescending(column => (Matches(column), Headings.IsNode(header[column])))
            .FirstOrDefault(-1);
    }
}
