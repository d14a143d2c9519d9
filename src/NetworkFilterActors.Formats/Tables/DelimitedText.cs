using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// Splits text into rows. CSV libraries want one fixed separator and a header; these files have runs of spaces,
/// comments and titles.
/// </summary>
internal static class DelimitedText
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    private const int MostLinesInCell = 100;

    public static string Describe(char separator) =>
        separator switch
        {
            '\t' => "tab",
            ';' => "semicolon",
            '|' => "bar",
            ',' => "comma",
            _ => "space",
        } + "-separated text";

    /// <summary>
    /// The separator that most lines have. A comma comes last among equals, since it may be a decimal mark.
    /// </summary>
    public static char Separator(InputFile file)
    {
        List<string> lines = FirstLines(file);
        if (lines is [['s', 'e', 'p', '=', var declared], ..])
        {
            return declared;
        }

        int Having(char separator) => lines.Count(line => line.Contains(separator));
        char best = "\t;|,".MaxBy(Having);
        bool HasOnlySpaces(string line) => !line.Contains('\t') && line.Trim().Contains(' ');
        bool mixesTabsAndSpaces = best == '\t' && lines.SkipWhile(line => !line.Contains('\t')).Any(HasOnlySpaces);
        return 2 * Having(best) >= lines.Count && !mixesTabsAndSpaces ? best : Spaces;
    }

    public static IEnumerable<Row> Rows(InputFile file, char separator)
    {
        using IEnumerator<TextLine> lines = TextLines.Read(file).GetEnumerator();
        int width = 4;
        while (lines.MoveNext())
        {
            (long number, string text) = lines.Current;
            if (number == 1 && text is ['s', 'e', 'p', '=', _])
            {
                continue;
            }

            Row? row =
                !text.Contains('"') || text is ['#' or '%', ..]
                    ? Split(number, text, separator, width)
                    : SplitQuoted(number, text, separator);
            for (int joined = 0; row is null; joined++)
            {
                text +=
                    joined < MostLinesInCell && lines.MoveNext()
                        ? "\n" + lines.Current.Text
                        : throw new InputException(
                            $"line {number}: a quote opens here and never closes. "
                                + "Close it, or double it if it belongs to the text."
                        );
                row = SplitQuoted(number, text, separator);
            }

            (width, row.IsQuoted) = (row.Count, text is ['"', ..]);
            yield return row;
        }
    }

    /// <summary>One line on its own. A quote that it leaves open is taken as text.</summary>
    public static Row Cells(string line, char separator) =>
        (line.Contains('"') ? SplitQuoted(0, line, separator) : null) ?? Split(0, line, separator);

    /// <summary>Cells are short, so one walk along the line beats a search for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Row Split(long number, string text, char separator, int width = 4)
    {
        bool bySpaces = separator == Spaces;
        char other = bySpaces ? '\t' : separator;
        var cells = new List<Range>(width);
        int start = 0;
        for (int end = 0; end <= text.Length; end++)
        {
            if (end == text.Length || text[end] == separator || text[end] == other)
            {
                if (end > start || !bySpaces)
                {
                    cells.Add(start..end);
                }

                start = end + 1;
            }
        }

        return new Row(number, text, cells);
    }

    /// <summary>The starts of a few lines that are no comments, without what they quote.</summary>
    private static List<string> FirstLines(InputFile file)
    {
        const int MostLines = 40;
        const int LeastLines = 3;
        const int MostCharacters = 200_000;
        const int LongestStart = 20_000;
        var lines = new List<string>();
        long characters = 0;
        foreach ((_, string text) in TextLines.Read(file))
        {
            if (text.AsSpan().TrimStart() is [] or ['#' or '%', ..])
            {
                continue;
            }

            lines.Add(Unquoted(text[..Math.Min(text.Length, LongestStart)]));
            characters += text.Length;
            if (lines.Count == MostLines || (characters >= MostCharacters && lines.Count >= LeastLines))
            {
                break;
            }
        }

        return lines;
    }

    private static string Unquoted(string line) =>
        string.Concat(line.Split('"').Where((_, i) => i % 2 == 0)).Split('{')[0];

    /// <summary>Null if the line ends inside a quoted cell.</summary>
    private static Row? SplitQuoted(long number, string text, char separator)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        bool inQuotes = false;
        bool begun = false;
        for (int i = 0; i <= text.Length; i++)
        {
            char c = i < text.Length ? text[i] : separator;
            if (inQuotes && c == '"' && i + 1 < text.Length && text[i + 1] == '"')
            {
                cell.Append(text[i++]);
            }
            else if (c == '"' && (inQuotes || !begun))
            {
                inQuotes = !inQuotes;
                begun = true;
            }
            else if (!inQuotes && (c == separator || (separator == Spaces && c == '\t')))
            {
                if (begun || separator != Spaces)
                {
                    cells.Add(cell.ToString());
                }

                begun = false;
                cell.Length = 0;
            }
            else
            {
                begun |= !char.IsWhiteSpace(c);
                cell.Append(c);
            }
        }

        return inQuotes ? null : Row.FromCells(number, cells);
    }
}
