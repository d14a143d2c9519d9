using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;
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
                FileKind.Matpower => MatpowerReader.Read(file),
                _ when TableSource.CanRead(file) => ReadTable(file, options, known, isThinned),
                _ => ReadArray(file, options, isThinned),
            });

    private static GraphData ReadTable(InputFile file, ReadOptions options, NodeNames? known, bool isThinned)
    {
        using var source = new TableSource(file, options, known);
        return (options.GraphLayout ?? Layout(source, known)) == GraphLayout.Edges
            ? new EdgeListReader(source, known).Read(file)
            : DenseMatrixReader.Read(file, source, isThinned);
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

    private static GraphLayout Layout(TableSource source, NodeNames? known)
    {
        List<Row> head = source.Head;
        int width = source.Width;
        bool HasWords(Row row) =>
            Enumerable.Range(1, Math.Min(width, 100) - 1).Any(column => NumberReader.IsText(row[column]));
        if (
            EdgeListReader.NamesEnds(head[0])
            || 2 * head.Skip(1).Count(HasWords) > head.Count - 1
            || (head.Count == 1 && width <= 3)
        )
        {
            return GraphLayout.Edges;
        }

        // A matrix with labels repeats its header down its first column.
        string[] header = head[0].Texts();
        bool repeatsHeader =
            head.Count > 2
            && header.Length >= head.Count - 1
            && header[^(head.Count - 1)..].Order().SequenceEqual(head.Skip(1).Select(row => row.Text(0)).Order())
            && (header.Length < width || !NumberReader.IsNumber(header[0]));
        if (width > 4 || repeatsHeader)
        {
            return GraphLayout.Matrix;
        }

        int top = head.Count - width;
        if (
            !source.IsComplete
            || top is not (0 or 1)
            || head.Skip(top).Any(row => HasWords(row) || NumberReader.IsText(row[0]))
        )
        {
            return GraphLayout.Edges;
        }

        // A tiny square of numbers could be either. An edge list has whole numbers at both ends, and rarely mirrors
        // itself.
        bool mirrors = Enumerable
            .Range(0, width)
            .All(i => Enumerable.Range(0, i).All(j => head[top + i][j].SequenceEqual(head[top + j][i])));
        bool IsEnd(string cell) => known is { Count: > 0 } ? known.Contains(cell) : NumberReader.IsInteger(cell);
        bool listsEdges = head.Skip(top)
            .All(row => IsEnd(row.Text(0)) && IsEnd(row.Text(1)) && row.Text(0) != row.Text(1));
        bool isNumberedPath =
            width == 2
            && head[top..].SelectMany(row => row.Texts().Take(2)).ToArray()
                is ["0", "1", "1", "2"]
                    or ["1", "2", "2", "3"];
        return isNumberedPath || (listsEdges && (width == 2 || !mirrors)) ? GraphLayout.Edges
            : mirrors ? GraphLayout.Matrix
            : head.Skip(top).All(row => NumberReader.IsInteger(row[0]) && NumberReader.IsInteger(row[1]))
                ? throw new InputException(
                    "this small table could be an edge list or a matrix. "
                        + "Say which with --graph-layout edges or --graph-layout matrix."
                )
            : GraphLayout.Matrix;
    }
}
