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
    private readonly FilterModel _model;
    private readonly WatchOptions _options;
    private readonly IWatchClient _client;
    private readonly FindingLog _findings;
    private readonly List<StreamRow> _rows = [];
    private readonly (Traffic Traffic, FaultCounts Faults, long Rows) _earlier;
    private Func<RunStatistics> _statistics = () => new();
    private FaultySensors? _sensors;
    private long _nextStep;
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
        (_earlier, _nextStep) = ((State.Traffic, State.Faults, State.Rows), State.NextStep);
        _findings = new FindingLog(model, Topology, State, Warn);
    }

    public Topology Topology { get; }

    public WatchState State { get; }

    public FilterModel Model => _model with { Weights = [.. State.Weights] };

    /// <summary>Once the stream has ended, the warnings on faults that never struck.</summary>
    public IReadOnlyList<string> IdleFaults { get; private set; } = [];

    private FittedParts Parts => field ??= FittedParts.Of(_model);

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
        if (State.Rows < _options.Calibrate)
        {
            Warn(
                $"The stream ended after {Plural.Of(State.Rows, "row")}, within the "
                    + $"{_options.Calibrate:N0} of the calibration, so nothing was watched yet."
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
        WatchedParts.Write(Parts.At(Topology.GraphIndex[node]), tape);
        return tape.Written.ToArray();
    }

    public double[]? StoredBy(int node) => State.Stores[node];

    /// <summary>The last block has no rows. In it the claims that are still open meet their rivals.</summary>
    public RowBlock? Next(CancellationToken cancellation)
    {
        _rows.Clear();
        while (!_hasEnded && _rows.Count < _options.BlockFor(_model))
        {
            StreamRow? row = _client.NextRow(cancellation);
            _hasEnded = row is null;
            _rows.AddRange(row is null ? [] : [_sensors!.Measure(Checked(row), State.Rows + _rows.Count + 1)]);
        }

        if (_hasSettled)
        {
            return null;
        }

        _hasSettled = _rows.Count == 0;
        double[] values = ValuesByNode();
        return new RowBlock(State.Blocks + 1, State.Rows, _rows.Count, values.Length / Topology.Count, values);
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
        bool wasCalibrating = State.Rows < _options.Calibrate;
        _statistics = statistics;
        State.Blocks++;
        State.Rows += _rows.Count;
        State.NextStep = _nextStep;
        State.LastTime = _rows is [.., var last] ? last.Time : State.LastTime;
        List<WatchAlarm> alarms = _findings.Take(
            answers,
            endsCalibration: wasCalibrating && State.Rows >= _options.Calibrate
        );
        State.TakeSnapshotIfDue();
        _client.BlockEnded(_rows.LastOrDefault(), alarms);
    }

    private StreamRow Checked(StreamRow row)
    {
        if (row.SignalsFor(_model) is null)
        {
            string wanted = _model.Offsets is null ? "X and Y" : "X and no Y, and each of the model's outside inputs";
            throw new InputException(
                $"Row {State.Rows + _rows.Count + 1} must have {wanted}, with a value for each of the "
                    + $"model's {Topology.Count} nodes."
            );
        }

        _nextStep = (row.Step ?? _nextStep) + 1;
        return row with { Step = _nextStep - 1 };
    }

    private double[] ValuesByNode()
    {
        int width = _rows.Sum(row => row.SignalsFor(_model)!.Length);
        double[] values = new double[Topology.Count * width];
        foreach ((int t, StreamRow row) in _rows.Index())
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
