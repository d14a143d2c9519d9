using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// What outlives a coordinator's crash: the job, the routes, the counter that must never run backward, and the outcome.
/// </summary>
internal sealed class RunContext
{
    public RunContext(Job job, NetworkOptions options, bool isVirtual, double? leastWait = null)
    {
        Job = job;
        Routes = new Routes(job.Topology, job is ElectedJob ? CoordinatorLinks.Star : options.CoordinatorLinks);
        var links = MediumSettings.Resolve(options, job.Topology, job.Seed, isVirtual);
        var timeouts = Timeouts.Of(options, links, Routes, isVirtual);
        Timeouts = timeouts with { Floor = leastWait ?? timeouts.Floor };
        bool watches = job is ElectedJob || options.Survive;
        Settings = new ProtocolSettings
        {
            IsBestEffort = timeouts.IsBestEffort,
            Bits = options.Bits,
            Survives = options.Survive,
            Watch = watches ? Timeouts.ToWatch(job.Signals[0].X.Length) : null,
        };
    }

    public Job Job { get; }

    public Routes Routes { get; set; }

    public Timeouts Timeouts { get; }

    public ProtocolSettings Settings { get; }

    public MediumSettings Links => Timeouts.Links;

    /// <summary>What the nodes need in order to lead; null under a fixed coordinator.</summary>
    public Charter? Charter =>
        Job is ElectedJob elected ? field ??= new Charter(elected.Briefing, Timeouts, Settings) : null;

    public int Epoch { get; set; }

    /// <summary>Which placement of the nodes is the latest. It changes under the observer's lock.</summary>
    public int Generation { get; private set; }

    public Losses Losses => (Job as ElectedJob)?.Observer.Losses ?? Routes.Losses;

    public TaskCompletionSource<Findings> Outcome { get; } = new();

    /// <summary>The monitor of the coordinator's process.</summary>
    public NetworkMonitor CreateMonitor(Clock clock, TextWriter? eventLog) =>
        new(Links, clock, Job.Topology.Name, eventLog)
        {
            Recorder = Job.Recorded is { } part ? new ReplayRecorder(Job.Topology, part) : null,
        };

    /// <summary>
    /// Begins a placement. Under an elected coordinator, returns the last checkpoint as the nodes must hold it.
    /// </summary>
    public Deployment? Deploy(int generation)
    {
        if (Job is not ElectedJob { Observer: var observer })
        {
            return null;
        }

        lock (observer)
        {
            Generation = generation;
            return observer.Deploy();
        }
    }

    /// <summary>Ends the run, unless it has ended.</summary>
    public void Fail(Exception failure) => Outcome.TrySetException(failure);

    public CancellationTokenRegistration CancelOn(CancellationToken cancellation) =>
        cancellation.Register(() => Outcome.TrySetCanceled(cancellation));
}

/// <summary>All that any node needs in order to lead.</summary>
internal sealed record Charter(Briefing Briefing, Timeouts Timeouts, ProtocolSettings Settings);
