using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace NetworkFilterActors.Wire;

/// <summary>
/// The form of the records that cross at most once a pass, such as its question, settings and log entries. The receiver
/// names the type, so a peer cannot choose one.
/// </summary>
internal static class WireJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IncludeFields = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutWhatIsDerived } },
    };

    public static WireWriter Json<T>(this WireWriter wire, T value) =>
        wire.List<byte>(JsonSerializer.SerializeToUtf8Bytes(value, Options));

    public static T Json<T>(this WireReader wire) =>
        JsonSerializer.Deserialize<T>(wire.Bytes(wire.Get<int>()).Span, Options)!;

    private static void LeaveOutWhatIsDerived(JsonTypeInfo type)
    {
        JsonPropertyInfo[] derived = [.. type.Properties.Where(own => own is { Set: null, AssociatedParameter: null })];
        Array.ForEach(derived, own => type.Properties.Remove(own));
    }
}

/// <summary>
/// Writes a value as its type's name and its fields. A peer can name only the kinds of the base that its own assembly
/// has.
/// </summary>
internal sealed class ByKind<TBase> : JsonConverter<TBase>
{
    public override TBase Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        reader.Read();
        Type kind = Named(reader.GetString()!);
        reader.Read();
        var value = (TBase)JsonSerializer.Deserialize(ref reader, kind, options)!;
        reader.Read();
        return value;
    }

    public override void Write(Utf8JsonWriter writer, TBase value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        writer.WritePropertyName(value!.GetType().FullName!);
        JsonSerializer.Serialize(writer, value, value.GetType(), options);
        writer.WriteEndObject();
    }

    public static Type Named(string name) =>
        name.All(letter => char.IsAsciiLetter(letter) || letter == '.')
        && typeof(TBase).Assembly.GetType(name) is { IsAbstract: false } kind
        && kind.IsAssignableTo(typeof(TBase))
            ? kind
            : throw new SerializationException($"'{name}' is not part of the protocol.");
}
