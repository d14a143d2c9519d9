using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>The filter gives the inputs from the outputs, x = h(S) y, as in power flow.</summary>
/// <param name="Topology">The support. Only a fixed coordinator knows it.</param>
/// <param name="IsSingular">S is a Laplacian and h0 is 0, so each sample's y is known only up to a constant.</param>
/// <param name="KnowsOutputs">No output is missing, so the measured ones can supply that constant.</param>
internal sealed record InverseEquation(Topology Topology, bool IsSingular, bool KnowsOutputs) : Equation
{
    public override string Name => IsSingular ? "singular inverse" : "inverse";

    public override bool TakesOnePass => false;

    public override double Work => 10;

    public override Objective ObjectiveOn(SolverContext context, Unknowns unknowns, int order, SampleWindow window) =>
        new InverseObjective(context, unknowns.Family, order, window, IsSingular);

    public override Pass Put(Pass pass) =>
        pass with
        {
            Procedure = (network, asked) => new InverseSolve(network, this, asked).AnswerAsync(),
        };

    /// <summary>X and Y are swapped.</summary>
    public override async Task<SampleWindow> LinearAsync(SolverContext context, SampleWindow window)
    {
        SignalView swapped = window.View with { IsSwapped = true };
        SampleWindow linear = await context.WindowAsync(
            swapped,
            window.First,
            window.Count,
            window.Validation,
            weighting: null
        );
        return linear with { Equation = Forward };
    }
}
