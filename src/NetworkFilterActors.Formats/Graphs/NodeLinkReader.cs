using System.Text.Json;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>Node-link JSON, as NetworkX and D3 write it. A model.json is one too.</summary>
internal static class NodeLinkReader
{
    public static GraphData Read(InputFile file)
    {
        using JsonDocument document = file.ReadJson();
        JsonElement root = document.RootElement;
        JsonElement[] nodes = root.Field("nodes") is { ValueKind: JsonValueKind.Array } listed
            ? [.. listed.EnumerateArray()]
            : [];
        if (root.Field("links", "edges") is not { ValueKind: JsonValueKind.Array } links)
        {
            throw new InputException(
                "node-link JSON needs a list named 'links' or 'edges', whose entries have a 'source' and a 'target'."
            );
        }

        var builder = new GraphBuilder(new Findings("node-link JSON", file))
        {
            IsDirected = root.Field("directed")?.ValueKind == JsonValueKind.True,
        };
        string[] names =
        [
            .. nodes.Select(
                (node, i) =>
                    node.ValueKind == JsonValueKind.Object
                        ? node.Field("id", "key", "name")?.Name() ?? $"{i}"
                        : node.Name()
            ),
        ];
        Array.ForEach(names, name => builder.Node(name));
        if (builder.NodeCount < names.Length)
        {
            throw new InputException(
                $"the node '{names.GroupBy(name => name).First(group => group.Count() > 1).Key}' is listed twice."
            );
        }

        // Old D3 files give no ids, and their links count positions in the list of nodes.
        bool byPosition =
            nodes.Length > 0 && nodes[0].ValueKind == JsonValueKind.Object && nodes[0].Field("id", "key") is null;
        int number = 0;
        foreach (JsonElement link in links.EnumerateArray())
        {
            number++;
            int End(string key, string alternative) =>
                link.Field(key, alternative) switch
                {
                    null => throw new InputException($"edge {number} has no '{key}'."),
                    { ValueKind: JsonValueKind.Number } end
                        when byPosition && end.TryGetInt32(out int at) && at >= 0 && at < names.Length => at,
                    { } end => builder.Node(end.Name()),
                };
            builder.Edge(
                End("source", "from"),
                End("target", "to"),
                link.Field("weight", "value")?.Number($"the weight of edge {number}")
            );
        }

        double Coordinate(JsonElement node, string axis, int at) =>
            (
                node.Field(axis)
                ?? (
                    node.Field("pos") is { ValueKind: JsonValueKind.Array } pos && pos.GetArrayLength() > at
                        ? pos[at]
                        : null
                )
            )
                is { ValueKind: JsonValueKind.Number } value
                ? value.GetDouble()
                : double.NaN;
        double[][] positions = [.. nodes.Select(node => new[] { Coordinate(node, "x", 0), Coordinate(node, "y", 1) })];
        bool allListed = builder.NodeCount == nodes.Length;
        return builder.Build(allListed ? Naming.Listed : Naming.InEdges) with
        {
            Positions = allListed && positions.All(point => point.All(double.IsFinite)) ? positions : null,
            Labels = allListed ? [.. nodes.Select(node => node.Field("label", "name")?.Name() ?? "")] : null,
        };
    }
}
