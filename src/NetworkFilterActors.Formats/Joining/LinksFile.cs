using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>
/// A table of the share that each direction of a link delivers. Unlike in a graph's file, a 0 counts.
/// </summary>
internal static class LinksFile
{
    private static readonly string[] Headings = ["source", "target", "delivery"];

    public static WeightedEdge[] Read(string name, Graph graph) => InputFile.Read(name, file =>
        {
            var nodes = new NodeNames(graph.Nodes);
            using var table = new TableSource(file, new ReadOptions(), nodes);
            if (table.Head.Count == 0 || table.Width < Headings.Length)
            {
                throw new InputException($"it needs the columns {string.Join(", ", Headings)}.");
            }

            (int[] columns, bool hasHeader) = Columns(table.Head[0], nodes);
            Dictionary<(int, int), WeightedEdge> links = [];
            foreach (Row row in table.Rows(skipped: hasHeader ? 1 : 0))
            {
                var link = new WeightedEdge(
                    NodeIn(row, columns[0], nodes),
                    NodeIn(row, columns[1], nodes),
                    ShareIn(row, columns[2], table.Numbers)
                );
                if (!links.TryAdd((link.Source, link.Target), link) && links[(link.Source, link.Target)] != link)
                {
                    throw row.Error(columns[2], "this direction was listed before, with another delivery.");
                }
            }

            return links.Keys.Any(link => graph.IndexOfEdge(link.Item1, link.Item2) >= 0)
                ? links.Values.ToArray()
                : throw new InputException("none of its rows is an edge of the graph.");
        });

    /// <summary>By their headings if it has those, and else the first three.</summary>
    private static (int[] Columns, bool HasHeader) Columns(Row first, NodeNames nodes)
    {
        string[] words = Array.ConvertAll(first.Texts(), NodeNames.Word);
        int[] named = Array.ConvertAll(Headings, heading => Array.IndexOf(words, heading));
        if (!named.Contains(-1))
        {
            return (named, true);
        }

        return nodes.Contains(first.Text(0))
            ? ([0, 1, 2], false)
            : throw first.Error(0, $"expected a node, or the headings {string.Join(", ", Headings)}.");
    }

    public static int NodeIn(Row row, int column, NodeNames nodes) =>
        nodes.IndexOf(row.Text(column)) is >= 0 and var node
            ? node
            : throw row.Error(column, $"the graph has no node {nodes.DescribeMissing([row.Text(column)])}.");

    private static double ShareIn(Row row, int column, NumberReader numbers) =>
        numbers.TryRead(row, column, out double share) && share is >= 0 and <= 1
            ? share
            : throw row.Error(column, $"the delivery is '{row.Text(column)}', but must be a share from 0 to 1.");
}
