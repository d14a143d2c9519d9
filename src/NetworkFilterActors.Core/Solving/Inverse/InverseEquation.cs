using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>
/// The filter gives the inputs from the outputs, x = h(S) y, as in power flow. It is fitted as any filter is, with X
/// and Y swapped and noise on both sides. So a node whose x is not metered just has no term.
/// </summary>
/// <param name="IsSingular">S is a Laplacian and h0 is 0, so each sample's y is known only up to a constant.</param>
internal record InverseEquation(bool IsSingular) : Equation
{
    public override string Name => IsSingular ? "singular inverse" : "inverse";

    public override Needs Denies => Needs.Forward | (IsSingular ? Needs.AnyUnits : Needs.None);

    public override bool Explores => false;

    public override bool ShiftsNoise => true;

    public override int HeldTaps => IsSingular ? 1 : 0;

    public override SignalView ViewOf(SignalView view) => view with { IsSwapped = true };

    public override DataFacts FactsOf(DataFacts data) => data.Swapped();

    public override NoiseLevels InXAndY(NoiseLevels levels) => new(X: levels.Y, Y: levels.X);

    /// <summary>Without h0, every polynomial but the first is a multiple of S.</summary>
    public override async Task<Basis> BasisAsync(Unknowns unknowns, EdgeVector shift, int order)
    {
        Basis basis = await base.BasisAsync(unknowns, shift, order);
        return IsSingular && order > 0 ? new Basis([basis.Steps[0] with { Centre = 0 }, .. basis.Steps[..^1]]) : basis;
    }

    /// <summary>
    /// Each output depends on every input, so none may be missing. A node without outputs leaves weights open, which a
    /// solve needs.
    /// </summary>
    public override Equation? OnOutputs(DataFacts data, Coordinator coordinator) =>
        data.HasGuessedInputs || !data.IsEveryOutputMetered
            ? null
            : new SolvedEquation(coordinator.Topology, IsSingular, KnowsOutputs: !data.HasMissingOutputs);
}
