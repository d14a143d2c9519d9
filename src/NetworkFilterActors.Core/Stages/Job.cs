using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>A fit, and the data that its nodes need.</summary>
/// <param name="Topology">The support.</param>
/// <param name="Signals">Each node's own signals.</param>
/// <param name="Seed">Seeds the engine's random choices.</param>
internal abstract record Job(Topology Topology, IReadOnlyList<NodeSignals> Signals, int Seed)
{
    /// <summary>What a replay follows; null if none is wanted.</summary>
    public ReplayPart? Recorded { get; init; }

    public MemoryNeeds Memory { get; init; } = new(0, 0, 0);

    public RunClock Clock { get; init; } = new();

    public Budget Budget { get; init; }

    /// <summary>The checkpoint that it goes on from, and keeps its write-offs in.</summary>
    public SolverState State { get; init; } = new();

    /// <summary>How far earlier processes of a resumed run had come.</summary>
    public (long Rounds, double Seconds) Earlier { get; init; }

    /// <summary>The --program that a cluster's workers need, if any.</summary>
    public virtual string? WorkerProgram => null;
}

/// <summary>
/// A job for a fixed coordinator. Solve runs the pipeline from its last checkpoint, and an engine calls it again after
/// losing its coordinator or some nodes.
/// </summary>
internal sealed record FixedJob(
    Topology Topology,
    IReadOnlyList<NodeSignals> Signals,
    int Seed,
    Func<INetwork, Task<Findings>> Solve
) : Job(Topology, Signals, Seed);
