using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// GAL, from GeoDa, spdep and libpysal: the number of nodes, and then each one's id, degree and neighbours.
/// </summary>
internal static class GalReader
{
    public static GraphData Read(InputFile file)
    {
        IEnumerable<Row> lines = TextLines
            .Read(file)
            .Select(line => DelimitedText.Split(line.Number, line.Text, DelimitedText.Spaces));
        using IEnumerator<Row> rows = lines.Where(row => !row.IsBlank).GetEnumerator();
        Row Next() => rows.MoveNext() ? rows.Current : throw new EndOfStreamException();

        Row header = Next();
        int count = Count(header, header.Count == 1 ? 0 : 1);
        var builder = new GraphBuilder(new Findings("GAL", file)) { IsDirected = true };
        var lists = new List<Row?>();
        while (lists.Count < count)
        {
            Row node = Next();
            int degree =
                node.Count == 2
                    ? Count(node, 1)
                    : throw node.Error(0, "a node's id and its number of neighbours belong here.");
            builder.Declare(node.Text(0));
            Row? neighbours = degree > 0 ? Next() : null;
            lists.Add(
                neighbours is null || neighbours.Count == degree
                    ? neighbours
                    : throw neighbours.Error(
                        0,
                        $"line {node.Line} announces {degree} neighbours, and this line has {neighbours.Count}."
                    )
            );
        }

        if (rows.MoveNext())
        {
            throw rows.Current.Error(0, $"the header announces {count} nodes, and more follow.");
        }

        foreach ((int node, Row? neighbours) in lists.Index())
        {
            for (int column = 0; column < neighbours?.Count; column++)
            {
                int other = builder.Node(neighbours.Text(column));
                // As in a spatial lag, the neighbours act on the node.
                builder.Edge(
                    other < count ? other : throw neighbours.Error(column, "this neighbour is not one of the nodes."),
                    node,
                    weight: null
                );
            }
        }

        return builder.Build(Naming.Listed);
    }

    private static int Count(Row row, int column) =>
        int.TryParse(row[column], NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            ? count
            : throw row.Error(column, $"{NodeNames.Quote(row.Text(column))} should be a count, in a GAL file.");
}
