using Akka.Actor;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>A run of a node program. The actor beside the graph only observes.</summary>
internal sealed class LeaderlessRun : JobRun
{
    /// <summary>The real seconds for which a program may work on one event, unless a deadline is given.</summary>
    private const double UsualPatience = 30;

    /// <summary>On a real clock, a program that only waits could take days to reach its limit of events.</summary>
    private const double MostRealSeconds = 120;

    /// <summary>
    /// The seconds after which an exchange first asks a neighbour, until it has measured a round trip.
    /// </summary>
    private const double UsualWait = 0.01;

    private readonly ProgramJob _job;
    private readonly double _shortestWait;
    private readonly double _patience;
    private readonly bool _limitsRealTime;
    private Link? _link;

    public LeaderlessRun(ProgramJob job, NetworkOptions options, Timing timing)
        : base(job, options.Leaderless, timing)
    {
        InputException.Require(
            options.Bits is null,
            "bits",
            options.Bits,
            "left out with a node program, which takes --precision"
        );
        if (timing == Timing.Processes && !job.Program.CanMove)
        {
            throw new InputException(
                "A cluster's workers can run only a C# program that has a file and a type. Use --engine "
                    + "actors or --engine simulated."
            );
        }

        _job = job;
        _patience = options.Deadline?.TotalSeconds ?? UsualPatience;
        _shortestWait = options.ResendAfter?.TotalSeconds ?? UsualWait;
        _limitsRealTime = MayNeverEnd && timing != Timing.Virtual && job.Budget.Seconds is null;
        Stores = new double[]?[Topology.Count];
    }

    public EstimateLog Log => _job.Log;

    /// <summary>The observer's copy of what each node has stored, for nodes that must move to another worker.</summary>
    public double[]?[] Stores { get; }

    public long Round { get; set; }

    /// <summary>Why the run ends, and with what warning. The first reason stands.</summary>
    public Ending? End
    {
        get;
        set => field ??= value;
    }

    private bool MayNeverEnd => _job.Options.Method == FitMethod.Program;

    public override Placement Place(int generation)
    {
        var settings = new HostSettings(generation, Round, _patience)
        {
            MayNeverEnd = MayNeverEnd,
            MayLose = Medium.CanFail,
            ShortestWait = _shortestWait,
            Precision = _job.Fit.Data.Precision,
            HasByteBudget = _job.Budget.Bytes is not null,
            HasTimeBudget = _job.Budget.Seconds is not null,
        };
        return new Placement(
            new WrappedProgram(_job.Program.Identity, _job.Program, settings) { Fail = Fail },
            node => new ProgramStorage(node, [.. Topology.Neighbours(node)], _job.FactsOf(node))
            {
                Stored = Stores[node],
            }
        );
    }

    public override void Begin(Link link)
    {
        _link = link;
        base.Begin(link);
        if (_limitsRealTime)
        {
            string warning =
                $"The program was still running at the limit of {MostRealSeconds} s, and was stopped. "
                + "Give --max-time for a longer run.";
            link.Wake(Message.Coordinator, MostRealSeconds, new Ending(StopReason.Limit, warning));
        }
    }

    public override ActorBase CreateCoordinator(Link link) => new ProgramObserver(this, link);

    protected override (Findings? Findings, RunStatistics Statistics) Conclude(RunStatistics statistics) =>
        Log.Conclude(
            End!.Reason,
            End.Warning is { } warning ? statistics with { Warnings = [warning, .. statistics.Warnings] } : statistics
        );

    protected override void WindUp(StopReason reason) => _link!.Tell(Message.Coordinator, new Ending(reason));

    internal sealed record Ending(StopReason Reason, string? Warning = null) : INoSerializationVerificationNeeded;
}
