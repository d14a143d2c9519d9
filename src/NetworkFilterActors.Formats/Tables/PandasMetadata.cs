using System.Text.Json.Nodes;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>What pandas keeps in a Parquet file's footer: which columns are the index, and their time zones.</summary>
internal sealed class PandasMetadata(string? json)
{
    private readonly JsonNode? _root = json is null ? null : JsonNode.Parse(json);

    public string[] IndexColumns => [.. Entries("index_columns").OfType<JsonValue>().Select(name => $"{name}")];

    /// <summary>
    /// An index of evenly spaced numbers is in no column. Null unless it says more than the rows' order.
    /// </summary>
    public (string Name, long Start, long Step)? Range =>
        Entries("index_columns").OfType<JsonObject>().FirstOrDefault() is { } range
        && ((string?)range["name"] ?? "", (long)range["start"]!, (long)range["step"]!) is not ("", 0, 1) and var index
            ? index
            : null;

    public string? ZoneOf(string column) =>
        (string?)
            Entries("columns").FirstOrDefault(entry => $"{entry?["field_name"]}" == column)?["metadata"]?["timezone"];

    private JsonArray Entries(string key) => _root?[key] as JsonArray ?? [];
}
