using System.Text.Json;

namespace NetworkFilterActors.Programs;

/// <summary>Writes the fields of each event of the line protocol.</summary>
internal static class LineEvents
{
    public static void WriteFacts(Utf8JsonWriter json, NodeFacts facts, Action<string, double[]> writeSignal)
    {
        WriteNames(json, "neighbours", facts.Neighbours);
        writeSignal("x", facts.X.ToArray());
        writeSignal("y", facts.Y.ToArray());
        json.WriteNumber("order", facts.Order);
        json.WriteString("shift", facts.Shift.ToString().ToLowerInvariant());
        json.WriteNumber("seed", facts.Seed);
        json.WriteStartObject("options");
        facts.Options.ToList().ForEach(option => json.WriteString(option.Key, option.Value));
        json.WriteEndObject();
    }

    public static void WriteStart(Utf8JsonWriter json, Node node)
    {
        WriteFacts(json, node.Facts, (key, signal) => WriteNumbers(json, key, signal));
        WriteNumbers(json, "stored", node.Stored);
    }

    public static void WriteMessage(Utf8JsonWriter json, string from, int tag, ReadOnlyMemory<double> values)
    {
        json.WriteString("from", from);
        json.WriteNumber("tag", tag);
        WriteNumbers(json, "values", values.ToArray());
    }

    public static void WriteExchanged(Utf8JsonWriter json, Node node, NodeExchange exchange)
    {
        json.WriteNumber("round", exchange.Round);
        json.WriteStartObject("heard");
        foreach ((int neighbour, string name) in node.Neighbours.Index().Where(one => exchange.Has(one.Index)))
        {
            WriteNumbers(json, name, exchange[neighbour].ToArray());
        }

        json.WriteEndObject();
    }

    public static void WriteTimer(Utf8JsonWriter json, Node node, int tag)
    {
        json.WriteNumber("tag", tag);
        if (node.Neighbours.Where((_, neighbour) => node.IsLinkBusy(neighbour)).ToList() is [_, ..] busy)
        {
            WriteNames(json, "busy", busy);
        }
    }

    private static void WriteNames(Utf8JsonWriter json, string key, IEnumerable<string> names)
    {
        json.WriteStartArray(key);
        names.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string key, IEnumerable<double>? values)
    {
        if (values is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartArray(key);
        foreach (double value in values)
        {
            if (double.IsNaN(value))
            {
                json.WriteNullValue();
            }
            else
            {
                json.WriteNumberValue(value);
            }
        }

        json.WriteEndArray();
    }
}
