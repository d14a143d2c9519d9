using System.Text.Json;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// A graph in JSON: node-link data as NetworkX and D3 write it, or a list of pairs as in PyTorch Geometric Temporal. A
/// model.json is one too.
/// </summary>
internal sealed class NodeLinkReader(JsonElement root, GraphBuilder builder)
{
    private readonly JsonElement[] _nodes = Items(root.Field("nodes"));

    /// <summary>Old D3 files give no ids, and their links count positions in the list of nodes.</summary>
    private bool LinksCountPositions =>
        _nodes is [{ ValueKind: JsonValueKind.Object } first, ..] && first.Field("id", "key") is null;

    public static GraphData Read(InputFile file)
    {
        using JsonDocument document = file.ReadJson();
        JsonElement root = document.RootElement;
        bool isDirectedModel =
            root.Field("shift") is { ValueKind: JsonValueKind.String } shift && shift.ValueEquals("directed");
        bool isDirected = isDirectedModel || root.Field("directed")?.ValueKind == JsonValueKind.True;
        return new NodeLinkReader(
            root,
            new GraphBuilder(new Findings("node-link JSON", file))
            {
                IsDirected = isDirected,
                MayBeDirected = root.Field("directed", "shift") is null,
            }
        ).Read();
    }

    private static JsonElement[] Items(JsonElement? list) =>
        list is { ValueKind: JsonValueKind.Array } items ? [.. items.EnumerateArray()] : [];

    private static double[] Position(JsonElement node)
    {
        JsonElement[] pair = Items(node.Field("pos"));
        double Coordinate(string axis, int at) =>
            (node.Field(axis) ?? pair.ElementAtOrDefault(at)) is { ValueKind: JsonValueKind.Number } value
                ? value.GetDouble()
                : double.NaN;
        return [Coordinate("x", 0), Coordinate("y", 1)];
    }

    private GraphData Read()
    {
        JsonElement? links = root.ValueKind == JsonValueKind.Array ? root : root.Field("links", "edges");
        if (links?.ValueKind != JsonValueKind.Array)
        {
            throw new InputException(
                "a graph in JSON needs a list named 'links' or 'edges', "
                    + "whose entries are pairs or have a 'source' and a 'target'."
            );
        }

        foreach ((int index, JsonElement node) in _nodes.Index())
        {
            bool isObject = node.ValueKind == JsonValueKind.Object;
            builder.Declare(isObject ? node.Field("id", "key", "name")?.Name() ?? $"{index}" : node.Name());
        }

        JsonElement[] weights = Items(root.Field("weights"));
        foreach ((int index, JsonElement link) in links.Value.EnumerateArray().Index())
        {
            AddLink(link, number: index + 1, index < weights.Length ? weights[index] : null);
        }

        if (builder.NodeCount != _nodes.Length)
        {
            GraphData numbered = builder.Build(Naming.InEdges);
            return numbered with { Labels = NamesOfIds(numbered.Graph.Nodes) };
        }

        string[] labels = Array.ConvertAll(_nodes, node => node.Field("label", "name")?.Name() ?? "");
        return builder.Build(Naming.Listed).WithPositions(Array.ConvertAll(_nodes, Position)) with { Labels = labels };
    }

    private void AddLink(JsonElement link, int number, JsonElement? listedWeight)
    {
        (JsonElement? source, JsonElement? target, JsonElement? weight) = Items(link) switch
        {
            [] => (link.Field("source", "from"), link.Field("target", "to"), link.Field("weight", "value")),
            [var from, var to] => (from, to, listedWeight),
            [var from, var to, { ValueKind: JsonValueKind.Object } data] => (from, to, data.Field("weight")),
            [var from, var to, var third] => ((JsonElement?)from, (JsonElement?)to, (JsonElement?)third),
            var items => throw new InputException(
                $"edge {number} is a list of {items.Length}, and must be a pair, perhaps with a weight."
            ),
        };
        int first = End(source ?? throw new InputException($"edge {number} has no 'source'."));
        int second = End(target ?? throw new InputException($"edge {number} has no 'target'."));
        builder.Edge(first, second, weight?.Number($"the weight of edge {number}"));
    }

    private int End(JsonElement end)
    {
        bool mayBePosition = end.ValueKind == JsonValueKind.Number && LinksCountPositions;
        return mayBePosition && end.TryGetInt32(out int at) && at >= 0 && at < _nodes.Length
            ? at
            : builder.Node(end.Name());
    }

    /// <summary>PyTorch Geometric Temporal keeps the names in "node_ids", each with its number.</summary>
    private string[]? NamesOfIds(IReadOnlyList<string> ids)
    {
        if (root.Field("node_ids") is not { ValueKind: JsonValueKind.Object } numbers)
        {
            return null;
        }

        ILookup<string, string> names = numbers.EnumerateObject().ToLookup(entry => entry.Value.Name(), JsonFields.Key);
        return [.. ids.Select(id => names[id].FirstOrDefault(id))];
    }
}
