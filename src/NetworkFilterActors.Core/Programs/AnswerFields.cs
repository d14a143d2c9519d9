using System.Text.Json;

namespace NetworkFilterActors.Programs;

/// <summary>Reads the parts of a program's answer, and says what is wrong with one. A null counts as absent.</summary>
internal static class AnswerFields
{
    public static JsonDocument Parse(ReadOnlyMemory<byte> line)
    {
        try
        {
            return JsonDocument.Parse(line, new JsonDocumentOptions { AllowDuplicateProperties = false });
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            bool isNotFinite = line.Span.IndexOf("NaN"u8) >= 0 || line.Span.IndexOf("Infinity"u8) >= 0;
            string flaw = isNotFinite
                ? "holds NaN or an infinity, and only finite numbers are allowed"
                : "is not valid JSON";
            throw new ProgramException(
                $"its answer {flaw}: '{LineProcess.Excerpt(line.Span)}'."
                    + (isNotFinite ? "" : " Write anything else to standard error.")
            );
        }
    }

    /// <summary>A misspelt key would otherwise do nothing, in silence.</summary>
    public static JsonElement Having(JsonElement value, string what, params ReadOnlySpan<string> keys)
    {
        if (value.ValueKind != JsonValueKind.Object)
        {
            throw new ProgramException($"{what} is {Shown(value)}, but must be a JSON object.");
        }

        foreach (JsonProperty property in value.EnumerateObject())
        {
            if (!keys.Contains(property.Name))
            {
                throw new ProgramException(
                    $"{what} has the key '{property.Name}'. The keys are {string.Join(", ", keys)}."
                );
            }
        }

        return value;
    }

    public static JsonElement? Find(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public static JsonElement[] Items(JsonElement? list, string key) =>
        list switch
        {
            null => [],
            { ValueKind: JsonValueKind.Array } array => [.. array.EnumerateArray()],
            { } other => throw Bad(key, other, "a list"),
        };

    public static JsonProperty[] Members(JsonElement? members, string key, string wanted) =>
        members switch
        {
            null => [],
            { ValueKind: JsonValueKind.Object } all => [.. all.EnumerateObject()],
            { } other => throw Bad(key, other, wanted),
        };

    public static double[] Numbers(JsonElement? list, string key) =>
        Array.ConvertAll(Items(list, key), item => Number(item, key));

    public static double Number(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Bad(key, value, "a finite number");

    public static int Tag(JsonElement parent) => WholeAt(parent, "tag") ?? 0;

    public static int? WholeAt(JsonElement parent, string key) =>
        Find(parent, key) is { } value ? Whole(value, key) : null;

    public static int Whole(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double whole) && whole == (int)whole
            ? (int)whole
            : throw Bad(key, value, "a whole number of 32 bits");

    public static ProgramException Bad(string key, JsonElement value, string wanted) =>
        new($"its '{key}' has {Shown(value)} in place of {wanted}.");

    private static string Shown(JsonElement value) =>
        LineProcess.Excerpt(System.Runtime.InteropServices.JsonMarshal.GetRawUtf8Value(value));
}
