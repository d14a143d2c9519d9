using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>The headings of a table's columns, and the rows that are not those.</summary>
/// <param name="Texts">One for each column; null without a header.</param>
/// <param name="Row">The row that holds them, or -1.</param>
/// <param name="Body">The other rows.</param>
internal sealed record Header(string[]? Texts, int Row, int[] Body)
{
    /// <summary>Labels and remarks are looked for among so many columns, from each side.</summary>
    public const int MostLabelColumns = 30;

    /// <summary>Loggers and pandas write a few rows of headings, of which any may hold the names.</summary>
    private const int MostRows = 5;

    /// <summary>A column's heading; empty without a header.</summary>
    public string this[int column] => Texts?[column] ?? "";

    public static Header None(Grid grid) => new(null, -1, grid.RowsFrom(0));

    public static Header In(Grid grid, int row) =>
        new(grid.RowTexts(row), row, [.. Enumerable.Range(0, row), .. grid.RowsFrom(row + 1)]);

    /// <param name="grid">The table.</param>
    /// <param name="expected">The nodes.</param>
    /// <param name="isGiven">The user's say on whether a first row of numbers is a header.</param>
    public static Header Find(Grid grid, Expected expected, bool? isGiven)
    {
        if (grid.IsArray)
        {
            return None(grid);
        }

        if (grid.HasOwnHeader || BeginsWithWords(grid) || HasKnownCorner(grid, expected))
        {
            return In(grid, RowOfNames(grid, expected));
        }

        if (InComment(grid).FirstOrDefault(texts => 2 * expected.Matches(texts) > expected.Count) is { } commented)
        {
            return None(grid) with { Texts = commented };
        }

        return isGiven ?? BeginsWithIds(grid, expected) ? In(grid, 0) : None(grid);
    }

    /// <summary>The ways in which the comment above a table can be its header.</summary>
    public static IEnumerable<string[]> InComment(Grid grid)
    {
        string[] cells = grid.CommentAbove;
        if (cells.Length == grid.Width + 1 && cells[0].Length == 1)
        {
            yield return cells[1..];
        }
        else if (cells.Length == grid.Width)
        {
            yield return Array.ConvertAll(cells, cell => cell.TrimStart('#', '%', ' '));
            yield return cells;
        }
    }

    /// <summary>Whether the first row has words above columns of numbers.</summary>
    public static bool BeginsWithWords(Grid grid)
    {
        int[] numeric = NumericColumns(grid);
        int words = numeric.Count(column => grid.Kind(0, column) == CellKind.Text);
        bool MayBeName(int column) =>
            grid.Kind(0, column) != CellKind.Number || NumberReader.IsInteger(grid.Text(0, column));
        return 2 * words >= numeric.Length || (words > 0 && numeric.All(MayBeName));
    }

    /// <summary>The column that a flag names, by its heading or by its number from 1.</summary>
    public static int Column(IReadOnlyList<string> headings, int width, string wanted, string flag)
    {
        int column = new NodeNames(headings).IndexOf(wanted);
        if (column < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number <= width)
        {
            column = number - 1;
        }

        string choices = headings.Count > 0 ? $"one of {NodeNames.List(headings)}, or " : "";
        return column >= 0
            ? column
            : throw new InputException(
                $"{flag} names {NodeNames.Quote(wanted)}, which is no column. Give {choices}a number from 1 to {width}."
            );
    }

    /// <summary>With only the rows that have a value in a column.</summary>
    public Header Where(Grid grid, string heading, string value)
    {
        int column = Column(Texts ?? [], grid.Width, heading, "--where");
        var wanted = new NodeNames([value]);
        Dictionary<long, bool> isWanted = [];
        bool Has(int row) =>
            isWanted.TryGetValue(grid.Key(row, column), out bool has)
                ? has
                : isWanted[grid.Key(row, column)] = wanted.Contains(grid.Text(row, column));
        return Array.FindAll(Body, Has) is [_, ..] kept
            ? this with
            {
                Body = kept,
            }
            : throw new InputException(
                $"no row has {NodeNames.Quote(value)} in {NodeNames.Quote(heading)}. "
                    + $"It has {NodeNames.List([.. grid.ColumnTexts(column, Body).Distinct()])}."
            );
    }

    /// <summary>Columns by their headings, or else by their places.</summary>
    public string Describe(Grid grid, IEnumerable<int> columns)
    {
        string Name(int column) => this[column].Length > 0 ? NodeNames.Quote(this[column]) : grid.ColumnPlace(column);
        return Plural.FirstFew([.. columns.Select(Name)]);
    }

    private static int[] NumericColumns(Grid grid)
    {
        int[] below = Grid.Glance(grid.RowsFrom(1));
        bool IsEmpty(int column) => below.Append(0).All(row => grid.Kind(row, column) == CellKind.Missing);
        bool IsAmidst(int column) => Math.Min(column, grid.Width - column) > MostLabelColumns;
        bool IsNumeric(int column) => IsAmidst(column) || (!grid.HoldsText(column, below) && !IsEmpty(column));
        return [.. Enumerable.Range(0, grid.Width).Where(IsNumeric)];
    }

    /// <summary>Such as "time" or "sensor", whatever the other headings are.</summary>
    private static bool HasKnownCorner(Grid grid, Expected expected)
    {
        string corner = grid.Text(0, 0);
        bool isHeading = Headings.IsTime(corner) || Headings.IsNode(corner);
        return isHeading
            && grid.Height > 1
            && !expected.IsName(corner)
            && !corner.Any(char.IsDigit)
            && grid.Text(1, 0) != corner;
    }

    private static int RowOfNames(Grid grid, Expected expected)
    {
        bool HoldsNames(int row)
        {
            string[] texts = grid.RowTexts(row);
            bool isLabelled = grid.Kind(row, 0) == CellKind.Text && !TimeLabels.LooksLikeDate(texts[0]);
            int matches = expected.Matches(isLabelled ? texts : texts.Where(text => NumberReader.IsText(text)));
            return matches >= 2 && 2 * matches > Math.Max(expected.Count ?? 0, grid.Width - 1);
        }

        return expected.Names is null || expected.Matches(grid.RowTexts(0)) > 0
            ? 0
            : Enumerable.Range(0, Math.Min(MostRows, grid.Height)).FirstOrDefault(HoldsNames);
    }

    /// <summary>
    /// Whether a first row of numbers is node ids, or the years or sample numbers above nodes in rows.
    /// </summary>
    private static bool BeginsWithIds(Grid grid, Expected expected)
    {
        int[] columns = [.. NumericColumns(grid).SkipWhile(column => grid.Text(0, column).Length == 0)];
        string[] cells = Array.ConvertAll(columns, column => grid.Text(0, column));
        bool mayBeIds = cells.All(cell => NumberReader.IsInteger(cell)) && cells.Distinct().Count() == cells.Length;
        if (cells.Length < 2 || !mayBeIds)
        {
            return expected.Matches(cells) == expected.Names?.Count;
        }

        double[] ids = Array.ConvertAll(columns, column => grid.Value(0, column));
        bool areConsecutive = ids.Length > 2 && ids.Index().All(id => id.Item == ids[0] + id.Index);
        bool areNumberedSamples = areConsecutive && ids[0] is 0 or 1 or (>= 1500 and <= 2100);
        bool isFirstNode = grid.Kind(0, 0) == CellKind.Text && expected.IsName(grid.Text(0, 0));
        if (isFirstNode || TimeLabels.LooksLikeDate(grid.Text(0, 0)))
        {
            return false;
        }

        bool hasCorner = grid.Text(0, 0).Length == 0;
        if (2 * expected.Matches(cells) > expected.Names?.Count || areNumberedSamples || (hasCorner && grid.Height > 1))
        {
            return true;
        }

        return StandApart(grid, columns, ids, expected);
    }

    /// <summary>Whole numbers above fractions, or far above all that follows, are ids.</summary>
    private static bool StandApart(Grid grid, int[] columns, double[] ids, Expected expected)
    {
        double[] below =
        [
            .. Grid.Glance(grid.RowsFrom(1))
                .SelectMany(row => columns.Select(column => grid.Value(row, column)))
                .Where(double.IsFinite),
        ];
        if (below.Length == 0)
        {
            return false;
        }

        bool areAboveFractions = ids.Length > 3 && 4 * below.Count(value => !double.IsInteger(value)) > below.Length;
        if (expected.Names is not null)
        {
            // They are not the graph's names, so it takes more to believe that they are names at all.
            return areAboveFractions && ids.Min() > 10 * below.Max(Math.Abs);
        }

        if (areAboveFractions || ids.Min() > below.Max())
        {
            return true;
        }

        return ids.Length > 3
            ? throw new InputException(
                "the first row could be node ids or a sample. Say which with --header yes or --header no."
            )
            : false;
    }
}
