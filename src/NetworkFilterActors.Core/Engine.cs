using NetworkFilterActors.Signals;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors;

/// <summary>What answers the solver's passes. Every engine gives the same model, to the bit.</summary>
public abstract class Engine
{
    internal Engine() { }

    /// <summary>About how many bytes the engine needs per node, beside the signals and their shifts.</summary>
    internal abstract int BytesPerNode { get; }

    internal virtual NetworkTraits Traits => default;

    /// <summary>Whether the nodes, and so their signals, are in this process.</summary>
    internal virtual bool HostsNodes => true;

    /// <summary>
    /// Runs the job to its end, or without findings to its budget. Called on a thread that may block.
    /// </summary>
    internal abstract (Findings? Findings, RunStatistics Statistics) Run(Job job, CancellationToken cancellation);
}

/// <summary>What the solver must know of an engine's network.</summary>
/// <param name="IsBestEffort">The nodes do without values that are late or lost.</param>
/// <param name="IsElected">They elect the coordinator, so the engine takes an elected job.</param>
/// <param name="Survives">Nodes and links may be written off.</param>
/// <param name="Precision">The bits to which the signals are rounded; null if they are not.</param>
internal readonly record struct NetworkTraits(bool IsBestEffort, bool IsElected, bool Survives, int? Precision)
{
    public SensorFault[]? SensorFaults { get; init; }
}
