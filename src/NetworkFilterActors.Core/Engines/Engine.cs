namespace NetworkFilterActors;

/// <summary>What answers the solver's passes. Every engine gives the same model, to the bit, on one CPU type.</summary>
public abstract class Engine
{
    internal Engine() { }

    /// <summary>About how many bytes the engine needs per node, beside the signals and their shifts.</summary>
    internal abstract int BytesPerNode { get; }

    /// <summary>Runs the job's solver to its end. Called on a thread that may block.</summary>
    internal abstract (FitResult Result, RunStatistics Statistics) Run(Job job, CancellationToken cancellation);
}

/// <summary>A solver and the data that its nodes need.</summary>
/// <param name="Topology">The support.</param>
/// <param name="Signals">Each node's own signals.</param>
/// <param name="Seed">Seeds the engine's random choices.</param>
/// <param name="Solve">
/// Runs the solver from its last checkpoint. An engine calls it again after losing its coordinator.
/// </param>
internal sealed record Job(Topology Topology, NodeSignals[] Signals, int Seed, Func<INetwork, Task<FitResult>> Solve);
