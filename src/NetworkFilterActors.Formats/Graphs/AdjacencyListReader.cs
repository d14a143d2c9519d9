using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>One row per node, followed by its neighbours. An edge may be listed at one end or at both.</summary>
internal static class AdjacencyListReader
{
    public static GraphData Read(InputFile file, TableSource source, NodeNames? known)
    {
        HashSet<string> cells = [.. source.Head.SelectMany(GraphClassifier.Names)];
        bool HoldsNode(Row row) =>
            GraphClassifier.Names(row).Any(name => cells.Contains(name) || known?.Contains(name) == true);
        source.TakeBackTitles(HoldsNode);

        string corner = source.Head[0].Text(0);
        bool hasLists = GraphClassifier.HasListsInCells(source, known);
        bool hasHeader = (hasLists || Headings.IsNode(corner)) && known?.Contains(corner) != true;
        file.Notes.Add("Each row is read as a node and its neighbours.");
        var builder = new GraphBuilder(new Findings($"adjacency list, {source.Format}", file)) { MayBeDirected = true };
        foreach (
            string[] names in source.Rows(hasHeader ? 1 : 0).Select(GraphClassifier.Names).Where(row => row.Length > 0)
        )
        {
            int node = builder.Node(names[0]);
            foreach (
                string neighbour in names
                    .Skip(1)
                    .SelectMany(cell => hasLists ? GraphClassifier.NamesInCell(cell, known) : [cell])
            )
            {
                builder.Edge(node, builder.Node(neighbour), weight: null);
            }
        }

        return builder.Build(Naming.InEdges);
    }
}
