using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// An EPANET network. Its junctions, reservoirs and tanks are the nodes, and its pipes, pumps and valves the edges.
/// </summary>
internal static class EpanetReader
{
    public static GraphData Read(InputFile file)
    {
        ILookup<string, Row> sections = Entries(file).ToLookup(entry => entry.Section, entry => entry.Row);
        IEnumerable<Row> Rows(string names) => names.Split(' ').SelectMany(name => sections[$"[{name}]"]);
        var builder = new GraphBuilder(new Findings("EPANET network", file));
        Rows("JUNCTIONS RESERVOIRS TANKS").ToList().ForEach(node => builder.Declare(node.Text(0)));
        int End(Row link, int column) =>
            builder.Has(link.Text(column))
                ? builder.Node(link.Text(column))
                : throw link.Error(column, $"there is no node {NodeNames.Quote(link.Text(column))}.");
        Rows("PIPES PUMPS VALVES").ToList().ForEach(link => builder.Edge(End(link, 1), End(link, 2), weight: null));
        file.Notes.Add(
            "Every pipe, pump and valve is an edge, open or closed. Their lengths and diameters are not used."
        );

        GraphData graph = builder.Build(Naming.Listed);
        ILookup<string, Row> places = Rows("COORDINATES").ToLookup(row => row.Text(0));
        double Coordinate(string node, int column) =>
            places[node].FirstOrDefault() is { } row && NumberReader.TryPlain(row[column], out double value)
                ? value
                : double.NaN;
        return graph.WithPositions([
            .. graph.Graph.Nodes.Select(node => new[] { Coordinate(node, 1), Coordinate(node, 2) }),
        ]);
    }

    private static IEnumerable<(string Section, Row Row)> Entries(InputFile file)
    {
        string section = "";
        foreach ((long number, string line) in TextLines.Read(file).TakeWhile(_ => section != "[END]"))
        {
            Row row = DelimitedText.Split(number, line.Split(';')[0], DelimitedText.Spaces);
            if (row[0] is ['[', ..])
            {
                section = row.Text(0).ToUpperInvariant();
            }
            else if (!row.IsBlank)
            {
                yield return (section, row);
            }
        }
    }
}
