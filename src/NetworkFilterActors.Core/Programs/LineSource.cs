using System.Buffers;
using System.Text.Json;

namespace NetworkFilterActors.Programs;

/// <summary>A program in any language. One process serves all the nodes, one event at a time.</summary>
internal sealed class LineSource(IReadOnlyList<string> command, string folder, TextWriter? log) : IProgramSource
{
    private readonly LineProcess _process = new(command, folder, log);
    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly Lock _turn = new();

    public string WhyHung =>
        "If it has answered, it may not have flushed its output. If it needs longer, raise --deadline.";

    public NodeProgram Create() => new LineProgram(this);

    public void Finish()
    {
        lock (_turn)
        {
            _process.Finish();
        }
    }

    public void Dispose() => _process.Dispose();

    private static void WriteNumbers(Utf8JsonWriter json, string key, IEnumerable<double>? values)
    {
        if (values is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartArray(key);
        foreach (double value in values)
        {
            if (double.IsNaN(value))
            {
                json.WriteNullValue();
            }
            else
            {
                json.WriteNumberValue(value);
            }
        }

        json.WriteEndArray();
    }

    private void Tell(Node node, string happening, Action<Utf8JsonWriter> writeFields)
    {
        lock (_turn)
        {
            _line.ResetWrittenCount();
            using (var json = new Utf8JsonWriter(_line))
            {
                json.WriteStartObject();
                json.WriteString("event", happening);
                json.WriteString("node", node.Facts.Name);
                json.WriteNumber("time", node.Time);
                writeFields(json);
                json.WriteEndObject();
            }

            _line.Write("\n"u8);
            _process.Write(_line.WrittenSpan);
            using JsonDocument answer = AnswerFields.Parse(_process.ReadLine());
            _process.RequireNothingMore();
            new LineAnswer(node).Apply(answer.RootElement);
        }
    }

    private sealed class LineProgram(LineSource source) : NodeProgram
    {
        public override void Start(Node node) => source.Tell(node, "start", json =>
            {
                NodeFacts facts = node.Facts;
                json.WriteStartArray("neighbours");
                facts.Neighbours.ToList().ForEach(json.WriteStringValue);
                json.WriteEndArray();
                WriteNumbers(json, "x", facts.X.ToArray());
                WriteNumbers(json, "y", facts.Y.ToArray());
                json.WriteNumber("order", facts.Order);
                json.WriteString("shift", facts.Shift.ToString().ToLowerInvariant());
                json.WriteNumber("seed", facts.Seed);
                json.WriteStartObject("options");
                facts.Options.ToList().ForEach(option => json.WriteString(option.Key, option.Value));
                json.WriteEndObject();
                WriteNumbers(json, "stored", node.Stored);
            });

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values) =>
            source.Tell(node, "message", json =>
            {
                json.WriteString("from", node.Neighbours[from]);
                json.WriteNumber("tag", tag);
                WriteNumbers(json, "values", values.ToArray());
            });

        public override void Exchanged(Node node, NodeExchange exchange) => source.Tell(node, "exchanged", json =>
            {
                json.WriteNumber("round", exchange.Round);
                json.WriteStartObject("heard");
                foreach ((int neighbour, string name) in node.Neighbours.Index().Where(one => exchange.Has(one.Index)))
                {
                    WriteNumbers(json, name, exchange[neighbour].ToArray());
                }

                json.WriteEndObject();
            });

        public override void Wake(Node node, int tag) => source.Tell(node, "timer", json =>
            {
                json.WriteNumber("tag", tag);
                if (node.Neighbours.Where((_, neighbour) => node.IsLinkBusy(neighbour)).ToList() is [_, ..] busy)
                {
                    json.WriteStartArray("busy");
                    busy.ForEach(json.WriteStringValue);
                    json.WriteEndArray();
                }
            });
    }
}
