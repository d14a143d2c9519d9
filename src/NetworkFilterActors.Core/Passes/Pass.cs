using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Passes;

/// <summary>One question to the network. Its answer is a pure function of this record and the signals.</summary>
/// <param name="Spec">What every node is told.</param>
/// <param name="Shift">The slots of S, of which each node is told its own row. Never changed once sent.</param>
/// <param name="Direction">For the passes that have one, the slots of a second matrix: D, or S'.</param>
internal sealed record Pass(PassSpec Spec, EdgeVector Shift, EdgeVector? Direction = null)
{
    /// <summary>What earlier passes must have left on the nodes.</summary>
    public Setup[] Setups { get; init; } = [];

    /// <summary>What the nodes must shift; null for whichever is cheaper.</summary>
    public PassMode? Mode { get; init; }

    /// <summary>Takes the question apart into several passes, if one cannot answer it.</summary>
    public Func<INetwork, Pass, Task<PassResult>>? Procedure { get; init; }

    /// <summary>This pass, which also scores so many samples after its own.</summary>
    public Pass Validating(int samples) => this with { Spec = Spec with { Validation = samples } };

    /// <summary>See <see cref="PassSpec.IsAudit"/>.</summary>
    public Pass AsAudit() => this with { Spec = Spec with { IsAudit = true } };

    /// <summary>This pass, skipping the forward exchanges if the one just before left the same Z_k on the nodes.
    /// </summary>
    public Pass After(Pass? previous) =>
        previous is not null && Spec.Kind.ReusesShiftsOf(previous.Spec.Kind) && HasSameShifts(previous)
            ? this with
            {
                Spec = Spec with { ReusesShifts = true },
            }
            : this;

    private bool HasSameShifts(Pass other) =>
        other.Shift == Shift
        && (other.Direction is null || other.Direction == Direction)
        && other.Spec.IsCondensed == Spec.IsCondensed
        && !other.Spec.HasKeptShifts
        && other.Spec.View == Spec.View
        && other.Spec.First == Spec.First
        && other.Spec.Count == Spec.Count
        && other.Spec.IsAudit == Spec.IsAudit;
}

/// <summary>The network's answer.</summary>
/// <param name="Sums">Sums over all nodes.</param>
/// <param name="Details">One number per slot for a gradient, and one per node for an energy or cost.</param>
/// <param name="Rows">For a kind whose details are a row, each node's.</param>
internal sealed record PassResult(double[] Sums, double[] Details, NodeRows Rows)
{
    /// <summary>Under an elected leader, the details stay on the nodes as this vector.</summary>
    public EdgeVector Gathered { get; init; }
}

/// <summary>All that a solver knows of an engine. One pass runs at a time.</summary>
internal interface INetwork
{
    Traffic Traffic { get; }

    /// <summary>How many of the graph's links have been written off, those of lost nodes included.</summary>
    int LostLinks => 0;

    /// <summary>Answers a pass. The continuation runs on the engine's coordinating thread or actor.</summary>
    /// <exception cref="SetupLostException">A node no longer has what the pass builds on.</exception>
    Task<PassResult> RunAsync(Pass pass);
}
