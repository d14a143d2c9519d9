using System.Text.Json;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>Writes one line of JSON per message or fault.</summary>
internal sealed class EventLog(TextWriter writer, Func<int, string> nodeName)
{
    private readonly Lock _gate = new();

    public void Write(long id, double seconds, string kind, Passage passage)
    {
        (int to, Message message, double sent, double? arrived) = passage;
        string ends = $"\"type\":\"{message.GetType().Name}\",\"from\":{Name(message.From)},\"to\":{Name(to)},";
        string arrival = arrived?.ToString("R", CultureInfo.InvariantCulture) ?? "null";
        Line(
            id,
            seconds,
            kind,
            ends
                + string.Create(
                    CultureInfo.InvariantCulture,
                    $"{message.LogFields()}\"bytes\":{message.Bytes},\"sent\":{sent:R},\"arrived\":{arrival}"
                )
        );
    }

    public void Write(long id, double seconds, string kind, string detail) =>
        Line(id, seconds, kind, $"\"detail\":\"{JsonEncodedText.Encode(detail)}\"");

    /// <summary>The coordinator is null, since any string could be a node's name.</summary>
    private string Name(int address) =>
        address == Message.Coordinator ? "null" : $"\"{JsonEncodedText.Encode(nodeName(address))}\"";

    private void Line(long id, double seconds, string kind, string fields)
    {
        string json = string.Create(
            CultureInfo.InvariantCulture,
            $"{{\"time\":{seconds:R},\"event\":\"{kind}\",{fields},\"id\":{id}}}\n"
        );
        lock (_gate)
        {
            writer.Write(json);
        }
    }
}
