using System.IO.Hashing;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Formats.Output;

/// <summary>
/// The solver state on disk: a mark, a format number, the content in little-endian binary, and an XXH3 checksum of all
/// that.
/// </summary>
internal static class CheckpointFile
{
    /// <summary>
    /// Format 1 lacks the last two counts of traffic, and formats 1 to 3 the trace's later columns, the stages and the
    /// energy. See <see cref="TextKeys"/> for formats 1 and 2.
    /// </summary>
    private const int Format = 4;

    private static ReadOnlySpan<byte> Mark => "NFACHECK"u8;

    public static void Write(Stream stream, SolverState solverState)
    {
        var file = new Writer(stream);
        file.Bytes(Mark);
        file.Value(Format);
        Traffic traffic = solverState.Traffic;
        file.Array<long>([
            traffic.Messages,
            traffic.Bytes,
            traffic.Rounds,
            traffic.CoordinatorBytes,
            traffic.LoaderBytes,
            traffic.ProcessBytes,
            traffic.SetupBytes,
            traffic.BusiestNodeBytes,
        ]);
        file.List(solverState.Notes, file.Text);

        Dictionary<string, int> starts = [];
        var rows = new TraceRow[solverState.Trace.Count];
        for (int i = 0; i < rows.Length; i++)
        {
            IterationRecord row = solverState.Trace[i];
            rows[i] = new TraceRow(
                starts.TryAdd(row.Start, starts.Count) ? starts.Count - 1 : starts[row.Start],
                row.Iteration,
                row.Nmse,
                row.Cost,
                row.Messages,
                row.Bytes
            );
        }

        file.List(starts.Keys, file.Text);
        file.Array<TraceRow>(rows);
        file.List(solverState.Vectors.Keys, file.Key);
        file.List(solverState.Vectors.Values, vector => file.Array<double>(vector.Values));
        file.List(solverState.Descents.Keys, file.Key);
        file.List(solverState.Descents.Values, file.Descent);
        file.List(solverState.Numbers.Keys, file.Key);
        file.List(solverState.Numbers.Values, numbers => file.Array<double>(numbers));
        file.List(solverState.Trace, row => file.Optional([row.Round, row.Seconds, row.WeightError, row.Joules]));
        file.Array<long>(traffic.Stages.ByStage());
        file.Optional([traffic.Frames, traffic.Joules, traffic.BusiestNodeJoules]);
        file.Finish();
    }

    /// <summary>The solver state, or null if the file is torn or damaged.</summary>
    public static SolverState? Read(Stream stream)
    {
        if (!IsWhole(stream))
        {
            return null;
        }

        stream.Position = Mark.Length;
        var file = new Reader(stream);
        int format = file.Value<int>();
        if (format is < 1 or > Format)
        {
            throw new InputException(
                $"The checkpoint has format {format}, and this release reads up to {Format}. Use a newer nfa."
            );
        }

        long[] sent = file.Array<long>();
        var solverState = new SolverState
        {
            Traffic = new()
            {
                Messages = sent[0],
                Bytes = sent[1],
                Rounds = sent[2],
                CoordinatorBytes = sent[3],
                LoaderBytes = sent[4],
                ProcessBytes = sent[5],
                SetupBytes = sent.ElementAtOrDefault(6),
                BusiestNodeBytes = sent.ElementAtOrDefault(7),
            },
            IsOfFirstRelease = format == 1,
        };
        solverState.Notes.AddRange(file.List(file.Text));
        string[] starts = file.List(file.Text);
        solverState.Trace.AddRange(
            file.Array<TraceRow>()
                .Select(row => new IterationRecord(
                    starts[row.Start],
                    row.Iteration,
                    row.Nmse,
                    row.Cost,
                    row.Messages,
                    row.Bytes
                ))
        );
        Func<StateKey> readKey = format < 3 ? () => TextKeys.Parse(file.Text()) : file.Key;
        foreach ((StateKey key, double[] vector) in file.List(readKey).Zip(file.List(file.Array<double>)))
        {
            solverState.Vectors[key] = vector;
        }

        foreach ((StateKey key, Descent descent) in file.List(readKey).Zip(file.List(file.Descent)))
        {
            solverState.Descents[key] = descent;
        }

        if (format < 3)
        {
            return TextKeys.Migrate(solverState);
        }

        foreach ((StateKey key, double[] numbers) in file.List(readKey).Zip(file.List(file.Array<double>)))
        {
            solverState.Numbers[key] = numbers;
        }

        if (format > 3)
        {
            ReadMeasures(file, solverState);
        }

        return solverState;
    }

    private static void ReadMeasures(Reader file, SolverState state)
    {
        foreach ((int index, double?[] row) in file.List(file.Optional).Index())
        {
            state.Trace[index] = state.Trace[index] with
            {
                Round = (long?)row[0],
                Seconds = row[1],
                WeightError = row[2],
                Joules = row[3],
            };
        }

        (StageBytes stages, double?[] radio) = (StageBytes.Of(file.Array<long>()), file.Optional());
        state.Traffic = state.Traffic with
        {
            Stages = stages,
            Frames = (long?)radio[0],
            Joules = radio[1],
            BusiestNodeJoules = radio[2],
        };
    }

    private static bool IsWhole(Stream stream)
    {
        if (stream.Length < Mark.Length + sizeof(int) + sizeof(ulong))
        {
            return false;
        }

        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 16];
        for (long left = stream.Length - sizeof(ulong); left > 0; left -= buffer.Length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(part);
            hash.Append(part);
        }

        return new Reader(stream).Value<ulong>() == hash.GetCurrentHashAsUInt64();
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TraceRow(
        int Start,
        int Iteration,
        double Nmse,
        double Cost,
        long Messages,
        long Bytes
    );

    private sealed class Writer(Stream stream)
    {
        private readonly XxHash3 _hash = new();

        public void Bytes(ReadOnlySpan<byte> bytes)
        {
            _hash.Append(bytes);
            stream.Write(bytes);
        }

        public void Value<T>(T value)
            where T : unmanaged => Bytes(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

        public void Array<T>(ReadOnlySpan<T> values)
            where T : unmanaged
        {
            Value(values.Length);
            Bytes(MemoryMarshal.AsBytes(values));
        }

        public void Text(string text) => Array<char>(text);

        public void Optional(double?[] values) => Array<double>([.. values.Select(value => value ?? double.NaN)]);

        public void Key(StateKey key)
        {
            Text(key.Name);
            Text(key.Scope.Form ?? "");
            Value(key.Scope.Refit);
            Value(key.Scope.LostLinks);
            Value(key.Scope.Reach);
        }

        public void List<T>(IReadOnlyCollection<T> items, Action<T> write)
        {
            Value(items.Count);
            foreach (T item in items)
            {
                write(item);
            }
        }

        public void Descent(Descent descent)
        {
            Point(descent.Point);
            Array<int>([descent.Iteration, descent.Steps, (int?)descent.Stop ?? -1, descent.Inner]);
            Array<double>([descent.Damping, descent.OuterCost]);
            Array<double>(descent.Costs);
            Array<double>(descent.Validations);
            List(descent.Memory, correction =>
            {
                Array<double>(correction.Step.Values);
                Array<double>(correction.Change.Values);
            });
            List<Anchor>(descent.Anchor is null ? [] : [descent.Anchor], anchor =>
            {
                Point(anchor.Point);
                Value(anchor.Margin);
                Value(anchor.Damping);
                Value(anchor.Steps);
            });
        }

        public void Finish() => Value(_hash.GetCurrentHashAsUInt64());

        private void Point(Point point)
        {
            Array<double>(point.Weights.Values);
            Array<Recurrence>(point.Filter.Basis.Steps);
            Array<double>(point.Filter.Coefficients);
            Value(point.Nmse);
            Value(point.Cost);
            Value(point.Validation);
            Array<double>(point.Gradient.Values);
        }
    }

    private sealed class Reader(Stream stream)
    {
        public T Value<T>()
            where T : unmanaged
        {
            T value = default;
            stream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
            return value;
        }

        public T[] Array<T>()
            where T : unmanaged
        {
            var values = new T[Value<int>()];
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        public double?[] Optional() =>
            [.. Array<double>().Select(value => double.IsNaN(value) ? default(double?) : value)];

        public string Text() => new(Array<char>());

        public StateKey Key() =>
            new(
                Text(),
                new Scope(Text() is { Length: > 0 } form ? form : null, Value<int>(), Value<int>(), Value<int>())
            );

        public T[] List<T>(Func<T> read) => [.. Enumerable.Range(0, Value<int>()).Select(_ => read())];

        public Descent Descent()
        {
            Point point = Point();
            int[] counts = Array<int>();
            double[] numbers = Array<double>();
            return new Descent(point)
            {
                Iteration = counts[0],
                Steps = counts[1],
                Stop = counts[2] < 0 ? null : (StopReason)counts[2],
                Inner = counts[3],
                Damping = numbers[0],
                OuterCost = numbers[1],
                Costs = Array<double>(),
                Validations = Array<double>(),
                Memory = List(() => new Correction(Array<double>(), Array<double>())),
                Anchor = List(() => new Anchor(Point(), Value<double>(), Value<double>(), Value<int>()))
                    .SingleOrDefault(),
            };
        }

        private Point Point() =>
            new(
                Array<double>(),
                new Filter(new Basis(Array<Recurrence>()), Array<double>()),
                Value<double>(),
                Value<double>(),
                Value<double>(),
                Array<double>()
            );
    }
}
