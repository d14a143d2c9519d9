using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// One edge per row. The two columns that hold the ends are found by the header's words and the signals' names.
/// </summary>
internal sealed class EdgeListReader(TableSource source, NodeNames? known)
{
    private static readonly (string, string)[] EndWords =
    [
        ("source", "target"),
        ("from", "to"),
        ("src", "dst"),
        ("name1", "name2"),
        ("node1", "node2"),
        ("nodea", "nodeb"),
        ("id1", "id2"),
        ("fromnodeid", "tonodeid"),
        ("origin", "destination"),
        ("source", "destination"),
        ("start", "end"),
        ("head", "tail"),
        ("frombus", "tobus"),
        ("row", "col"),
        ("v1", "v2"),
        ("u", "v"),
        ("i", "j"),
    ];

    private static readonly string[] WeightWords = ["weight", "weights", "w", "value", "strength"];

    public static bool NamesEnds(Row header) =>
        header.Count < 30
        && EndColumns(header.Texts()).Any(pair => header.Text(pair.From).Length > 2 || header.Count <= 3);

    public GraphData Read(InputFile file)
    {
        if (source.Width < 2)
        {
            throw new InputException(
                $"line {source.Head[0].Line}: an edge needs two nodes, separated by a comma, semicolon, tab or spaces."
            );
        }

        // A title can have as many cells as the table; a header in known words shows where the table begins.
        int top = Math.Max(0, source.Head.Take(5).ToList().FindIndex(row => NamesEnds(row) && !IsKnownEdge(row, 0, 1)));
        Row first = source.Head[top];
        List<Row> sample = source.Head.Count > top + 1 ? source.Head[(top + 1)..] : source.Head;
        string[] words =
            first.Count == source.Width - 1 && source.Head.Count > 1 ? ["", .. first.Texts()] : first.Texts();
        (int from, int to) = ChooseEnds(words, sample);
        bool hasHeader = IsHeader(first, words, sample, from, to);
        int[] others = [.. Enumerable.Range(0, source.Width).Where(column => column != from && column != to)];
        int Named(params string[] names) =>
            others.FirstOrDefault(
                column => hasHeader && column < words.Length && names.Contains(NodeNames.Word(words[column])),
                -1
            );
        int typeColumn = Named("type");
        int weightColumn = Named(WeightWords);
        if (
            weightColumn < 0
            && others is [2, ..]
            && (!hasHeader || others.Length == 1)
            && 2 * source.Head.Count(row => NumberReader.IsText(row[2])) <= source.Head.Count
        )
        {
            weightColumn = 2;
        }

        if (hasHeader && words is not (["source", "target"] or ["source", "target", "weight"]))
        {
            file.Notes.Add(
                $"The edges' ends are the columns '{words.ElementAtOrDefault(from)}' and "
                    + $"'{words.ElementAtOrDefault(to)}', by the header on line {first.Line}."
            );
        }

        var builder = new GraphBuilder(new Findings($"edge list, {source.Format}", file));
        foreach (Row row in source.Rows(top + (hasHeader ? 1 : 0)))
        {
            bool hasAttributes = source.Separator == DelimitedText.Spaces && row[2] is ['{' or '#', ..];
            if (row[from].IsEmpty || row[to].IsEmpty)
            {
                throw row.Error(
                    row[from].IsEmpty ? from : to,
                    "an edge needs two nodes, and one is missing. Complete the row, or remove it."
                );
            }

            if (!hasAttributes && row.Count > source.Width && !source.Fits(row))
            {
                throw row.Ragged(source.Width);
            }

            if (
                hasHeader
                && row.Text(from) == words.ElementAtOrDefault(from)
                && row.Text(to) == words.ElementAtOrDefault(to)
            )
            {
                throw row.Error(from, "the header appears again. Remove this row.");
            }

            double weight =
                hasAttributes ? AttributeWeight(row)
                : weightColumn < 0 ? double.NaN
                : source.Numbers.Read(row, weightColumn);
            builder.IsDirected |=
                typeColumn >= 0 && row[typeColumn].Equals("directed", StringComparison.OrdinalIgnoreCase);
            builder.Edge(
                builder.Node(row.Text(from)),
                builder.Node(row.Text(to)),
                double.IsNaN(weight) ? null : weight
            );
        }

        return builder.Build(Naming.InEdges);
    }

    private static IEnumerable<(int From, int To)> EndColumns(string[] header)
    {
        string[] words = Array.ConvertAll(header, NodeNames.Word);
        return EndWords
            .Select(pair => (From: Array.IndexOf(words, pair.Item1), To: Array.IndexOf(words, pair.Item2)))
            .Where(pair => pair.From >= 0 && pair.To >= 0);
    }

    /// <summary>NetworkX writes <c>a b {'weight': 0.5}</c>.</summary>
    private static double AttributeWeight(Row row) =>
        Array.FindIndex(row.Texts(), cell => cell.TrimStart('{') == "'weight':") is >= 0 and var at
        && NumberReader.TryPlain(row[at + 1].TrimEnd(",}"), out double weight)
        && double.IsFinite(weight)
            ? weight
            : double.NaN;

    private bool IsKnownEdge(Row row, int from, int to) =>
        known is not null && known.Contains(row.Text(from)) && known.Contains(row.Text(to));

    private double Matches(List<Row> sample, int column) =>
        known is null ? 0 : sample.Count(row => known.Contains(row.Text(column))) / (double)sample.Count;

    /// <summary>
    /// The first likely pair that holds the signals' names; failing that, any pair that does; failing that, the
    /// likeliest.
    /// </summary>
    private (int From, int To) ChooseEnds(string[] words, List<Row> sample)
    {
        int afterIndex = source.Width > 2 && words[0].Length == 0 ? 1 : 0;
        List<(int From, int To)> likely =
        [
            .. EndColumns(words).Where(pair => Math.Max(pair.From, pair.To) < source.Width),
            (afterIndex, afterIndex + 1),
        ];
        int[] best =
        [
            .. Enumerable.Range(0, source.Width).OrderByDescending(column => Matches(sample, column)).Take(2).Order(),
        ];
        return likely
            .Append((From: best[0], To: best[1]))
            .FirstOrDefault(pair => Math.Min(Matches(sample, pair.From), Matches(sample, pair.To)) > 0.5, likely[0]);
    }

    private bool IsHeader(Row first, string[] words, List<Row> sample, int from, int to)
    {
        if (IsKnownEdge(first, from, to))
        {
            return false;
        }

        bool WordOverNumbers(int column) =>
            NumberReader.IsText(first[column]) && sample.TrueForAll(row => NumberReader.IsNumber(row[column]));
        bool IsStranger(int column) =>
            Matches(sample, column) > 0.5
            && !known!.Contains(first.Text(column))
            && !sample.Exists(row => row.Text(from) == first.Text(column) || row.Text(to) == first.Text(column));
        return EndColumns(words).Any()
            || (
                source.Head.Count > 1
                && (
                    Enumerable.Range(0, source.Width).Any(WordOverNumbers)
                    || (IsStranger(from) && IsStranger(to) && NumberReader.IsText(first[from]))
                )
            );
    }
}
