using System.Text.Json;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Output;

/// <summary>The pieces that model.json is written and read with.</summary>
internal static class ModelFields
{
    public static void WriteList(TextWriter text, string key, IEnumerable<string>? items, string gap = " ")
    {
        if (items is null)
        {
            return;
        }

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

    public static double[]? PerNode(JsonElement root, string key, int nodes)
    {
        double[] values = root.Field(key) is null ? [] : Numbers(root, key);
        if (values.Length != 0 && values.Length != nodes)
        {
            throw new InputException($"'{key}' has {values.Length} numbers for {nodes} nodes.");
        }

        return values.Length == 0 ? null : values;
    }

    public static JsonElement Required(JsonElement parent, string key) =>
        parent.Field(key) ?? throw new InputException($"'{key}' is missing, so this is not a whole model file.");

    public static JsonElement[] List(JsonElement root, string key) => Items(Required(root, key), key);

    public static double[] Numbers(JsonElement root, string key) => NumbersIn(Required(root, key), key);

    /// <summary>A list of lists of one length, which is the first one's unless it is given.</summary>
    public static double[][] Rows(JsonElement root, string key, int? length = null)
    {
        double[][] rows = Array.ConvertAll(List(root, key), row => NumbersIn(row, key));
        length ??= rows.FirstOrDefault()?.Length;
        return Array.TrueForAll(rows, row => row.Length == length)
            ? rows
            : throw new InputException($"each list in '{key}' must have {length} numbers.");
    }

    private static double[] NumbersIn(JsonElement list, string key) =>
        Array.ConvertAll(Items(list, key), value => value.Number($"an entry of '{key}'"));

    private static JsonElement[] Items(JsonElement list, string key) =>
        list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray()]
            : throw new InputException($"'{key}' must be a list.");
}
