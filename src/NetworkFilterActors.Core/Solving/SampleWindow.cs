using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Weighing;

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

    /// <summary>False if some nodes' outputs are all left out.</summary>
    public bool HasEveryOutput { get; init; } = true;

    /// <summary>Only a fixed coordinator holds these.</summary>
    public InputEnergies Inputs =>
        new(InputEnergy.Values, Count, Energy)
        {
            IsWeighted = Weighting is not null,
            HasEveryOutput = HasEveryOutput,
            Unweighed = Weighting?.EnergyBefore?.Values,
        };

    public SignalView View { get; init; }

    public Weighting? Weighting { get; init; }

    /// <summary>Null for least squares.</summary>
    public NoiseModel? Noise { get; init; }

    public Equation Equation { get; init; } = Equation.Forward;

    /// <summary>No flood has cut the samples at this window, or weighed them as it does.</summary>
    public bool StaysOnSamples { get; init; }

    /// <summary>See <see cref="PassSpec.IsAudit"/>.</summary>
    public bool IsAudit { get; init; }

    /// <summary>What an <see cref="AnchorPass"/> leaves, if that stands in for the outputs.</summary>
    public Setup? Anchor { get; init; }

    /// <summary>
    /// What a <see cref="OwnGainsPass"/> leaves, if the gains are held. Otherwise each pass eliminates them anew.
    /// </summary>
    public Setup? Gains { get; init; }

    /// <summary>
    /// What a <see cref="KeepShiftsPass"/> leaves, if all passes here are about its shift and its basis.
    /// </summary>
    public Setup? Shifts { get; init; }

    /// <summary>The setup that holds a filter's best gains on these samples; null without drives.</summary>
    public Setup? GainsUnder(Filter filter, EdgeVector shift) =>
        View.Parts.Have(PartTraits.HasOwnTerms)
            ? new Setup(
                typeof(OwnGains),
                (this with { Gains = null, Noise = null, StaysOnSamples = true, IsAudit = true }).Ask(
                    new OwnGainsPass(filter),
                    shift
                )
            )
            : null;

    /// <summary>A pass on these samples.</summary>
    public Pass Ask(PassKind kind, EdgeVector shift, EdgeVector? direction = null)
    {
        var pass = new Pass(
            new PassSpec(kind, First, Count)
            {
                View = View,
                IsAudit = IsAudit,
                HasKeptShifts = Shifts is not null,
            },
            shift,
            direction
        )
        {
            Setups = [.. new[] { Weighting, Anchor, Gains, Shifts }.OfType<Setup>()],
            Mode = StaysOnSamples ? PassMode.Samples : null,
        };
        pass = Noise?.Under(pass) ?? pass;
        return kind is FilteringPass ? Equation.Put(pass) : pass;
    }
}
