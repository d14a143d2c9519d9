using System.Buffers;
using System.Diagnostics;
using System.Text.Json;

namespace NetworkFilterActors.Programs;

/// <summary>
/// The quick form of the line protocol: all the starts and finished exchanges of one instant go in one frame, and their
/// answers come back in one. A frame is a line of JSON, and then the numbers of its arrays in binary.
/// </summary>
internal sealed class Batches(LineProcess process)
{
    private const long MostNumbers = 1L << 28;

    private readonly Lock _turn = new();
    private readonly ArrayBufferWriter<byte> _frame = new();
    private readonly OrderedDictionary<Parcel, int> _places = new(ReferenceEqualityComparer.Instance);
    private readonly List<Question> _open = [];
    private long _spokeAt = Stopwatch.GetTimestamp();
    private volatile bool _isPaused;

    public bool IsPaused => _isPaused;

    public double SecondsSilent => _isPaused ? 0 : Stopwatch.GetElapsedTime(Volatile.Read(ref _spokeAt)).TotalSeconds;

    /// <summary>How a program asks for batches, in place of its first answer.</summary>
    public static bool IsRequest(ReadOnlySpan<byte> line) => line.Trim(" \r"u8).SequenceEqual("""{"batches": 1}"""u8);

    /// <param name="node">Whose event it is.</param>
    /// <param name="exchange">The one that has finished, or null for the start.</param>
    public void Ask(Node node, NodeExchange? exchange)
    {
        var question = new Question(node.Facts, node.Time, exchange);
        lock (_turn)
        {
            _open.Add(question);
        }

        node.Postpone(() => Obey(node, question));
    }

    private void Obey(Node node, Question question)
    {
        lock (_turn)
        {
            if (question.Answer is null)
            {
                Question[] questions = [.. _open];
                _open.Clear();
                Write(questions);
                Read(questions);
            }
        }

        (JsonElement answer, Parcel[] arrays) = question.Answer ?? throw new ProgramException("it gave no answer.");
        if (AnswerFields.Find(answer, "error") is { } traceback)
        {
            throw new ProgramException($"it raised an exception.\n{traceback.GetString()}");
        }

        // After one node's exception the others are not run, and that node ends the run in this same instant.
        if (AnswerFields.Find(answer, "skipped") is null)
        {
            new LineAnswer(node, arrays).Apply(answer);
        }
    }

    private void Write(Question[] questions)
    {
        _frame.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(_frame))
        {
            json.WriteStartObject();
            json.WriteStartArray("items");
            Array.ForEach(questions, question => WriteEvent(json, question));
            json.WriteEndArray();
            json.WriteStartArray("shapes");
            _places.Keys.ToList().ForEach(array => WriteShape(json, array));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        _frame.Write("\n"u8);
        foreach (Parcel array in _places.Keys)
        {
            _frame.Write(MemoryMarshal.AsBytes(array.Values.AsSpan()));
            if (_frame.WrittenCount > 1 << 18)
            {
                Flush();
            }
        }

        Flush();
        _places.Clear();
    }

    private void Flush()
    {
        process.Write(_frame.WrittenSpan);
        _frame.ResetWrittenCount();
    }

    private void WriteEvent(Utf8JsonWriter json, Question question)
    {
        json.WriteStartObject();
        json.WriteString("node", question.Facts.Name);
        json.WriteNumber("time", question.Time);
        if (question.Exchange?.Heard is { } heard)
        {
            json.WriteStartArray("heard");
            Array.ForEach(heard, parcel => json.WriteNumberValue(parcel is null ? -1 : PlaceOf(parcel)));
            json.WriteEndArray();
        }
        else
        {
            LineEvents.WriteFacts(json, question.Facts, (key, signal) =>
                json.WriteNumber(key, PlaceOf(new Parcel(signal)))
            );
        }

        json.WriteEndObject();
    }

    private static void WriteShape(Utf8JsonWriter json, Parcel array)
    {
        if (array.Shape is null)
        {
            json.WriteNumberValue(array.Values.Length);
            return;
        }

        json.WriteStartArray();
        Array.ForEach(array.Shape, json.WriteNumberValue);
        json.WriteEndArray();
    }

    /// <summary>A broadcast is passed once, however many nodes have heard it.</summary>
    private int PlaceOf(Parcel array) => _places.TryAdd(array, _places.Count) ? _places.Count - 1 : _places[array];

    private void Read(Question[] questions)
    {
        using JsonDocument frame = AnswerFields.Parse(ReadHeader());
        JsonElement answers = frame.RootElement.GetProperty("items").Clone();
        Parcel[] arrays = [.. frame.RootElement.GetProperty("shapes").Clone().EnumerateArray().Select(ReadArray)];
        foreach ((Question question, JsonElement answer) in questions.Zip(answers.EnumerateArray()))
        {
            question.Answer = (answer, arrays);
        }
    }

    /// <summary>
    /// Before it, an empty line is a sign of life, and "paused" stops the deadline until the next line.
    /// </summary>
    private ReadOnlyMemory<byte> ReadHeader()
    {
        while (true)
        {
            ReadOnlyMemory<byte> line = process.ReadLine();
            Volatile.Write(ref _spokeAt, Stopwatch.GetTimestamp());
            _isPaused = line.Span.SequenceEqual("paused"u8);
            if (!line.IsEmpty && !_isPaused)
            {
                return line;
            }
        }
    }

    private Parcel ReadArray(JsonElement given)
    {
        int[]? shape =
            given.ValueKind == JsonValueKind.Array ? [.. given.EnumerateArray().Select(side => side.GetInt32())] : null;
        long count = shape?.Aggregate(1L, (product, side) => checked(product * side)) ?? given.GetInt64();
        double[] values = count is >= 0 and < MostNumbers
            ? GC.AllocateUninitializedArray<double>((int)count)
            : throw new ProgramException($"it gave an array of {count:N0} numbers, and the limit is {MostNumbers:N0}.");
        process.Read(MemoryMarshal.AsBytes(values.AsSpan()));
        return new Parcel(values, shape);
    }

    private sealed record Question(NodeFacts Facts, double Time, NodeExchange? Exchange)
    {
        public (JsonElement Fields, Parcel[] Arrays)? Answer { get; set; }
    }
}
