namespace NetworkFilterActors.Actors.Faults;

/// <summary>A cluster's worker processes, by their numbers from 1.</summary>
internal interface IWorkers
{
    void Kill(int worker);

    void Pause(int worker, double seconds);

    void CutOff(int worker, double seconds);
}

/// <summary>A fault that a cluster's coordinator inflicts on one of its workers.</summary>
internal abstract class OnWorker : FaultType
{
    public override string[] Keys => ["from-round", "from", "worker", "duration"];

    /// <summary>What the timeline calls it.</summary>
    public abstract string Event { get; }

    /// <summary>It can reach only a worker that the coordinator started.</summary>
    public virtual bool NeedsChild => true;

    public abstract void Inflict(Fault fault, IWorkers workers);
}

internal sealed class KillWorker : OnWorker
{
    public override string[] Keys => ["from-round", "from", "worker"];

    public override string Event => "kill";

    public override void Inflict(Fault fault, IWorkers workers) => workers.Kill(fault.Worker);
}

internal sealed class PauseWorker : OnWorker
{
    public override string Event => "pause";

    public override void Validate(Fault fault) =>
        InputException.Require(!OperatingSystem.IsWindows(), "A fault's kind", Name, "run on Linux or macOS");

    public override void Inflict(Fault fault, IWorkers workers) =>
        workers.Pause(fault.Worker, fault.Duration?.TotalSeconds ?? double.PositiveInfinity);
}

internal sealed class CutWorker : OnWorker
{
    public override string Event => "cut off";

    public override bool NeedsChild => false;

    /// <summary>Twenty days is about the longest that a worker's timer can wait.</summary>
    public override void Inflict(Fault fault, IWorkers workers) =>
        workers.CutOff(fault.Worker, (fault.Duration ?? TimeSpan.FromDays(20)).TotalSeconds);
}
