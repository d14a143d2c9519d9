using System.Text.Json;

namespace NetworkFilterActors.Programs;

/// <summary>
/// Reads one answer of the line protocol, and has the node do what it says. A key whose value is null counts as absent.
/// </summary>
internal static class LineAnswer
{
    public static void Apply(ReadOnlyMemory<byte> line, Node node)
    {
        using JsonDocument document = Parse(line);
        JsonElement answer = Having(
            document.RootElement,
            "its answer",
            "send",
            "timers",
            "cancel",
            "estimate",
            "store"
        );
        if (Find(answer, "store") is { } store)
        {
            node.Store(Numbers(store, "store"));
        }

        foreach (JsonElement message in Items(Find(answer, "send"), "send"))
        {
            Send(Having(message, "a message", "to", "tag", "values", "bits"), node);
        }

        foreach (JsonElement tag in Items(Find(answer, "cancel"), "cancel"))
        {
            node.CancelTimer(Whole(tag, "cancel"));
        }

        foreach (JsonElement timer in Items(Find(answer, "timers"), "timers"))
        {
            JsonElement after = Find(Having(timer, "a timer", "after", "tag"), "after")
                ?? throw new ProgramException("a timer has no 'after'.");
            node.SetTimer(Number(after, "after"), Tag(timer));
        }

        if (Find(answer, "estimate") is { } estimate)
        {
            Having(estimate, "'estimate'", "weights", "taps");
            node.Publish(
                new NodeEstimate(Weights(Find(estimate, "weights"), node), Numbers(Find(estimate, "taps"), "taps")),
                iteration: null
            );
        }
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> line)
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
            throw new ProgramException($"its answer {flaw}: '{LineProcess.Excerpt(line.Span)}'.");
        }
    }

    private static void Send(JsonElement message, Node node)
    {
        int? neighbour = Find(message, "to") switch
        {
            null => null,
            { ValueKind: JsonValueKind.String } to => PositionOf(to.GetString()!, node, "sent to"),
            { } other => throw Bad("to", other, "a node's name"),
        };
        node.Transmit(
            neighbour,
            Parcel.Of(Numbers(Find(message, "values"), "values"), WholeAt(message, "bits")),
            Tag(message)
        );
    }

    /// <summary>NaN for each neighbour that is not named.</summary>
    private static double[] Weights(JsonElement? given, Node node)
    {
        if (given is not { } byName)
        {
            return [];
        }

        double[] weights = [.. node.Neighbours.Select(_ => double.NaN)];
        foreach (
            JsonProperty weight in byName.ValueKind == JsonValueKind.Object
                ? byName.EnumerateObject()
                : throw Bad("weights", byName, "an object, by the neighbours' names")
        )
        {
            weights[PositionOf(weight.Name, node, "gave a weight for")] = Number(weight.Value, "weights");
        }

        return weights;
    }

    private static int PositionOf(string name, Node node, string deed)
    {
        for (int position = 0; position < node.Neighbours.Count; position++)
        {
            if (node.Neighbours[position] == name)
            {
                return position;
            }
        }

        throw new ProgramException($"it {deed} '{name}', which is not one of its neighbours.");
    }

    /// <summary>A misspelt key would otherwise do nothing, in silence.</summary>
    private static JsonElement Having(JsonElement value, string what, params ReadOnlySpan<string> keys)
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

    private static JsonElement? Find(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static JsonElement[] Items(JsonElement? list, string key) =>
        list switch
        {
            null => [],
            { ValueKind: JsonValueKind.Array } array => [.. array.EnumerateArray()],
            { } other => throw Bad(key, other, "a list"),
        };

    private static double[] Numbers(JsonElement? list, string key) =>
        Array.ConvertAll(Items(list, key), item => Number(item, key));

    private static double Number(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Bad(key, value, "a finite number");

    private static int Tag(JsonElement parent) => WholeAt(parent, "tag") ?? 0;

    private static int? WholeAt(JsonElement parent, string key) =>
        Find(parent, key) is { } value ? Whole(value, key) : null;

    private static int Whole(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double whole) && whole == (int)whole
            ? (int)whole
            : throw Bad(key, value, "a whole number of 32 bits");

    private static ProgramException Bad(string key, JsonElement value, string wanted) =>
        new($"its '{key}' has {Shown(value)} in place of {wanted}.");

    private static string Shown(JsonElement value) =>
        LineProcess.Excerpt(System.Runtime.InteropServices.JsonMarshal.GetRawUtf8Value(value));
}
