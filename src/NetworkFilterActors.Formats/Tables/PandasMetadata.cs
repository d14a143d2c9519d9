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

    public string? ZoneOf(string column) => (string?)Column(column)?["metadata"]?["timezone"];

    /// <summary>Writes the numbers of a column of periods, which count from 1970. Null for any other column.</summary>
    public Func<long, string>? PeriodsOf(string column, List<string> warnings)
    {
        string type = $"{Column(column)?["numpy_type"]}";
        Func<long, DateTime>? start = type switch
        {
            "period[M]" => count => DateTime.UnixEpoch.AddMonths((int)count),
            "period[Q-DEC]" => count => DateTime.UnixEpoch.AddMonths(3 * (int)count),
            "period[Y-DEC]" or "period[A-DEC]" => count => DateTime.UnixEpoch.AddYears((int)count),
            "period[W-SUN]" => count => DateTime.UnixEpoch.AddDays(7 * count - 10),
            "period[D]" => count => DateTime.UnixEpoch.AddDays(count),
            "period[h]" or "period[H]" => count => DateTime.UnixEpoch.AddHours(count),
            _ => null,
        };
        if (start is null && type.StartsWith("period[", StringComparison.Ordinal))
        {
            warnings.Add($"Times of pandas' type {type} are read as plain numbers. Convert them with to_timestamp().");
        }

        return start is null ? null : count => CellText.Of(start(count));
    }

    private JsonNode? Column(string name) =>
        Entries("columns").FirstOrDefault(entry => $"{entry?["field_name"]}" == name);

    private JsonArray Entries(string key) => _root?[key] as JsonArray ?? [];
}
