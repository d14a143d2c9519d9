using System.Text.Json;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>Reads JSON values with errors that a user can act on.</summary>
internal static class JsonFields
{
    /// <summary>The first of some keys that an object has, in any letter case, unless it is null.</summary>
    public static JsonElement? Field(this JsonElement parent, params ReadOnlySpan<string> keys)
    {
        foreach (string key in parent.ValueKind == JsonValueKind.Object ? keys : [])
        {
            foreach (JsonProperty property in parent.EnumerateObject())
            {
                if (
                    property.Value.ValueKind != JsonValueKind.Null
                    && Key(property).Equals(key, StringComparison.OrdinalIgnoreCase)
                )
                {
                    return property.Value;
                }
            }
        }

        return null;
    }

    /// <summary>A node's name. A tuple, as in NetworkX's grids, becomes "(0, 1)".</summary>
    public static string Name(this JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => Decode(() => value.GetString()!),
            JsonValueKind.Array => $"({string.Join(", ", value.EnumerateArray().Select(Name))})",
            _ => value.GetRawText(),
        };

    public static string Key(JsonProperty property) => Decode(() => property.Name);

    public static double Number(this JsonElement value, string what) =>
        NumberReader.TryPlain(value.Name(), out double number) && double.IsFinite(number)
            ? number
            : throw new InputException($"{what} is '{NodeNames.Shorten(value.Name())}', not a finite number.");

    private static string Decode(Func<string> text)
    {
        try
        {
            return text();
        }
        catch (InvalidOperationException failure)
        {
            throw new InputException("a string has an escape that is no valid character.", failure);
        }
    }
}
