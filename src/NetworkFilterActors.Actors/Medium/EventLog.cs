using System.Text.Json;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>Writes one line of JSON per message or fault.</summary>
internal sealed class EventLog(TextWriter writer, Func<int, string> nodeName)
{
    private readonly Lock _gate = new();

    public void Write(double seconds, string kind, int to, Message message) =>
        Line(
            seconds,
            kind,
            $"\"type\":\"{message.GetType().Name}\",\"from\":{Name(message.From)},\"to\":{Name(to)},"
                + FormattableString.Invariant($"{message.LogFields()}\"bytes\":{message.Bytes}")
        );

    public void Write(double seconds, string kind, string detail) =>
        Line(seconds, kind, $"\"detail\":\"{JsonEncodedText.Encode(detail)}\"");

    /// <summary>The coordinator is null, since any string could be a node's name.</summary>
    private string Name(int address) =>
        address == Message.Coordinator ? "null" : $"\"{JsonEncodedText.Encode(nodeName(address))}\"";

    private void Line(double seconds, string kind, string fields)
    {
        string json = FormattableString.Invariant($"{{\"time\":{seconds:R},\"event\":\"{kind}\",{fields}}}\n");
        lock (_gate)
        {
            writer.Write(json);
        }
    }
}
