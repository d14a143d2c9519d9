using System.Text;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>One line of a table, as cells of a string. Cells come without the spaces around them.</summary>
internal sealed class Row(long line, string text, List<Range> cells)
{
    public long Line => line;

    public int Count => cells.Count;

    public int Length => text.Length;

    /// <summary>The line begins with # or %. The reader decides, since it could be a header or a name.</summary>
    public bool IsComment =>
        !(IsQuoted && FilledCount > 1 && !this[0].Contains(' '))
        && text.AsSpan().TrimStart() is ['#' or '%', .. var rest]
        && !(rest is ['N' or 'D' or 'V' or 'R', ..] && this[0].ContainsAny("/!?") && !this[0].Contains(' '));

    /// <summary>Its first cell was in quotes, as a heading such as "#" is and no comment would be.</summary>
    public bool IsQuoted { get; set; }

    public int FilledCount => Enumerable.Range(0, Count).Count(i => !this[i].IsEmpty);

    public bool IsBlank => (Count == 0 || this[0].IsEmpty) && FilledCount == 0;

    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            if (column >= Count)
            {
                return [];
            }

            Range range = cells[column];
            ReadOnlySpan<char> cell = text.AsSpan(range.Start.Value, range.End.Value - range.Start.Value);
            return cell is [> ' ' and < '\u0080', .., > ' ' and < '\u0080'] ? cell : cell.Trim();
        }
    }

    public static Row FromCells(long line, IEnumerable<string> values)
    {
        var joined = new StringBuilder();
        var cells = new List<Range>();
        foreach (string value in values)
        {
            cells.Add(joined.Length..(joined.Length + value.Length));

            // The mark between cells is no space, so that an empty first cell cannot make the row a comment.
            joined.Append(value).Append('|');
        }

        return new Row(line, joined.ToString(), cells);
    }

    /// <summary>
    /// A cell as a name, without the apostrophe that keeps a spreadsheet from reading it as a formula.
    /// </summary>
    public string Text(int column) =>
        (this[column] is ['\'', '=' or '+' or '-' or '@', ..] ? this[column][1..] : this[column]).ToString();

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(Text)];

    public InputException Error(int column, string problem) => new($"line {Line}, column {column + 1}: {problem}");

    public static InputException Ragged(long line, int cells, int expected) =>
        new(
            $"line {line}, column {Math.Min(cells, expected) + 1}: this row has {cells} cells, "
                + $"and the table has {expected}. "
                + "Give every row the same cells; leave a missing value empty or write NA."
        );
}
