using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>A range of samples, with the energies that the nodes reported for it.</summary>
/// <param name="First">The first sample.</param>
/// <param name="Count">The number of training samples.</param>
/// <param name="Validation">The number of validation samples after them.</param>
/// <param name="Energy">The training outputs' sum of squares.</param>
/// <param name="ValidationEnergy">The validation outputs' sum of squares.</param>
/// <param name="InputEnergy">Each node's sum of squared inputs.</param>
internal sealed record SampleWindow(
    int First,
    int Count,
    int Validation,
    double Energy,
    double ValidationEnergy,
    EdgeVector InputEnergy
)
{
    /// <summary>The sum of <see cref="InputEnergy"/>.</summary>
    public double TotalInputEnergy { get; init; }

    /// <summary>Some nodes' outputs are all left out, after a loss.</summary>
    public bool HasMutedNodes { get; init; }

    /// <summary>Whether neither end of an edge is muted.</summary>
    public bool HasBothOutputs(ShiftSpace space, int edge) =>
        !HasMutedNodes || (InputEnergy.Values[space.Source[edge]] > 0 && InputEnergy.Values[space.Target[edge]] > 0);

    public SignalView View { get; init; }

    public Weighting? Weighting { get; init; }

    /// <summary>Set if filters on these samples are inverse ones.</summary>
    public Inversion? Inversion { get; init; }

    /// <summary>See <see cref="Pass.Procedure"/>. It serves the passes that have a filter.</summary>
    public Func<INetwork, Pass, Task<PassResult>>? Procedure { get; init; }

    /// <summary>No flood has cut the samples at this window, or weighed them as it does.</summary>
    public bool StaysOnSamples { get; init; }

    /// <summary>See <see cref="PassSpec.IsAudit"/>.</summary>
    public bool IsAudit { get; init; }

    /// <summary>What an <see cref="AnchorPass"/> leaves, if that stands in for the outputs.</summary>
    public Setup? Anchor { get; init; }

    /// <summary>A pass on these samples.</summary>
    public Pass Ask(PassKind kind, EdgeVector shift, EdgeVector? direction = null) =>
        new(new PassSpec(kind, First, Count) { View = View, IsAudit = IsAudit }, shift, direction)
        {
            Setups = [.. new[] { Weighting, Anchor }.OfType<Setup>()],
            Mode = StaysOnSamples ? PassMode.Samples : null,
            Procedure = kind is FilteringPass ? Procedure : null,
        };
}
