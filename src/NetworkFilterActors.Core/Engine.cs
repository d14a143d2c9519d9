using NetworkFilterActors.Engines;

namespace NetworkFilterActors;

/// <summary>What answers the solver's passes. Every engine gives the same model, to the bit, on one CPU type.</summary>
public abstract class Engine
{
    internal Engine() { }

    /// <summary>About how many bytes the engine needs per node, beside the signals and their shifts.</summary>
    internal abstract int BytesPerNode { get; }

    /// <summary>Whether the nodes do without values that are late or lost.</summary>
    internal virtual bool IsBestEffort => false;

    /// <summary>Runs the job's solver to its end. Called on a thread that may block.</summary>
    internal abstract (FitResult Result, RunStatistics Statistics) Run(Job job, CancellationToken cancellation);
}
