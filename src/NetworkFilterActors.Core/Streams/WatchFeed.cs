using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Stages;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Streams;

/// <summary>Where a watch's rows come from, and who hears of its results. All calls come one at a time.</summary>
internal interface IWatchClient
{
    /// <summary>Waits for a row; null at the stream's end.</summary>
    StreamRow? NextRow(CancellationToken cancellation);

    /// <summary>The state is now that after this row.</summary>
    void BlockEnded(StreamRow? last, IReadOnlyList<WatchAlarm> alarms);

    void Warn(string warning);

    /// <summary>Runs a change of the state, at a time when the client is not reading it.</summary>
    void InTurn(Action change) => change();
}

/// <summary>Cuts a stream into blocks for the watching nodes, and keeps the watch's state from their answers.</summary>
internal sealed class WatchFeed : IStreamFeed
{
    /// <summary>After so many pauses, only the 2^n-th are told of.</summary>
    private const int ListedPauses = 8;

    private readonly FilterModel _model;
    private readonly WatchOptions _options;
    private readonly IWatchClient _client;
    private readonly FindingLog _findings;
    private readonly FittedParts _parts;

    /// <summary>The rows of the present block, with their numbers in the stream.</summary>
    private readonly List<(long Number, StreamRow Row)> _rows = [];
    private readonly (Traffic Traffic, FaultCounts Faults, long Rows) _earlier;
    private Func<RunStatistics> _statistics = () => new();
    private FaultySensors? _sensors;

    /// <summary>How far the stream has been read. The state gets this when the block ends.</summary>
    private (long Rows, long NextStep, Stillness Stillness, StreamRow? Last) _read;
    private long _pauses;
    private bool _hasEnded;
    private bool _hasSettled;

    public WatchFeed(FilterModel model, WatchOptions options, IWatchClient client, WatchState? state = null)
    {
        options.Validate();
        InputException.Require(
            model.Order >= 1 && model.Edges.Count > 0,
            "The model's order",
            model.Order,
            "at least 1, with some edges to watch"
        );
        (_model, _options, _client, Topology) = (model, options, client, new Topology(model.Graph));
        State = state ?? new WatchState([.. model.Weights], new double[]?[Topology.Count]);
        State.TakeSnapshotIfDue();
        _earlier = (State.Traffic, State.Faults, State.Rows);
        _read = (State.Rows, State.NextStep, State.Stillness, null);
        (_findings, _parts) = (new FindingLog(model, Topology, State, Warn), FittedParts.Of(model));
    }

    public Topology Topology { get; }

    public WatchState State { get; }

    public FilterModel Model => _model with { Weights = [.. State.Weights] };

    /// <summary>Once the stream has ended, the warnings on faults that never struck.</summary>
    public IReadOnlyList<string> IdleFaults { get; private set; } = [];

    private long CalibrationRows => _options.CalibrationFor(_model) * _model.RowsPerSample;

    /// <summary>Blocks the calling thread until the stream ends.</summary>
    public void Run(Engine engine, CancellationToken cancellation)
    {
        InputException.Require(
            engine is not DirectEngine,
            "engine",
            "direct",
            "one with actors to watch a stream, such as actors"
        );
        _sensors = new FaultySensors(engine.Traits.SensorFaults, _model.Graph, _options.Seed);
        RunStatistics final = engine
            .Run(new StreamJob(Topology, _options.Seed, UserProgram.BuiltIn(nameof(Watcher))!, this), cancellation)
            .Statistics;
        _statistics = () => final;
        IdleFaults = [.. final.IdleFaults, .. _sensors.Idle(State.Rows, _model.Graph)];
        final.Warnings.Union(IdleFaults).ToList().ForEach(Warn);
        if (State.WatchedRows < CalibrationRows)
        {
            string skipped =
                State.SkippedRows == 0 ? "" : $", of which {State.SkippedRows:N0} were empty or stood still";
            Warn(
                $"The stream ended after {Plural.Of(State.Rows, "row")}{skipped}, within the "
                    + $"{CalibrationRows:N0} of the calibration, so nothing was watched yet."
            );
        }
    }

    /// <summary>Brings the state's traffic up to date, and returns this stretch's statistics.</summary>
    public RunStatistics Count(int precision)
    {
        RunStatistics stretch = _statistics();
        long bytesPerNode = (_model.Offsets is null ? 2 : 1) * Rounding.BytesOf(State.Rows, precision);
        State.Traffic = Collection.Beside(
            _earlier.Traffic.Then(stretch.Traffic),
            Topology,
            bytesPerNode,
            stretch.Carriage
        );
        State.Faults = _earlier.Faults.Plus(stretch.Faults);
        return stretch;
    }

    public double[] GivenTo(int node)
    {
        var tape = new Tape();
        Shares.Of(_model, Topology, _options, node).Keep(tape);
        WatchedParts.Write(_model, _parts, Topology.GraphIndex[node], tape);
        return tape.Written.ToArray();
    }

    public double[]? StoredBy(int node) => State.Stores[node];

    /// <summary>The last block has no rows. In it the claims that are still open meet their rivals.</summary>
    public RowBlock? Next(CancellationToken cancellation)
    {
        _rows.Clear();
        while (!_hasEnded && _rows.Count < _options.BlockFor(_model) * _model.RowsPerSample)
        {
            StreamRow? row = _client.NextRow(cancellation);
            _hasEnded = row is null;
            _rows.AddRange(row is not null && IsEvidence(row) ? [(_read.Rows, _read.Last!)] : []);
        }

        if (_hasSettled)
        {
            return null;
        }

        _hasSettled = _rows.Count == 0;
        double[] values = ValuesByNode();
        return new RowBlock(State.Blocks + 1, State.WatchedRows, _rows.Count, values.Length / Topology.Count, values);
    }

    public void Take(IReadOnlyList<NodeAnswer> answers, Func<RunStatistics> statistics) =>
        _client.InTurn(() => EndBlock(answers, statistics));

    public void Warn(string warning)
    {
        WatchState.Append(State.Warnings, warning);
        _client.Warn(warning);
    }

    private void EndBlock(IReadOnlyList<NodeAnswer> answers, Func<RunStatistics> statistics)
    {
        long watched = State.WatchedRows;
        bool endsCalibration = watched < CalibrationRows && watched + _rows.Count >= CalibrationRows;
        foreach ((long number, _) in _rows)
        {
            if (State.RowOf(++watched) != number)
            {
                WatchState.Append(State.Skips, new Skip(watched, number - watched));
            }
        }

        _statistics = statistics;
        State.Blocks++;
        StreamRow? last;
        (State.Rows, State.NextStep, State.Stillness, last) = _read;
        State.SkippedRows = State.Rows - watched;
        State.LastTime = last is null ? State.LastTime : last.Time;
        List<WatchAlarm> alarms = _findings.Take(answers, endsCalibration);
        State.TakeSnapshotIfDue();
        _client.BlockEnded(last, alarms);
    }

    /// <summary>Counts a row as read, and tells whether the nodes should get it.</summary>
    private bool IsEvidence(StreamRow row)
    {
        if (row.SignalsFor(_model) is null)
        {
            string wanted = _model.Offsets is null ? "X and Y" : "X and no Y, and each of the model's outside inputs";
            throw new InputException(
                $"Row {_read.Rows + 1} must have {wanted}, with a value for each of the model's {Topology.Count} nodes."
            );
        }

        row = _sensors!.Measure(row with { Step = row.Step ?? _read.NextStep }, _read.Rows + 1);
        bool isEmpty = row.X.All(double.IsNaN) || row.Y?.All(double.IsNaN) == true;
        bool isCalibrating = State.WatchedRows + _rows.Count < CalibrationRows;
        Stillness stillness = isEmpty ? _read.Stillness : _read.Stillness.After(row, isCalibrating);
        _read = (_read.Rows + 1, row.Step!.Value + 1, stillness, row);
        if (!isEmpty && stillness.Rows == Stillness.LongPause && (++_pauses <= ListedPauses || long.IsPow2(_pauses)))
        {
            _client.InTurn(() => WarnOfPause(stillness.Runs));
        }

        return !isEmpty && stillness.Rows == 0;
    }

    private void WarnOfPause(long[] runs) =>
        Warn(
            $"The {(runs.Contains(0) ? runs[0] == 0 ? "outputs" : "inputs" : "rows")} have not changed since row "
                + $"{_read.Rows - runs.Max():N0}, as when a logger hangs or the plant is at rest. Such rows are no "
                + "evidence, so nothing is watched until they change."
                + (_pauses < ListedPauses ? "" : $" That makes {_pauses:N0} pauses, and not all are listed.")
        );

    private double[] ValuesByNode()
    {
        int width = _rows.Sum(read => read.Row.SignalsFor(_model)!.Length);
        double[] values = new double[Topology.Count * width];
        foreach ((int t, (_, StreamRow row)) in _rows.Index())
        {
            foreach ((int index, IReadOnlyList<double> signal) in row.SignalsFor(_model)!.Index())
            {
                for (int node = 0; node < Topology.Count; node++)
                {
                    double value = signal[signal.Count == 1 ? 0 : Topology.GraphIndex[node]];
                    values[node * width + index * _rows.Count + t] =
                        Math.Abs(value) <= Limits.Magnitude ? value : double.NaN;
                }
            }
        }

        return values;
    }
}
