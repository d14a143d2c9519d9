using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// The output folder's JSON files, other than the model. The serializers are generated, since reflection would slow
/// every start.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectRequiredConstructorParameters = true,
    Converters = [
        typeof(NullForNotFinite),
        typeof(Words<StopReason>),
        typeof(Words<ShiftFamily>),
        typeof(Words<FitMethod>),
        typeof(Words<PassMode>),
        typeof(Words<VerdictKind>),
        typeof(Words<AlarmKind>),
        typeof(Words<DynamicsOrder>),
    ]
)]
[JsonSerializable(typeof(RunRecord))]
[JsonSerializable(typeof(RunSummary))]
[JsonSerializable(typeof(RunDetails))]
[JsonSerializable(typeof(RunFailure))]
[JsonSerializable(typeof(WatchSummary))]
[JsonSerializable(typeof(TrueChange))]
[JsonSerializable(typeof(Watches.ClockInSummary))]
internal sealed partial class JsonFiles : JsonSerializerContext
{
    public static void Write<T>(string path, T value, JsonTypeInfo<T> type, bool indented = true) =>
        OutputFile.Write(path, stream =>
        {
            using (
                var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = indented, NewLine = "\n" })
            )
            {
                JsonSerializer.Serialize(writer, value, type);
            }

            stream.WriteByte((byte)'\n');
        });

    public static T Read<T>(string path, JsonTypeInfo<T> type) => InputFile.Read(path, file =>
        {
            using Stream stream = file.Open();
            return JsonSerializer.Deserialize(stream, type) ?? throw new InputException("the file holds nothing.");
        });
}

/// <summary>JSON has no NaN, such as the rank correlation of equal weights.</summary>
internal sealed class NullForNotFinite : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumberValue(value);
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}

/// <summary>Enum members as users write them.</summary>
internal sealed class Words<T> : JsonConverter<T>
    where T : struct, Enum
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new Assignment(typeof(T).Name, [reader.GetString() ?? ""], "").Choice<T>();

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(DisplayText.Word(value));
}
