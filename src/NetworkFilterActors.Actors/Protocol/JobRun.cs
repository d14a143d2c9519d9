using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>A run for one of the solver's jobs, within its budget.</summary>
internal abstract class JobRun : ProgramRun
{
    private readonly Job _job;
    private readonly Lock _gate = new();

    protected JobRun(Job job, NetworkOptions options, Timing timing)
        : base(job.Topology, MediumSettings.Resolve(options, job.Topology, job.Seed, timing == Timing.Virtual))
    {
        _job = job;
        Recorded = job.Recorded;
        Memory = job.Memory;
        MostBytes = job.Budget.Bytes;
    }

    /// <summary>The first budget that was spent.</summary>
    protected StopReason? Spent { get; private set; }

    public override void Begin(Link link)
    {
        _job.Clock.Follow(() => link.Now);
        if (_job.Budget.Seconds is { } seconds)
        {
            link.After(Math.Max(0, seconds), () => Stop(StopReason.MaxTime));
        }
    }

    /// <summary>What the run has found, once an engine has brought it to its end.</summary>
    public abstract (Findings? Findings, RunStatistics Statistics) Conclude(RunStatistics statistics);

    protected sealed override void Stop(StopReason reason)
    {
        lock (_gate)
        {
            if (Spent is null)
            {
                Spent = reason;
                WindUp(reason);
            }
        }
    }

    /// <summary>Brings the run to its end after a budget was spent.</summary>
    protected abstract void WindUp(StopReason reason);
}
