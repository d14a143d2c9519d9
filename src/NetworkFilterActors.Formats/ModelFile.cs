using System.Text.Json;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats;

/// <summary>
/// model.json. It holds nothing about time, host, engine or faults, so equal models give equal bytes.
/// </summary>
public static class ModelFile
{
    private const int Format = 1;

    /// <summary>Writes a model atomically, replacing any file at that path.</summary>
    /// <param name="path">The file.</param>
    /// <param name="model">The model.</param>
    public static void Write(string path, FilterModel model) => OutputFile.WriteText(path, text =>
        {
            IReadOnlyList<string> nodes = [.. model.Graph.Nodes.Select(name => $"\"{JsonEncodedText.Encode(name)}\"")];
            void List(string key, IEnumerable<string> items, string gap = " ")
            {
                text.Write($",\n  \"{key}\": [");
                string separator = gap.TrimStart(' ');
                foreach (string item in items)
                {
                    text.Write(separator);
                    text.Write(item);
                    separator = "," + gap;
                }

                text.Write(']');
            }

            text.Write($"{{\n  \"format\": {Format},\n  \"shift\": \"{model.Shift.ToString().ToLowerInvariant()}\"");
            List("taps", model.Taps.Select(Csv.Number));
            List("nodes", nodes);
            List(
                "edges",
                model.Graph.Edges.Select(
                    (edge, i) =>
                        $"{{\"source\": {nodes[edge.Source]}, \"target\": {nodes[edge.Target]}, \"weight\": "
                        + $"{Csv.Number(model.Weights[i])}}}"
                ),
                "\n    "
            );
            foreach (
                (string key, IReadOnlyList<double>? values) in new[]
                {
                    ("diagonal", model.Diagonal),
                    ("offsets", model.Offsets),
                }
            )
            {
                if (values is not null)
                {
                    List(key, values.Select(Csv.Number));
                }
            }

            text.Write("\n}\n");
        });

    /// <summary>Reads a model of this release or any earlier one.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InputException">The file is not a valid model.</exception>
    public static FilterModel Read(string path) => InputFile.Read(path, file =>
        {
            using JsonDocument document = file.ReadJson();
            JsonElement root = document.RootElement;
            JsonElement Required(JsonElement parent, string key) =>
                parent.Field(key)
                ?? throw new InputException($"'{key}' is missing, so this is not a whole model file.");
            JsonElement[] List(string key) =>
                Required(root, key) is { ValueKind: JsonValueKind.Array } list
                    ? [.. list.EnumerateArray()]
                    : throw new InputException($"'{key}' must be a list.");
            double[] Numbers(string key) => [.. List(key).Select(value => value.Number($"an entry of '{key}'"))];

            if (Required(root, "format").Number("'format'") is var format and not Format)
            {
                throw new InputException(
                    FormattableString.Invariant(
                        $"the model has format {format}, and this release reads format {Format}. Use a newer nfa."
                    )
                );
            }

            string family = Required(root, "shift").Name().Trim();
            ShiftFamily shift =
                family.All(char.IsLetter) && Enum.TryParse(family, ignoreCase: true, out ShiftFamily parsed)
                    ? parsed
                    : throw new InputException(
                        $"'shift' is '{NodeNames.Shorten(family)}', and must be adjacency, laplacian or symmetric."
                    );
            string[] nodes = [.. List("nodes").Select(node => node.Name())];
            var index = new NodeNames(nodes);
            int End(JsonElement edge, string key) =>
                Required(edge, key).Name() is var name && index.IndexOf(name) is >= 0 and var node
                    ? node
                    : throw new InputException(
                        $"an edge names the node '{NodeNames.Shorten(name)}', which is not in 'nodes'."
                    );
            (int Source, int Target, double Weight)[] edges =
            [
                .. List("edges")
                    .Select(edge =>
                        (End(edge, "source"), End(edge, "target"), Required(edge, "weight").Number("a weight"))
                    ),
            ];
            var graph = new Graph(nodes, edges.Select(edge => (edge.Source, edge.Target)));
            double[] weights =
                graph.Edges.Count == edges.Length && nodes.Length > 0
                    ? new double[edges.Length]
                    : throw new InputException(
                        "'nodes' is empty, or an edge is listed twice or joins a node to itself."
                    );
            foreach (var edge in edges)
            {
                weights[graph.IndexOfEdge(edge.Source, edge.Target)] = edge.Weight;
            }

            double[] taps = Numbers("taps");
            InputException.Require(
                taps.Length is >= 1 and <= Limits.Order + 1,
                "the number of taps",
                taps.Length,
                $"from 1 to {Limits.Order + 1}"
            );
            double[]? PerNode(string key) =>
                root.Field(key) is null
                    ? null
                    : Numbers(key) switch
                    {
                        [] => null,
                        var values when values.Length == nodes.Length => values,
                        var values => throw new InputException(
                            $"'{key}' has {values.Length} numbers for {nodes.Length} nodes."
                        ),
                    };
            return new FilterModel(graph, shift, weights, taps)
            {
                Diagonal = PerNode("diagonal"),
                Offsets = PerNode("offsets"),
            };
        });
}
