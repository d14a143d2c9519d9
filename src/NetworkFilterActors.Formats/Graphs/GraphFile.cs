using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>Reads a graph in any format.</summary>
internal static class GraphFile
{
    /// <param name="name">The file.</param>
    /// <param name="options">What the user has settled.</param>
    /// <param name="known">Words that may be node names, from the signals. They pick an edge list's columns.</param>
    /// <param name="isThinned">Whether only near pairs will be kept.</param>
    public static GraphData Read(string name, ReadOptions options, NodeNames? known = null, bool isThinned = false) =>
        InputFile.Read(name, file => file.Kind() switch
            {
                FileKind.GraphMl => GraphMlReader.Read(file).NamedAs(known),
                FileKind.Json => NodeLinkReader.Read(file).NamedAs(known),
                FileKind.Gml => GmlReader.Read(file).NamedAs(known),
                FileKind.Gal => GalReader.Read(file),
                FileKind.Epanet => EpanetReader.Read(file),
                FileKind.Matpower => MatpowerReader.Read(file),
                _ when TableSource.CanRead(file) => ReadTable(file, options, known, isThinned),
                _ => ReadArray(file, options, isThinned),
            });

    private static GraphData ReadTable(InputFile file, ReadOptions options, NodeNames? known, bool isThinned)
    {
        using var source = new TableSource(file, options, known);
        source.Numbers.ReadsTruthValues = true;
        GraphLayout layout = options.GraphLayout
            ?? (options.Ends is null ? new GraphClassifier(source, known).Classify() : GraphLayout.Edges);
        switch (layout)
        {
            case GraphLayout.Matrix:
                return DenseMatrixReader.Read(file, source, isThinned);
            case GraphLayout.AdjacencyList:
                return AdjacencyListReader.Read(file, source, known);
            default:
                EdgeColumns columns = new EdgeClassifier(source, known).Classify(options.Ends, isThinned);
                return new EdgeListReader(source, columns, known).Read(file, isThinned);
        }
    }

    private static GraphData ReadArray(InputFile file, ReadOptions options, bool isThinned)
    {
        ArrayFile arrays = ArrayFile.Read(file);
        NumberArray matrix = arrays.Pick(
            array => array.Rows == array.Columns && array.Rows > 1,
            ["A", "W", "adj", "adjacency"]
        );
        GraphData graph = MatrixGraph.Read(
            matrix.Feature(options.Feature),
            names: null,
            new Findings(arrays.Format, file),
            isThinned
        );

        bool HoldsPositions(NumberArray array) =>
            array.Name is "xy" or "coords" or "coordinates" or "pos" && array.Rows == matrix.Rows && array.Columns == 2;
        return arrays.Arrays.FirstOrDefault(HoldsPositions) is { } positions
            ? graph.WithPositions(positions.ToRows())
            : graph;
    }
}
