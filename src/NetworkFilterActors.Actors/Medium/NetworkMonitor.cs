using System.Collections.Concurrent;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>What a monitor has counted, in a form that another process can add to its own.</summary>
internal sealed record MonitorSnapshot(
    Traffic Traffic,
    FaultCounts Faults,
    TimelineEntry[] Events,
    int[][] DeadLinks,
    int[] FiredFaults
);

/// <summary>A timeline entry. Its node is still a number, since only the coordinator's process knows names.</summary>
internal sealed record TimelineEntry(
    double Seconds,
    long Round,
    string Kind,
    string Detail,
    int? Node,
    int[] Among,
    bool IsOneWay
);

/// <summary>
/// Keeps one process's account of a run: its rounds, its faults, and the timeline and event log that show them. Any
/// thread may call it.
/// </summary>
internal sealed class NetworkMonitor(
    MediumSettings settings,
    Clock clock,
    Func<int, string> nodeName,
    TextWriter? eventLog = null
)
{
    /// <summary>Keeps a long run with many faults from filling the memory and the summary.</summary>
    private const int MostEvents = 1000;

    /// <summary>A link that has lost this many messages in a row is named when the run stalls.</summary>
    private const int DeadAfterDrops = 12;

    private readonly ConcurrentQueue<TimelineEntry> _events = new();
    private readonly ConcurrentDictionary<string, MonitorSnapshot> _others = new();
    private readonly ConcurrentDictionary<(int From, int To), bool> _deadLinks = new();
    private readonly EventLog? _log = eventLog is null ? null : new EventLog(eventLog, nodeName);
    private readonly ConcurrentDictionary<int, Strikes> _fired = new();
    private long _rounds;
    private long _ids;
    private long _dropped;
    private long _duplicated;
    private long _reordered;
    private long _crashes;
    private long _resends;
    private long _repeats;
    private long _substituted;
    private long _workersLost;
    private long _elections;
    private long _collisions;
    private long _accessFailures;
    private double _roundBeganAt;

    /// <summary>Raised on the coordinator's thread as each round begins.</summary>
    public event Action<long>? RoundBegan;

    /// <summary>Raised on any thread when <see cref="Round"/> has moved on.</summary>
    public event Action? RoundChanged;

    /// <summary>Raised on the observer's thread as each elected leader begins.</summary>
    public event Action<int>? LeaderElected;

    public TrafficMeter Meter { get; } = new(settings, clock);

    public bool LogsEvents => _log is not null;

    /// <summary>The latest round that this process has seen.</summary>
    public long Round
    {
        get;
        set
        {
            if (value != field)
            {
                _roundBeganAt = clock.Now;
                field = value;
                Recorder?.BeginRound(value, _roundBeganAt);
                RoundChanged?.Invoke();
            }
        }
    }

    public ReplayRecorder? Recorder { get; init; }

    public MessageRecorder? Diagram { get; init; }

    /// <summary>
    /// Only the process that began the run has one. It hears of the others' bytes after they were sent.
    /// </summary>
    public ByteBudget? Budget { get; init; }

    /// <summary>Only for a program that ends by falling quiet.</summary>
    public PendingEvents? Pending { get; set; }

    /// <summary>
    /// The node of this process that leads, or that last stood for election and has not been outvoted.
    /// </summary>
    public int? Leader { get; private set; }

    /// <summary>Of this process and of those that have reported to it.</summary>
    public Traffic Traffic =>
        _others.Values.Aggregate(Meter.Total with { Rounds = _rounds }, (sum, other) => sum.Plus(other.Traffic));

    public MonitorSnapshot Snapshot
    {
        get
        {
            ICollection<MonitorSnapshot> others = _others.Values;
            FaultCounts faults = _fired
                .Values.Select(strikes => strikes.Type.Counts(strikes.Count))
                .Concat(others.Select(other => other.Faults))
                .Aggregate(OwnFaults, (sum, counts) => sum.Plus(counts));
            IEnumerable<TimelineEntry> events = _events.Concat(others.SelectMany(other => other.Events));
            IEnumerable<int[]> ownDeadLinks = _deadLinks.Keys.Order().Select(link => new[] { link.From, link.To });
            return new MonitorSnapshot(
                Traffic,
                faults,
                [.. events.OrderBy(entry => entry.Seconds).Take(MostEvents)],
                [.. ownDeadLinks.Concat(others.SelectMany(other => other.DeadLinks)).Take(MostEvents)],
                [.. _fired.Keys.Union(others.SelectMany(other => other.FiredFaults)).Order()]
            );
        }
    }

    private FaultCounts OwnFaults =>
        new()
        {
            Dropped = _dropped,
            Duplicated = _duplicated,
            Reordered = _reordered,
            Crashes = _crashes,
            Resends = _resends,
            RepeatedPasses = _repeats,
            Substituted = _substituted,
            WorkersLost = _workersLost,
            Elections = _elections,
            Collisions = _collisions,
            AccessFailures = _accessFailures,
        };

    public RunStatistics Statistics(Topology topology, Func<int, long> nodeBytes)
    {
        MonitorSnapshot snapshot = Snapshot;
        return new RunStatistics
        {
            Traffic = snapshot.Traffic,
            Faults = snapshot.Faults,
            FiredFaults = snapshot.FiredFaults,
            Messages = Diagram?.Finish(),
            Timeline = [.. snapshot.Events.Select(Named)],
            Replay = Recorder?.Finish(Round, clock.Now),
            NodeBytes = topology.InGraphOrder([.. Enumerable.Range(0, topology.Count).Select(nodeBytes)]),
            NodeJoules = settings.Radio is null
                ? []
                : topology.InGraphOrder([
                    .. Enumerable.Range(0, topology.Count).Select(node => Meter.JoulesOf(node)!.Value),
                ]),
        };
    }

    /// <summary>Takes in another process's snapshot, replacing its earlier one.</summary>
    public void Include(string source, MonitorSnapshot snapshot)
    {
        long earlier = _others.GetValueOrDefault(source)?.Traffic.Bytes ?? 0;
        _others[source] = snapshot;
        Budget?.TryTake(snapshot.Traffic.Bytes - earlier);
    }

    public long NextRound()
    {
        Round = ++_rounds;
        RoundBegan?.Invoke(Round);
        return Round;
    }

    /// <summary>The observer's count of an elected leader's rounds.</summary>
    public void ReachRound(long round)
    {
        _rounds = Math.Max(_rounds, round);
        Round = Math.Max(Round, round);
        RoundBegan?.Invoke(Round);
    }

    /// <summary>Rounds go on without a leader too, so that a fault's window of rounds always ends.</summary>
    public void CountStalledRounds(double roundSeconds) => Round += clock.Now - _roundBeganAt >= roundSeconds ? 1 : 0;

    public void NoteCandidacy(int node, bool isCandidate)
    {
        // The first election belongs to the first round.
        Round = Math.Max(Round, 1);
        Leader =
            isCandidate ? node
            : Leader == node ? null
            : Leader;
    }

    public void Elected(int node)
    {
        Count(ref _elections, "elected", "", node);
        LeaderElected?.Invoke(node);
    }

    public void WroteOff(Losses before, Losses after)
    {
        foreach (int node in after.Nodes.Except(before.Nodes).Order())
        {
            Recorder?.LeaveTree(node);
            Event("node lost", "", node);
        }

        foreach ((int low, int high) in after.LinksAlone.Except(before.LinksAlone))
        {
            Event("link lost", $"{Name(low)} - {Name(high)}", among: [low, high]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sent(Message message, int to)
    {
        long size = message.Bytes;
        bool isForCoordinator = to == Message.Coordinator;
        if (message.Is(Handling.OutOfBand))
        {
            Meter.Observed(message.From, isForCoordinator ? size : 0);
            Meter.Loaded(isForCoordinator ? 0 : size);
            return;
        }

        Meter.Sent(message.From, copies: 1, size);
        Meter.ReachedCoordinator(message.From, isForCoordinator ? size : 0);
        Pending?.Create();
        Recorder?.Sent(message.From, to, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Broadcast(Message message, int copies)
    {
        long size = message.Bytes;
        Meter.Sent(message.From, copies, size);
        Pending?.Create(copies);
        Recorder?.Broadcast(message.From, size);
    }

    /// <summary>A fault of the plan has struck.</summary>
    public void Fired(int source, FaultType type)
    {
        if (!_fired.ContainsKey(source) && _fired.TryAdd(source, new Strikes(type)))
        {
            Diagram?.Pin();
        }

        _fired[source].Add();
    }

    public void AskedAgain() => Interlocked.Increment(ref _resends);

    public void Substituted(int values) => Interlocked.Add(ref _substituted, values);

    public void Collided() => _collisions++;

    public void FoundNoChannel() => _accessFailures++;

    public void Reordered() => Interlocked.Increment(ref _reordered);

    public void Delivering(Passage passage, bool wasDropping)
    {
        if (wasDropping)
        {
            _deadLinks.TryRemove((passage.Message.From, passage.To), out _);
        }

        Note("message", passage);
    }

    public void Dropped(Passage passage, int inARow)
    {
        (int to, Message message) = (passage.To, passage.Message);
        Interlocked.Increment(ref _dropped);
        Pending?.Settle();
        Recorder?.Dropped(message.From, to);
        if (inARow == DeadAfterDrops)
        {
            _deadLinks[(message.From, to)] = true;
        }

        Note("drop", passage);
    }

    public void Duplicated(Passage passage)
    {
        Interlocked.Increment(ref _duplicated);
        Pending?.Create();
        Note("duplicate", passage);
    }

    public void Restarted(int address) => Count(ref _crashes, "crash", "", address);

    public void Repeated(string cause) => Count(ref _repeats, "repeat", cause);

    public void WorkerLost(string worker) => Count(ref _workersLost, "worker lost", worker);

    public void Event(string kind, string detail, int? node = null, int[]? among = null, bool isOneWay = false)
    {
        if (kind is not ("stall" or "repeat"))
        {
            Recorder?.Pin(Round, clock.Now);
            Diagram?.Pin();
        }

        if (_events.Count < MostEvents)
        {
            _events.Enqueue(new TimelineEntry(clock.Now, Round, kind, detail, node, among ?? [], isOneWay));
        }

        _log?.Write(Interlocked.Increment(ref _ids), clock.Now, kind, node is { } address ? Name(address) : detail);
    }

    public string DescribeStall(double deadline, int[] silent, string advice)
    {
        static string Some(IReadOnlyList<string> names) => Plural.FirstFew(names, most: 8);
        string[] dead = [.. Snapshot.DeadLinks.Select(link => $"{Name(link[0])} -> {Name(link[1])}")];
        string?[] sentences =
        [
            FormattableString.Invariant($"Round {Round} did not finish within its deadline of {deadline:0.###} s."),
            dead.Length > 0 ? $"These links carry nothing: {Some(dead)}." : null,
            silent.Length > 0 ? $"No report came from: {Some([.. silent.Select(Name)])}." : null,
            advice,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(string kind, Passage passage)
    {
        if (_log is not null || Diagram is not null)
        {
            long id = clock is VirtualClock ? ++_ids : Interlocked.Increment(ref _ids);
            _log?.Write(id, clock.Now, kind, passage);
            Diagram?.Add(id, passage);
        }
    }

    private string Name(int address) => address == Message.Coordinator ? FaultRule.CoordinatorName : nodeName(address);

    private NetworkEvent Named(TimelineEntry entry) =>
        new(entry.Seconds, entry.Round, entry.Kind, entry.Node is { } node ? Name(node) : entry.Detail)
        {
            Nodes = entry.Among is [] ? null : Array.ConvertAll(entry.Among, Name),
            IsOneWay = entry.IsOneWay,
        };

    private void Count(ref long counter, string kind, string detail, int? node = null)
    {
        Interlocked.Increment(ref counter);
        Event(kind, detail, node);
    }

    private sealed class Strikes(FaultType type)
    {
        private long _count;

        public FaultType Type => type;

        public long Count => _count;

        public void Add() => Interlocked.Increment(ref _count);
    }
}
