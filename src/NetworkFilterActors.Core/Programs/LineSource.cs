using System.Buffers;
using System.Text;
using System.Text.Json;

namespace NetworkFilterActors.Programs;

/// <summary>A program in any language. One process serves all the nodes: one event at a time, or in batches.</summary>
internal sealed class LineSource(IReadOnlyList<string> command, string folder, TextWriter? log) : IProgramSource
{
    /// <summary>So many lines may come before a request for batches. They go to the log.</summary>
    private const int MostBannerLines = 1000;

    private readonly LineProcess _process = new(command, folder, log);
    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly Lock _turn = new();
    private Batches? _batches;
    private bool _hasAnswered;

    public string WhyHung =>
        _batches is not null
            ? "It was asked about all the nodes of that instant, so the slow one may be another. "
                + "If it needs longer, raise --deadline."
        : _hasAnswered ? "If it needs longer, raise --deadline. If it has answered, it may not have flushed its output."
        : "It may have answered and not flushed its output, as print does in Python without flush=True.";

    public double SecondsSilent => _batches?.SecondsSilent ?? double.PositiveInfinity;

    public bool IsPaused => _batches?.IsPaused == true;

    public NodeProgram Create() => new LineProgram(this);

    public void Finish()
    {
        lock (_turn)
        {
            _process.Finish();
        }
    }

    public void Dispose() => _process.Dispose();

    private void Tell(Node node, string happening, Action<Utf8JsonWriter> writeFields, NodeExchange? exchange = null)
    {
        if (!TryTell(node, happening, writeFields))
        {
            const string Bare = "it takes batches, which have no bare messages or timers.";
            _batches!.Ask(node, happening is "start" or "exchanged" ? exchange : throw new ProgramException(Bare));
        }
    }

    /// <summary>Returns false if the program takes batches, and so has not answered.</summary>
    private bool TryTell(Node node, string happening, Action<Utf8JsonWriter> writeFields)
    {
        lock (_turn)
        {
            if (_batches is not null)
            {
                return false;
            }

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
            ReadOnlyMemory<byte> line = _hasAnswered ? _process.ReadLine() : ReadFirstAnswer();
            _hasAnswered = true;
            if (Batches.IsRequest(line.Span))
            {
                _batches = new Batches(_process);
                return false;
            }

            using JsonDocument answer = AnswerFields.Parse(line);
            _process.RequireNothingMore();
            new LineAnswer(node, arrays: []).Apply(answer.RootElement);
            return true;
        }
    }

    /// <summary>
    /// A script may print before it calls nfa.serve. In any other program the first line is the answer.
    /// </summary>
    private byte[] ReadFirstAnswer()
    {
        List<byte[]> lines = [_process.ReadLine().ToArray()];
        while (lines[^1] is not [(byte)'{', ..] && lines.Count < MostBannerLines && _process.WritesMore())
        {
            lines.Add(_process.ReadLine().ToArray());
        }

        if (!Batches.IsRequest(lines[^1]))
        {
            return lines[0];
        }

        lines[..^1].ForEach(line => _process.Log.Add(Encoding.UTF8.GetString(line)));
        return lines[^1];
    }

    private sealed class LineProgram(LineSource source) : NodeProgram
    {
        public override void Start(Node node) => source.Tell(node, "start", json => LineEvents.WriteStart(json, node));

        public override void Exchanged(Node node, NodeExchange exchange) =>
            source.Tell(node, "exchanged", json => LineEvents.WriteExchanged(json, node, exchange), exchange);

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values) =>
            source.Tell(node, "message", json => LineEvents.WriteMessage(json, node.Neighbours[from], tag, values));

        public override void Wake(Node node, int tag) =>
            source.Tell(node, "timer", json => LineEvents.WriteTimer(json, node, tag));
    }
}
