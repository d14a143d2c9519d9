using System.Text.Json;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Formats.Tables;
using static NetworkFilterActors.Formats.Output.ModelFields;

namespace NetworkFilterActors.Formats;

/// <summary>
/// model.json. It holds nothing about time, host, engine or faults, so equal models give equal bytes.
/// </summary>
public static class ModelFile
{
    /// <summary>
    /// Format 1 is the paper's model, 2 adds the wider ones, 3 drives, 4 trends and more about the errors, and 5
    /// boundaries and dynamics. A file has the lowest that holds its model.
    /// </summary>
    private const int LatestFormat = 5;

    /// <summary>Writes a model atomically, replacing any file at that path.</summary>
    /// <param name="path">The file.</param>
    /// <param name="model">The model.</param>
    public static void Write(string path, FilterModel model) => OutputFile.WriteText(path, text => Write(text, model));

    /// <summary>Reads a model of this release or any earlier one.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InputException">The file is not a valid model.</exception>
    public static FilterModel Read(string path) => InputFile.Read(path, file =>
        {
            using JsonDocument document = file.ReadJson();
            return Read(document.RootElement);
        });

    private static void Write(TextWriter text, FilterModel model)
    {
        string[] nodes = [.. model.Graph.Nodes.Select(name => $"\"{JsonEncodedText.Encode(name)}\"")];
        string Edge((int Source, int Target) ends, int edge) =>
            $$"""{"source": {{nodes[ends.Source]}}, "target": {{nodes[ends.Target]}}, "weight": {{Weight(edge)}}}""";
        string Weight(int edge) => Csv.Number(model.Weights[edge]);

        int format = model switch
        {
            { IsPlain: true } => 1,
            { Boundary: [_, ..] } or { Dynamics: not null } => LatestFormat,
            { Trend: not null } or { Errors: { Scale: not null } or { Unobserved: [_, ..] } } => 4,
            { Drives: [] } => 2,
            _ => 3,
        };
        text.Write($"{{\n  \"format\": {format},\n  \"shift\": \"{model.Shift.ToString().ToLowerInvariant()}\"");
        WriteList(text, "taps", model.Taps.Select(Csv.Number));
        WriteList(text, "nodes", nodes);
        WriteList(text, "edges", model.Edges.Select(Edge), gap: "\n    ");
        WriteList(text, "diagonal", model.Diagonal?.Select(Csv.Number));
        WriteList(text, "offsets", model.Offsets?.Select(Csv.Number));
        WideModelFields.Write(text, model);
        text.Write("\n}\n");
    }

    private static FilterModel Read(JsonElement root)
    {
        double format = Required(root, "format").Number("'format'");
        if (format is not (1 or 2 or 3 or 4 or LatestFormat))
        {
            throw new InputException(
                $"the model has format {Csv.Number(format)}, and this release reads up to {LatestFormat}. "
                    + "Use a newer nfa."
            );
        }

        ShiftFamily shift = ReadShift(root);
        (Graph graph, double[] weights) = ReadEdges(root, shift);
        double[] taps = Numbers(root, "taps");
        const int MostTaps = Limits.Order + 1;
        InputException.RequireWithin("the number of taps", taps.Length, 1, MostTaps);
        var model = new FilterModel(graph, shift, weights, taps)
        {
            Diagonal = PerNode(root, "diagonal", graph.Nodes.Count),
            Offsets = PerNode(root, "offsets", graph.Nodes.Count),
        };
        return format == 1 ? model : WideModelFields.Read(root, model);
    }

    private static ShiftFamily ReadShift(JsonElement root)
    {
        string family = Required(root, "shift").Name().Trim();
        return family.All(char.IsLetter) && Enum.TryParse(family, ignoreCase: true, out ShiftFamily shift)
            ? shift
            : throw new InputException(
                $"'shift' is {NodeNames.Quote(family)}, and must be adjacency, laplacian, symmetric or directed."
            );
    }

    private static (Graph Graph, double[] Weights) ReadEdges(JsonElement root, ShiftFamily shift)
    {
        string[] nodes = Array.ConvertAll(List(root, "nodes"), node => node.Name());
        var index = new NodeNames(nodes);
        int End(JsonElement edge, string key)
        {
            string name = Required(edge, key).Name();
            return index.Contains(name)
                ? index.IndexOf(name)
                : throw new InputException($"an edge names the node {NodeNames.Quote(name)}, which is not in 'nodes'.");
        }

        JsonElement[] edges = List(root, "edges");
        (int Source, int Target)[] ends = Array.ConvertAll(edges, edge => (End(edge, "source"), End(edge, "target")));
        Graph graph = shift == ShiftFamily.Directed ? Graph.Directed(nodes, ends) : new Graph(nodes, ends);
        if (graph.LinksOf(shift).Count != edges.Length || nodes.Length == 0)
        {
            throw new InputException("'nodes' is empty, or an edge is listed twice or joins a node to itself.");
        }

        double[] weights = new double[edges.Length];
        foreach ((JsonElement edge, (int source, int target)) in edges.Zip(ends))
        {
            weights[graph.IndexOfLink(shift, source, target)] = Required(edge, "weight").Number("a weight");
        }

        return (graph, weights);
    }
}
