using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>The numbers that are written, and what must be put back around them.</summary>
/// <param name="Family">The family of S.</param>
/// <param name="Weights">The unknowns, on the scale that is written.</param>
/// <param name="Powers">The filter on them.</param>
/// <param name="Scale">The estimate's weights over these.</param>
internal sealed record ScaledModel(ShiftFamily Family, EdgeVector Weights, Filter Powers, double Scale)
{
    /// <summary>See <see cref="ModelForm.Label"/>.</summary>
    public string? Form { get; init; }

    public bool IsInverse { get; init; }

    public SignalView View { get; init; }

    /// <summary>Each node's <see cref="NodeLevels"/>; null if the view takes nothing out.</summary>
    public NodeRows? Levels { get; init; }
}

/// <summary>
/// The stage that fixes what the data cannot: the scale of S, by the known weights or else by mean |w| = 1 and a sum of
/// weights of at least 0, and a free diagonal's mean, at 0.
/// </summary>
internal static class Scaling
{
    public static async Task<ScaledModel> RunAsync(Fit fit)
    {
        (SolverContext context, Estimate estimate) = (fit.Context, fit.Estimate);
        context.SolverState.Enter(Stage.Scoring, "scaling the weights");
        NodeRows? levels =
            context.View == default
                ? null
                : (
                    await context.Network.RunAsync(estimate.Window.Ask(new LevelsPass(), estimate.Shift).AsAudit())
                ).Rows;

        Unknowns unknowns = estimate.Unknowns;
        EdgeVector found = estimate.Point.Weights;
        WeightMeans means = await unknowns.MeansAsync(found);
        double scale = KnownScale.Of(context.Options, unknowns)?.Divisor(found.Values)
            ?? (means.Weight < 0 ? -1 : 1) * (means.Magnitude > 0 ? means.Magnitude : 1);
        EdgeVector weights = unknowns.Lasting(unknowns.Make(Formula.Rescaled, [means.Diagonal, scale], found));
        Filter rescaled = estimate.Filter with { Basis = estimate.Filter.Basis.Rescaled(means.Diagonal, scale) };

        // A start that won at a lower order has fewer taps.
        return new ScaledModel(unknowns.Family, weights, rescaled.InPowers(estimate.Objective.Order), scale)
        {
            Form = context.Form.Label,
            IsInverse = context.Form.Equation != Equation.Forward,
            View = context.View,
            Levels = levels,
        };
    }
}
