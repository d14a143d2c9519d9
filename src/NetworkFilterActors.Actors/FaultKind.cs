using NetworkFilterActors.Actors.Faults;

namespace NetworkFilterActors.Actors;

/// <summary>The kinds of fault.</summary>
public enum FaultKind
{
    /// <summary>Each message is lost with <see cref="Fault.Probability"/>.</summary>
    [Acts<Loss>]
    Loss,

    /// <summary>
    /// Gilbert-Elliott loss: a link turns bad and good again, and while bad loses messages with
    /// <see cref="Fault.Probability"/>.
    /// </summary>
    [Acts<Burst>]
    Burst,

    /// <summary>Each message arrives twice with <see cref="Fault.Probability"/>.</summary>
    [Acts<Duplicate>]
    Duplicate,

    /// <summary>Each message is delayed with <see cref="Fault.Probability"/>. Jitter reorders messages.</summary>
    [Acts<Delay>]
    Delay,

    /// <summary>Everything that the nodes send is late.</summary>
    [Acts<Straggler>]
    Straggler,

    /// <summary>The links, or all links of the nodes, carry nothing.</summary>
    [Acts<Outage>]
    Outage,

    /// <summary>
    /// Nothing passes between the nodes and the rest. The coordinator is with the rest unless it is listed.
    /// </summary>
    [Acts<Partition>]
    Partition,

    /// <summary>Node actors lose their state and are restarted.</summary>
    [Acts<Crash>]
    Crash,

    /// <summary>
    /// The coordinator actor loses its state, and goes on from the last finished iteration. With an elected
    /// coordinator, whichever node leads or stands for election crashes.
    /// </summary>
    [Acts<CoordinatorCrash>]
    CoordinatorCrash,

    /// <summary>A child worker process is killed.</summary>
    [Acts<KillWorker>]
    KillWorker,

    /// <summary>A child worker process is frozen for <see cref="Fault.Duration"/>.</summary>
    [Acts<PauseWorker>]
    PauseWorker,

    /// <summary>A worker's transport carries nothing for <see cref="Fault.Duration"/>.</summary>
    [Acts<CutWorker>]
    CutWorker,

    /// <summary>Nodes crash and never return.</summary>
    [Acts<Death>]
    Death,

    /// <summary>
    /// A crash in which the nodes also lose what they had stored. Under an elected coordinator they never return.
    /// </summary>
    [Acts<StorageLoss>]
    StorageLoss,

    /// <summary>
    /// Each message is damaged with <see cref="Fault.Probability"/>. Its checksum fails, so it is lost.
    /// </summary>
    [Acts<Corrupt>]
    Corrupt,

    /// <summary>
    /// The nodes send their neighbours values that are too large by <see cref="Fault.Size"/>: each value with
    /// <see cref="Fault.Probability"/>.
    /// </summary>
    [Acts<Liar>]
    Liar,

    /// <summary>From <see cref="Fault.FromRow"/> on, the nodes' outputs repeat their last value.</summary>
    [Acts<StuckSensor>]
    StuckSensor,

    /// <summary>
    /// From there on, they move off by <see cref="Fault.Size"/> of their standard deviation in every 100 rows.
    /// </summary>
    [Acts<DriftingSensor>]
    DriftingSensor,

    /// <summary>From there on, they have noise of <see cref="Fault.Size"/> times their standard deviation.</summary>
    [Acts<NoisySensor>]
    NoisySensor,

    /// <summary>The nodes' clocks and timers run fast by the share <see cref="Fault.Size"/>.</summary>
    [Acts<ClockDrift>]
    ClockDrift,
}
