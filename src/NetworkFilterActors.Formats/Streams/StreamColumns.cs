using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>Where a stream's lines have each node and the time, as its first line shows.</summary>
/// <param name="Separator">What parts the cells.</param>
/// <param name="Width">The cells in a line.</param>
/// <param name="Nodes">Each node's column, or -1 for one that is not driven. A drive may have one for all.</param>
/// <param name="Times">The columns that make up a row's time.</param>
/// <param name="IsHeader">The line has names, and no values.</param>
internal sealed record StreamColumns(char Separator, int Width, int[] Nodes, int[] Times, bool IsHeader)
{
    /// <summary>Null unless the line names the nodes, or has a number for each.</summary>
    public static StreamColumns? Of(string line, IReadOnlyList<string> nodes, bool isDrive, bool? hasHeader)
    {
        char separator = "\t;|,".FirstOrDefault(line.Contains, DelimitedText.Spaces);
        string[] cells = DelimitedText.Cells(line, separator).Texts();
        int[] named = [.. nodes.Select(new NodeNames(cells).IndexOf)];
        bool areWords = cells.Any(cell =>
            NumberReader.IsText(cell) && !TimeLabels.LooksLikeDate(cell) && !DateText.IsTimeOfDay(cell)
        );
        if (
            hasHeader != false
            && (named.All(column => column >= 0) || (isDrive && areWords && named.Any(column => column >= 0)))
        )
        {
            return new(
                separator,
                cells.Length,
                named,
                TimesAmong(cells, [.. Enumerable.Range(0, cells.Length).Except(named)]),
                IsHeader: true
            );
        }

        int count = isDrive && cells.Length <= 2 && cells.Length < nodes.Count ? 1 : nodes.Count;
        bool hasLabel = cells.Length == count + 1 && (count == 1 || NumberReader.IsText(cells[0]));
        bool isHeader = hasHeader ?? areWords;
        return (cells.Length == count || hasLabel) && (count == 1 || !isHeader)
            ? new(
                separator,
                cells.Length,
                [.. Enumerable.Range(hasLabel ? 1 : 0, count)],
                hasLabel ? [0] : [],
                isHeader
            )
            : null;
    }

    /// <summary>A date and a clock time may stand side by side. A first column with no heading is an index.</summary>
    private static int[] TimesAmong(string[] headings, int[] others) =>
        others.Where(column => Headings.IsTime(headings[column])).ToArray() is [_, ..] times ? times
        : others is [0, ..] && headings[0] == "" ? [0]
        : [];
}
