using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>The pairs of headings that name an edge's two ends.</summary>
internal static class EndHeadings
{
    private const int MostColumns = 200;

    /// <summary>Two headings are a pair if they differ only in such words, as from_bus and to_bus do.</summary>
    private static readonly (string, string)[] Opposites =
    [
        ("source", "target"),
        ("from", "to"),
        ("src", "dst"),
        ("src", "dest"),
        ("src", "tgt"),
        ("origin", "destination"),
        ("origin", "dest"),
        ("source", "destination"),
        ("source", "sink"),
        ("start", "end"),
        ("upstream", "downstream"),
        ("parent", "child"),
        ("focal", "neighbor"),
        ("head", "tail"),
        ("row", "col"),
        ("f", "t"),
        ("u", "v"),
        ("i", "j"),
    ];

    /// <summary>These only count beside a word for a node, since x1 and x2 may be anything.</summary>
    private static readonly (string, string)[] Counters = [("0", "1"), ("1", "2"), ("a", "b")];

    private static readonly string[] NodeWords =
    [
        "node",
        "nodeid",
        "bus",
        "id",
        "name",
        "vertex",
        "v",
        "station",
        "junction",
    ];

    /// <summary>The pairs in a header, the likeliest first.</summary>
    public static IEnumerable<(int From, int To)> In(string[] header)
    {
        string[] words = header.Length > MostColumns ? [] : Array.ConvertAll(header, NodeNames.Word);
        IEnumerable<(int From, int To)> Pairs((string First, string Second) marks, Func<string, bool> isStem) =>
            from column in Enumerable.Range(0, words.Length)
            from partner in Partners(words[column], marks.First, marks.Second, isStem)
            let other = Array.IndexOf(words, partner)
            where other >= 0
            select (column, other);

        bool IsNodeWord(string stem) => NodeWords.Contains(stem) || Headings.IsNode(stem);
        return Opposites
            .SelectMany(marks => Pairs(marks, stem => stem.Length == 0 || IsNodeWord(stem)))
            .Concat(Counters.SelectMany(marks => Pairs(marks, IsNodeWord)).Where(pair => !IsOneOfMany(words, pair)));
    }

    /// <summary>Whether a row is surely the header of an edge list.</summary>
    public static bool AreIn(Row row) =>
        row.Count <= MostColumns && In(row.Texts()).Any(pair => row.Text(pair.From).Length > 2 || row.Count <= 3);

    private static IEnumerable<string> Partners(string word, string first, string second, Func<string, bool> isStem)
    {
        if (word.StartsWith(first, StringComparison.Ordinal) && isStem(word[first.Length..]))
        {
            yield return second + word[first.Length..];
        }
        else if (word.EndsWith(first, StringComparison.Ordinal) && isStem(word[..^first.Length]))
        {
            yield return word[..^first.Length] + second;
        }
    }

    /// <summary>node1, node2, node3 head a matrix.</summary>
    private static bool IsOneOfMany(string[] words, (int From, int To) pair)
    {
        string stem = words[pair.From][..^1];
        return words.Count(word => word.Length == stem.Length + 1 && word.StartsWith(stem, StringComparison.Ordinal))
            > 2;
    }
}
