using Akka.Actor;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>A fit, as a run of the pass protocol.</summary>
internal abstract class FitRun : JobRun
{
    private Findings? _findings;

    protected FitRun(Job job, NetworkOptions options, Timing timing, CoordinatorLinks links, bool detects)
        : base(job, options, timing)
    {
        Samples = job.Signals[0].X.Length;
        Routes = new Routes(job.Topology, links);
        if (!options.Survive || !Medium.KeepsOut(job.State.WrittenOff))
        {
            job.State.ForgetLosses();
        }
        Timeouts = Timeouts.Of(options, Medium, Routes, timing);
        KeepTo(job.State.WrittenOff);
        Settings = new ProtocolSettings
        {
            IsBestEffort = Timeouts.IsBestEffort,
            Bits = options.Bits,
            Precision = options.Precision,
            Survives = options.Survive,
            Detection = detects ? Timeouts.ToDetect(Samples) : null,
        };
    }

    public Routes Routes { get; protected set; }

    public Timeouts Timeouts { get; }

    public ProtocolSettings Settings { get; }

    public Defects Defects { get; init; } = new();

    protected int Samples { get; }

    protected abstract Losses Losses { get; }

    public void Finish(Findings findings)
    {
        _findings = findings;
        Finish();
    }

    protected override (Findings? Findings, RunStatistics Statistics) Conclude(RunStatistics statistics) =>
        (_findings, statistics with { Losses = Losses, Spent = Spent });

    protected override void WindUp(StopReason reason) => Finish();

    /// <summary>Nodes that are placed anew are wired around what was written off.</summary>
    protected void KeepTo(Losses losses) => Routes = losses.IsEmpty ? Routes : Routes.Without(losses);
}

/// <summary>A fit under a fixed coordinator.</summary>
internal sealed class FixedRun(FixedJob job, NetworkOptions options, Timing timing)
    : FitRun(job, options, timing, options.Route, detects: options.Survive)
{
    /// <summary>It must never run backward, so it outlives the coordinator's crashes.</summary>
    public int Epoch { get; set; }

    protected override Losses Losses => Routes.Losses;

    public void WriteOff(Routes rest) => (Routes, job.State.WrittenOff) = (rest, rest.Losses);

    public Task<Findings> SolveAsync(INetwork network) => job.Solve(network);

    public override Placement Place(int generation) =>
        new(new PassProgram(Samples, Settings) { Defects = Defects }, node => new NodeSetup(
            Routes.WiringOf(node),
            job.Signals[node]
        ));

    public override ActorBase CreateCoordinator(Link link) => new CoordinatorActor(this, link);
}
