using System.Text.Json;
using System.Text.Json.Serialization;

namespace NetworkFilterActors.Wire;

/// <summary>
/// The form of the records that cross rarely, such as settings and log entries. The receiver names the type, so a
/// peer cannot choose one.
/// </summary>
internal static class WireJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
        IncludeFields = true,
    };

    public static WireWriter Json<T>(this WireWriter wire, T value) =>
        wire.List<byte>(JsonSerializer.SerializeToUtf8Bytes(value, Options));

    public static T Json<T>(this WireReader wire) =>
        JsonSerializer.Deserialize<T>(wire.Bytes(wire.Get<int>()).Span, Options)!;
}
