using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>Where a stream's lines have each node and the time.</summary>
/// <param name="Separator">What parts the cells.</param>
/// <param name="Width">The cells in a line.</param>
/// <param name="Nodes">Each node's column, or -1 for one that is not driven. A drive may have one for all.</param>
/// <param name="Times">The columns that make up a row's time.</param>
internal sealed record StreamColumns(char Separator, int Width, int[] Nodes, int[] Times)
{
    public static char SeparatorOf(string line) => "\t;|,".FirstOrDefault(line.Contains, DelimitedText.Spaces);

    /// <summary>A cell that is neither a time nor a value, with or without a unit.</summary>
    public static bool IsWord(string cell) =>
        cell.TrimStart('-', '+', '.') is not [>= '0' and <= '9', ..]
        && NumberReader.IsText(cell)
        && !TimeLabels.LooksLikeDate(cell);

    /// <summary>Null unless the line names the nodes, or for a drive some of them or one column for all.</summary>
    public static StreamColumns? OfHeader(string line, IReadOnlyList<string> nodes, bool isDrive)
    {
        line = line.StartsWith("# ", StringComparison.Ordinal) ? line[2..] : line;
        string[] cells = DelimitedText.Cells(line, SeparatorOf(line)).Texts();
        int[] named = [.. nodes.Select(new NodeNames(cells).IndexOf)];
        int[] others = [.. Enumerable.Range(0, cells.Length).Except(named)];
        bool namesDriven =
            isDrive
            && cells.Any(IsWord)
            && named.Max() >= 0
            && others.All(column => cells[column] == "" || IsWord(cells[column]));
        if (named.Contains(-1) && !namesDriven)
        {
            return null;
        }

        // A date and a clock time may stand side by side. A first column with no heading is an index.
        int[] times = Array.FindAll(others, column => Headings.IsTime(cells[column]));
        return new(SeparatorOf(line), cells.Length, named, times is [] && cells[0] == "" ? [0] : times);
    }

    /// <summary>
    /// Null unless the row has a value for each node in order, or a drive's one, perhaps behind a label.
    /// </summary>
    public static StreamColumns? OfValues(string line, int nodes, bool isDrive)
    {
        string[] cells = DelimitedText.Cells(line, SeparatorOf(line)).Texts();
        int count = isDrive && cells.Length <= 2 && cells.Length < nodes ? 1 : nodes;
        int labels = cells.Length == count + 1 && (count == 1 || NumberReader.IsText(cells[0])) ? 1 : 0;
        bool isPaddedTitle = IsWord(cells[0]) && cells.Skip(1).All(cell => cell == "");
        return !isPaddedTitle && cells.Length == count + labels && !cells[labels..].Any(IsWord)
            ? new(SeparatorOf(line), cells.Length, [.. Enumerable.Range(labels, count)], labels == 1 ? [0] : [])
            : null;
    }

    /// <summary>A row of words with no value and no date, such as units.</summary>
    public bool IsTitle(Row row) =>
        row.Texts().Any(IsWord)
        && !row.Texts().Any(TimeLabels.LooksLikeDate)
        && !Nodes.Any(column => column >= 0 && NumberReader.IsNumber(row[column]));
}
