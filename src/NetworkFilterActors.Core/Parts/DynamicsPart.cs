using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>
/// Makes a series a physical network. A node's gains begin with its constant, and end with its capacity and its
/// friction.
/// </summary>
/// <param name="Form">All but the nodes' numbers, once a fit has found it.</param>
internal sealed record DynamicsPart(Dynamics? Form = null) : Part
{
    public override Demand Demand =>
        new("--dynamics", (OfTime & ~Needs.OwnTime) | Needs.Newton | Needs.HeldWeights | Needs.NoPenalty);

    public override Restriction Restriction =>
        new("--dynamics", Needs.OwnTime | Needs.Forward | Needs.AnyUnits, "Its equation has no place for that.");

    public override Part? AskedBy(FitOptions options, DataKind? data) => options.Dynamics is null ? null : this;

    /// <summary>A node that had no equation joins the boundary.</summary>
    public override FilterModel Store(FilterModel model, LearntPart learnt)
    {
        double[] Column(Index place) => Array.ConvertAll(learnt.Gains, node => node is [] ? 0 : node[place]);
        (double[] capacities, double[] friction) = (Column(^2), Column(^1));
        return model with
        {
            Bias = model.Bias ?? Column(0),
            Boundary = [.. Enumerable.Range(0, capacities.Length).Where(node => capacities[node] == 0)],
            Dynamics = Form! with
            {
                Capacities = capacities,
                Friction = friction.Any(own => own != 0) ? friction : null,
            },
        };
    }
}
