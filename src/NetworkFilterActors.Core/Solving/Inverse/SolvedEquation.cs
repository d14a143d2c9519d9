using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>
/// An inverse model whose error is measured on y. The nodes solve for y in each evaluation, which takes a pass for each
/// step.
/// </summary>
/// <param name="Topology">The support. Only a fixed coordinator knows it.</param>
/// <param name="IsSingular">See <see cref="InverseEquation"/>.</param>
/// <param name="KnowsOutputs">
/// No output is missing, so the measured ones can supply the constant that a singular filter leaves open.
/// </param>
internal sealed record SolvedEquation(Topology Topology, bool IsSingular, bool KnowsOutputs) : Equation
{
    public override Equation Local => new InverseEquation(IsSingular);

    public override string? Name => Local.Name;

    public override bool TakesOnePass => false;

    public override bool Explores => false;

    public override double Work => 10;

    public override int HeldTaps => IsSingular ? 1 : 0;

    public override Objective ObjectiveOn(SolverContext context, Unknowns unknowns, int order, SampleWindow window) =>
        new SolvedObjective(context, unknowns.Family, order, window);

    public override Pass Put(Pass pass) =>
        pass with
        {
            Procedure = (network, asked) => new InverseSolve(network, this, asked).AnswerAsync(),
        };
}
