using System.Text.Json;
using System.Text.Json.Serialization;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Formats.Streams;
using NetworkFilterActors.Streams;

namespace NetworkFilterActors.Cli.Watches;

/// <summary>watch.json: all that a watch needs to go on, as it was after a whole block.</summary>
/// <param name="Model">The checksum of the model that was given.</param>
/// <param name="Options">Its options, which cannot change.</param>
/// <param name="State">The nodes' stores, and what they have found.</param>
/// <param name="Place">How far the stream was read.</param>
/// <param name="AlarmBytes">The length of alarms.csv before <paramref name="NewAlarms"/>.</param>
/// <param name="NewAlarms">The lines that are appended to it right after this file is written.</param>
internal sealed record WatchFile(
    string Model,
    WatchOptions Options,
    WatchState State,
    StreamPlace? Place,
    long AlarmBytes,
    string NewAlarms
)
{
    /// <summary>Format 2 adds the rows that were skipped, and the refits that are under way.</summary>
    private const int CurrentFormat = 2;

    [JsonPropertyOrder(-1)]
    public int Format { get; init; } = CurrentFormat;

    public static WatchFile? Read(string folder)
    {
        string path = Path.Combine(folder, OutputFolder.WatchState);
        if (!File.Exists(path))
        {
            return null;
        }

        int format = JsonFiles.Read(path, WatchJson.Default.Stamp).Format;
        return format is 1 or CurrentFormat
            ? JsonFiles.Read(path, WatchJson.Default.WatchFile) with
            {
                Format = CurrentFormat,
            }
            : throw new InputException(
                $"{path} has format {format}, and this release reads up to {CurrentFormat}. Use a newer nfa."
            );
    }

    /// <summary>
    /// This file comes first, so an alarm that is in alarms.csv is never found again, and one that is not yet is not
    /// lost.
    /// </summary>
    public void Write(string folder)
    {
        JsonFiles.Write(
            Path.Combine(folder, OutputFolder.WatchState),
            this,
            WatchJson.Default.WatchFile,
            indented: false
        );
        CompleteAlarms(folder);
    }

    public void CompleteAlarms(string folder)
    {
        byte[] lines = OutputFile.Utf8.GetBytes(NewAlarms);
        using var file = new FileStream(
            Path.Combine(folder, OutputFolder.Alarms),
            FileMode.Append,
            FileAccess.Write,
            FileShare.ReadWrite
        );
        file.Write(lines.AsSpan((int)Math.Clamp(file.Length - AlarmBytes, 0, lines.Length)));
    }

    internal sealed record Stamp(int Format);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(Packed<double>), typeof(Packed<float>), typeof(Words<AlarmKind>)]
)]
[JsonSerializable(typeof(WatchFile))]
[JsonSerializable(typeof(WatchFile.Stamp))]
internal sealed partial class WatchJson : JsonSerializerContext;

/// <summary>Numbers as their bytes in Base64, which is exact, short and quick.</summary>
internal sealed class Packed<T> : JsonConverter<T[]>
    where T : unmanaged
{
    public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        MemoryMarshal.Cast<byte, T>(reader.GetBytesFromBase64().AsSpan()).ToArray();

    public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
}
