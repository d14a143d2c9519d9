using NetworkFilterActors.Graphs;

namespace NetworkFilterActors;

/// <summary>What a run sent. The direct engine sends no messages and counts only rounds.</summary>
public sealed record Traffic
{
    /// <summary>All messages, resends included.</summary>
    public long Messages { get; init; }

    /// <summary>
    /// Their size: a 24-byte header each, and the numbers carried. With a radio, what went on the air.
    /// </summary>
    public long Bytes { get; init; }

    /// <summary>The coordinator's rounds: one per pass, and one more each time a pass stalls or is repeated.</summary>
    public long Rounds { get; init; }

    /// <summary>
    /// The part of <see cref="Bytes"/> that reached the coordinator; for an elected one, the reports from its children
    /// in the tree.
    /// </summary>
    public long CoordinatorBytes { get; init; }

    /// <summary>Signals handed to nodes, at the start and after crashes. Not part of <see cref="Bytes"/>.</summary>
    public long LoaderBytes { get; init; }

    /// <summary>The bytes that crossed between processes, signals included.</summary>
    public long ProcessBytes { get; init; }

    /// <summary>The part of <see cref="Bytes"/> that flooded the inputs, for condensed passes.</summary>
    public long SetupBytes { get; init; }

    /// <summary>The most bytes that one node sent. For a resumed run, the sum of that over its stretches.</summary>
    public long BusiestNodeBytes { get; init; }

    /// <summary>
    /// For comparison: the bytes that bring every node's signals to the gateway, along shortest paths.
    /// </summary>
    public long CollectBytes { get; init; }

    /// <summary>The most that one node would send of <see cref="CollectBytes"/>.</summary>
    public long CollectBusiestNodeBytes { get; init; }

    /// <summary>
    /// Under an elected coordinator: what the observer gathered for the trace, the checkpoints and the model. Not part
    /// of <see cref="Bytes"/>. In a resumed run it counts the last stretch.
    /// </summary>
    public long ObserverBytes { get; init; }

    /// <summary><see cref="Bytes"/> by stage. A node program's all count as descending.</summary>
    public StageBytes Stages { get; init; }

    /// <summary>
    /// The frames on the air, acknowledgements included. Like the four that follow, it is null without a radio.
    /// </summary>
    public long? Frames { get; init; }

    /// <summary>The energy that all the nodes spent on sending and receiving.</summary>
    public double? Joules { get; init; }

    /// <summary>The most that one node spent. For a resumed run, the sum of that over its stretches.</summary>
    public double? BusiestNodeJoules { get; init; }

    /// <summary>The energy of <see cref="CollectBytes"/>.</summary>
    public double? CollectJoules { get; init; }

    /// <summary>The most of it that one node would spend.</summary>
    public double? CollectBusiestNodeJoules { get; init; }

    /// <summary>With a later stretch of the same nodes.</summary>
    internal Traffic Then(Traffic later) =>
        Plus(later) with
        {
            BusiestNodeBytes = BusiestNodeBytes + later.BusiestNodeBytes,
            Frames = (Frames ?? 0) + later.Frames,
            Joules = (Joules ?? 0) + later.Joules,
            BusiestNodeJoules = (BusiestNodeJoules ?? 0) + later.BusiestNodeJoules,
        };

    /// <summary>With that of other nodes.</summary>
    internal Traffic Plus(Traffic other) =>
        new()
        {
            Messages = Messages + other.Messages,
            Bytes = Bytes + other.Bytes,
            Rounds = Rounds + other.Rounds,
            CoordinatorBytes = CoordinatorBytes + other.CoordinatorBytes,
            LoaderBytes = LoaderBytes + other.LoaderBytes,
            ProcessBytes = ProcessBytes + other.ProcessBytes,
            SetupBytes = SetupBytes + other.SetupBytes,
            Stages = Stages.Plus(other.Stages),
            ObserverBytes = ObserverBytes + other.ObserverBytes,
            BusiestNodeBytes = Math.Max(BusiestNodeBytes, other.BusiestNodeBytes),
        };
}

/// <summary>The faults that really happened, and the recoveries.</summary>
public sealed record FaultCounts
{
    /// <summary>Messages lost, to any cause.</summary>
    public long Dropped { get; init; }

    /// <summary>The part of <see cref="Dropped"/> that failed its checksum.</summary>
    public long Corrupted { get; init; }

    /// <summary>Messages in which a liar falsified values.</summary>
    public long Falsified { get; init; }

    /// <summary>Messages delivered twice.</summary>
    public long Duplicated { get; init; }

    /// <summary>Messages held back by a delay fault or a straggler.</summary>
    public long Delayed { get; init; }

    /// <summary>Messages that overtook an earlier one on their link.</summary>
    public long Reordered { get; init; }

    /// <summary>Node and coordinator actors restarted by supervision.</summary>
    public long Crashes { get; init; }

    /// <summary>Worker processes removed from the cluster.</summary>
    public long WorkersLost { get; init; }

    /// <summary>Requests to send a message again.</summary>
    public long Resends { get; init; }

    /// <summary>Passes begun again in a new epoch.</summary>
    public long RepeatedPasses { get; init; }

    /// <summary>Neighbour values that best-effort delivery replaced.</summary>
    public long Substituted { get; init; }

    /// <summary>
    /// Under CSMA, the frames that a receiver missed because of another frame, or because it was sending.
    /// </summary>
    public long Collisions { get; init; }

    /// <summary>Under CSMA, the frames that were given up because the channel stayed busy.</summary>
    public long AccessFailures { get; init; }

    /// <summary>Elections that gave a leader, the first included.</summary>
    public long Elections { get; init; }

    internal FaultCounts Plus(FaultCounts other) =>
        new()
        {
            Elections = Elections + other.Elections,
            Collisions = Collisions + other.Collisions,
            AccessFailures = AccessFailures + other.AccessFailures,
            Dropped = Dropped + other.Dropped,
            Corrupted = Corrupted + other.Corrupted,
            Falsified = Falsified + other.Falsified,
            Duplicated = Duplicated + other.Duplicated,
            Delayed = Delayed + other.Delayed,
            Reordered = Reordered + other.Reordered,
            Crashes = Crashes + other.Crashes,
            WorkersLost = WorkersLost + other.WorkersLost,
            Resends = Resends + other.Resends,
            RepeatedPasses = RepeatedPasses + other.RepeatedPasses,
            Substituted = Substituted + other.Substituted,
        };
}

/// <summary>A fault or a recovery.</summary>
/// <param name="Seconds">When, on the engine's clock.</param>
/// <param name="Round">In which round.</param>
/// <param name="Kind">What happened, such as "crash" or "repeat".</param>
/// <param name="Detail">To whom.</param>
public sealed record NetworkEvent(double Seconds, long Round, string Kind, string Detail)
{
    /// <summary>For a fault that begins or ends: the nodes that it names, if any.</summary>
    public IReadOnlyList<string>? Nodes { get; init; }

    /// <summary>Whether the fault stops only what its nodes send.</summary>
    public bool IsOneWay { get; init; }
}

/// <summary>One worker's share of a cluster run, under the last placement.</summary>
/// <param name="Name">The worker's name.</param>
/// <param name="Nodes">The nodes that it hosted.</param>
/// <param name="Messages">The messages that its nodes sent.</param>
public sealed record WorkerLoad(string Name, int Nodes, long Messages)
{
    /// <summary>The most memory that its process has held.</summary>
    public long PeakMemoryBytes { get; init; }

    /// <summary>Its process's time on the processors.</summary>
    public double ProcessorSeconds { get; init; }
}

/// <summary>The network's side of a run.</summary>
public sealed record RunStatistics
{
    /// <summary>What was sent.</summary>
    public Traffic Traffic { get; init; } = new();

    /// <summary>What went wrong.</summary>
    public FaultCounts Faults { get; init; } = new();

    /// <summary>The time on the simulated engine's clock.</summary>
    public double? VirtualSeconds { get; init; }

    /// <summary>The real time that starting the node actors took.</summary>
    public double StartupSeconds { get; init; }

    /// <summary>The first thousand faults and recoveries other than those of single messages.</summary>
    public IReadOnlyList<NetworkEvent> Timeline { get; init; } = [];

    /// <summary>The bytes that each node sent, in the order of <see cref="Graph.Nodes"/>.</summary>
    public IReadOnlyList<long> NodeBytes { get; init; } = [];

    /// <summary>With a radio, the energy that each node spent, in the same order.</summary>
    public IReadOnlyList<double> NodeJoules { get; init; } = [];

    /// <summary>The workers of a cluster run.</summary>
    public IReadOnlyList<WorkerLoad> Workers { get; init; } = [];

    /// <summary>The edges whose ends were on different workers.</summary>
    public int? EdgeCut { get; init; }

    /// <summary>What the engine found that may matter to the model.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>A warning for each fault that never struck.</summary>
    internal IReadOnlyList<string> IdleFaults { get; init; } = [];

    /// <summary>Null unless one was wanted, and the engine has actors.</summary>
    internal Replay? Replay { get; init; }

    /// <summary>The positions in the plan of the faults that struck.</summary>
    internal int[] FiredFaults { get; init; } = [];

    /// <summary>Some of the messages, for a diagram; null if none were kept.</summary>
    internal MessageSample? Messages { get; init; }

    internal Losses Losses { get; init; } = Losses.None;

    internal Carriage Carriage { get; init; } = new();

    /// <summary>The budget that ended the run, if one did.</summary>
    internal StopReason? Spent { get; init; }
}
