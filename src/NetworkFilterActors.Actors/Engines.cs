using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors;

/// <summary>One Akka actor per graph node and a coordinator actor, in this process.</summary>
/// <param name="network">The links and their faults; null for perfect links.</param>
public sealed class ActorEngine(NetworkOptions? network = null) : Engine
{
    /// <summary>An actor's cell, path, mailbox and inbox.</summary>
    internal const int BytesPerActor = 4000;

    internal override int BytesPerNode => BytesPerActor;

    internal override NetworkTraits Traits => network?.Traits ?? default;

    internal override (Findings? Findings, RunStatistics Statistics) Run(Job job, CancellationToken cancellation)
    {
        using var clock = new RealClock();
        NetworkOptions options = network ?? new NetworkOptions();
        JobRun run = HostedPrograms.RunOf(job, options, Timing.Threads);
        return run.Result(new LocalRun(run, options, clock).Run(cancellation));
    }
}

/// <summary>
/// The same actors on one thread under a virtual clock. The same seed gives the same events at the same times.
/// </summary>
/// <param name="network">The links and their faults; null for a latency of 1 ms and no faults.</param>
public sealed class SimulatedEngine(NetworkOptions? network = null) : Engine
{
    internal override int BytesPerNode => 2 * ActorEngine.BytesPerActor;

    internal override NetworkTraits Traits => network?.Traits ?? default;

    internal Defects Defects { get; init; } = new();

    internal override (Findings? Findings, RunStatistics Statistics) Run(Job job, CancellationToken cancellation)
    {
        NetworkOptions options = network ?? new NetworkOptions();
        JobRun run = HostedPrograms.RunOf(job, options, Timing.Virtual, Defects);
        return run.Result(new LocalRun(run, options, new VirtualClock()).Run(cancellation));
    }
}
