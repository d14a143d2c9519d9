using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>A run for one of the solver's jobs, within its budget.</summary>
internal abstract class JobRun : ProgramRun
{
    private readonly Job _job;
    private readonly IReadOnlyList<Fault> _faults;
    private readonly Lock _gate = new();
    private NetworkMonitor? _monitor;

    protected JobRun(Job job, NetworkOptions options, Timing timing)
        : base(
            job.Topology,
            MediumSettings
                .Resolve(options, job.Topology, job.Seed, timing == Timing.Virtual)
                .After(job.Earlier.Rounds, job.Earlier.Seconds)
        )
    {
        (_job, _faults) = (job, options.Faults);
        Recorded = job.Recorded;
        Memory = job.Memory;
        CreateDiagram =
            job.Recorded is null || timing == Timing.Processes
                ? null
                : () => new MessageRecorder(Topology, Medium, options.DiagramNodes, options.DiagramFrom);
        MostBytes = job.Budget.Bytes;
    }

    /// <summary>The first budget that was spent.</summary>
    protected StopReason? Spent { get; private set; }

    public override void Begin(Link link)
    {
        _monitor = link.Monitor;
        _job.Clock.Follow(() => link.Now);
        if (_job.Budget.Seconds is { } seconds)
        {
            link.After(Math.Max(0, seconds), () => Stop(StopReason.MaxTime));
        }
    }

    /// <summary>What the run has found, once an engine has brought it to its end.</summary>
    public (Findings? Findings, RunStatistics Statistics) Result(RunStatistics statistics)
    {
        (long rounds, double seconds) = _job.Earlier;
        statistics = statistics with
        {
            VirtualSeconds = statistics.VirtualSeconds + seconds,
            Timeline =
            [
                .. statistics.Timeline.Select(entry =>
                    entry with
                    {
                        Round = entry.Round + rounds,
                        Seconds = entry.Seconds + seconds,
                    }
                ),
            ],
        };
        string[] idle = [.. IdleFaults(statistics.FiredFaults, statistics.Traffic.Rounds, statistics.VirtualSeconds)];
        return Conclude(statistics with { Warnings = [.. statistics.Warnings, .. idle], IdleFaults = idle });
    }

    /// <summary>A run that a fault was meant to stop may have stopped before that one came.</summary>
    public override void Fail(Exception failure)
    {
        string[] idle =
            failure is RunInterruptedException && _monitor is not null
                ? [.. IdleFaults(_monitor.Snapshot.FiredFaults, _monitor.Round, lastSecond: null)]
                : [];
        base.Fail(
            idle is [] ? failure : new RunInterruptedException(string.Join(' ', [failure.Message, .. idle]), failure)
        );
    }

    protected abstract (Findings? Findings, RunStatistics Statistics) Conclude(RunStatistics statistics);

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

    /// <summary>
    /// A plan whose faults never struck would read as a test that passed. One that was due before the run was resumed
    /// may have struck then.
    /// </summary>
    private IEnumerable<string> IdleFaults(int[] fired, long lastRound, double? lastSecond)
    {
        (long rounds, double seconds) = _job.Earlier;
        bool WasDueEarlier(Fault fault) =>
            rounds >= (fault.FromRound ?? 1) && seconds >= (fault.From?.TotalSeconds ?? 0);
        string end = string.Create(
            CultureInfo.InvariantCulture,
            $"round {rounds + lastRound}, at " + $"{lastSecond ?? seconds + _job.Clock.Seconds:0.###} s"
        );
        return _faults
            .Index()
            .Where(entry =>
                entry.Item is { Probability: > 0, Count: > 0, Type: not OnSensor }
                && !fired.Contains(entry.Index)
                && !WasDueEarlier(entry.Item)
            )
            .Select(entry => $"Fault {entry.Index + 1}, {entry.Item.Describe()}, never fired. The run ended in {end}.");
    }
}
