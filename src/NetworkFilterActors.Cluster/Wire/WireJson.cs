using System.Text.Json;
using System.Text.Json.Serialization;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Wire;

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
        Converters = { new RegisterConverter() },
    };

    public static WireWriter Json<T>(this WireWriter wire, T value) =>
        wire.List<byte>(JsonSerializer.SerializeToUtf8Bytes(value, Options));

    public static T Json<T>(this WireReader wire) =>
        JsonSerializer.Deserialize<T>(wire.Bytes(wire.Get<int>()).Span, Options)!;

    /// <summary>A vector that crosses is a register of some family, or else empty.</summary>
    private sealed class RegisterConverter : JsonConverter<EdgeVector>
    {
        private static readonly int Families = Enum.GetValues<ShiftFamily>().Length;

        public override EdgeVector Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            (int register, int family) = Math.DivRem(reader.GetInt32(), Families);
            return register == 0 ? EdgeVector.Empty : new EdgeVector(register, (ShiftFamily)family);
        }

        public override void Write(Utf8JsonWriter writer, EdgeVector value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Register * Families + (int)value.Family);
    }
}
