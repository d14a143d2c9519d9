using System.Buffers;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Output;

/// <summary>CSV output, the same in any locale.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;|\"\t\r\n");

    /// <summary>The shortest digits that read back as the same number.</summary>
    public static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>
    /// A name that stays text: quoted where needed, and behind an apostrophe if a spreadsheet would run it as a
    /// formula.
    /// </summary>
    public static string Optional(double? value) => value is null ? "" : Number(value.Value);

    public static string Text(string name)
    {
        string text = name is ['=' or '+' or '-' or '@', ..] && !NumberReader.TryPlain(name, out _) ? "'" + name : name;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    public static void Write(string path, IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows) =>
        OutputFile.WriteText(path, text =>
        {
            text.WriteLine(string.Join(',', header.Select(Text)));
            foreach (IEnumerable<string> row in rows)
            {
                text.WriteLine(string.Join(',', row));
            }
        });

    /// <summary>One row per sample, under a header of node names, and behind its label if there are labels.</summary>
    public static void WriteSignals(
        string path,
        IReadOnlyList<string> nodes,
        double[][] signals,
        (string Heading, string[] Labels)? times = null
    )
    {
        IEnumerable<string> Row(int sample)
        {
            IEnumerable<string> values = signals.Select(signal => Number(signal[sample]));
            return times is var (_, labels) ? values.Prepend(Text(labels[sample])) : values;
        }

        Write(
            path,
            times is var (heading, _) ? nodes.Prepend(heading) : nodes,
            Enumerable.Range(0, signals[0].Length).Select(Row)
        );
    }

    /// <summary>One row per edge: its ends, and a cell from each column.</summary>
    public static void WriteEdges(
        string path,
        IReadOnlyList<string> names,
        IReadOnlyList<(int Source, int Target)> edges,
        params (string Name, Func<int, string> Cell)[] columns
    )
    {
        string[] nodes = [.. names.Select(Text)];
        IEnumerable<string> Row((int Source, int Target) ends, int edge) =>
            [nodes[ends.Source], nodes[ends.Target], .. columns.Select(column => column.Cell(edge))];
        Write(path, ["source", "target", .. columns.Select(column => column.Name)], edges.Select(Row));
    }
}
