using Akka.Actor;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>
/// One run of a <see cref="HostedProgram"/>, as the process that began it sees it. This is all that an engine is given,
/// and it outlives every actor's crash.
/// </summary>
internal abstract class ProgramRun(Topology topology, MediumSettings medium)
{
    private readonly TaskCompletionSource _outcome = new();

    public Topology Topology => topology;

    public MediumSettings Medium => medium;

    /// <summary>What a replay follows; null if none is wanted.</summary>
    public ReplayPart? Recorded { get; protected init; }

    /// <summary>Null if no diagram of the messages is wanted.</summary>
    protected Func<MessageRecorder>? CreateDiagram { get; init; }

    public MemoryNeeds Memory { get; protected init; } = new(0, 0, 0);

    /// <summary>The run is stopped rather than send more than this.</summary>
    public long? MostBytes { get; protected init; }

    public Task Outcome => _outcome.Task;

    /// <summary>The nodes can all be reached, and the run's time begins.</summary>
    public virtual void Begin(Link link) { }

    /// <summary>Begins a placement of the nodes: the first, or another after a worker process came or went.</summary>
    public abstract Placement Place(int generation);

    /// <summary>
    /// Makes the actor beside the graph, once all nodes can be reached and again after its crash. It ends the run.
    /// </summary>
    public abstract ActorBase CreateCoordinator(Link link);

    /// <summary>The monitor of this process.</summary>
    public NetworkMonitor CreateMonitor(Clock clock, TextWriter? eventLog) =>
        new(medium, clock, topology.Name, eventLog)
        {
            Recorder = Recorded is { } part ? new ReplayRecorder(topology, part) : null,
            Diagram = CreateDiagram?.Invoke(),
            Budget = MostBytes is { } most ? new ByteBudget(most, () => Stop(StopReason.MaxBytes)) : null,
        };

    /// <summary>Ends the run, unless it has ended.</summary>
    public void Finish() => _outcome.TrySetResult();

    /// <summary>Likewise.</summary>
    public virtual void Fail(Exception failure) => _outcome.TrySetException(failure);

    /// <summary>A budget is spent. Any thread may say so, and more than once.</summary>
    protected virtual void Stop(StopReason reason) => Finish();

    public CancellationTokenRegistration CancelOn(CancellationToken cancellation) =>
        cancellation.Register(() => _outcome.TrySetCanceled(cancellation));
}

/// <param name="Program">What every node runs.</param>
/// <param name="Load">
/// Makes one node's storage. A cluster calls it as the node's stream has room, and keeps none.
/// </param>
internal sealed record Placement(HostedProgram Program, Func<int, NodeStorage> Load);
