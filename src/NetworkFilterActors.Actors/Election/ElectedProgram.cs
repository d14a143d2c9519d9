using Akka.Actor;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// The pass protocol on nodes that elect their coordinator. It holds all that any of them needs in order to lead.
/// </summary>
/// <param name="samples">How many samples a node has.</param>
/// <param name="settings">What the nodes agree on.</param>
/// <param name="briefing">What to fit.</param>
/// <param name="timeouts">How long a pass may take.</param>
/// <param name="checkpoint">The log's first entry.</param>
internal sealed class ElectedProgram(
    int samples,
    ProtocolSettings settings,
    Briefing briefing,
    Timeouts timeouts,
    LogEntry checkpoint
) : PassProgram(samples, settings)
{
    public Briefing Briefing => briefing;

    public Timeouts Timeouts => timeouts;

    /// <summary>The log that every node begins with.</summary>
    public ReplicatedLog Log { get; } = new ReplicatedLog().With(checkpoint);

    public override bool WaitsForPowerOn => true;

    public static new ElectedProgram Read(WireReader wire) =>
        new(
            wire.Get<int>(),
            wire.Json<ProtocolSettings>(),
            wire.Json<Briefing>(),
            wire.Json<Timeouts>(),
            wire.Json<LogEntry>()
        );

    public override void Write(WireWriter wire)
    {
        base.Write(wire);
        wire.Json(briefing).Json(timeouts).Json(Log.Last);
    }

    public override NodeStorage ReadStorage(WireReader wire) =>
        new PersistentState(NodeSetup.Read(wire), wire.List<double>(), Log);

    public override IMessageCodec CreateCodec() => new ElectionCodec();

    protected override NodeActor Start(NodeSetup setup, NodeBuffers buffers, Link link) =>
        new PeerActor((PersistentState)setup, buffers, link, this);
}

/// <summary>A fit under an elected coordinator. The actor beside the graph only observes.</summary>
internal sealed class ElectedRun(ElectedJob job, NetworkOptions options, Timing timing)
    : FitRun(job, options, timing, CoordinatorLinks.Star, detects: true)
{
    /// <summary>Which placement of the nodes is the latest. It changes under the observer's lock.</summary>
    public int Generation { get; private set; }

    protected override Losses Losses => job.Observer.Losses;

    /// <summary>The nodes begin from the observer's last checkpoint.</summary>
    public override Placement Place(int generation)
    {
        Deployment deployment;
        lock (job.Observer)
        {
            Generation = generation;
            deployment = job.Observer.Deploy();
            KeepTo(job.Observer.Losses);
        }

        var program = new ElectedProgram(Samples, Settings, job.Briefing, Timeouts, deployment.Entry)
        {
            Defects = Defects,
        };
        return new Placement(program, node => new PersistentState(
            new NodeSetup(Routes.WiringOf(node) with { Number = 0 }, job.Signals[node]),
            deployment.ShareOf(Topology, node),
            program.Log
        ));
    }

    public override ActorBase CreateCoordinator(Link link) => new ObserverActor(this, job.Observer, link);
}
