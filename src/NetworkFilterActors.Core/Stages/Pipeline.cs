using NetworkFilterActors.Passes;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>
/// The stages of a fit that a coordinator runs, whether it is fixed or elected. <see cref="Preparation"/> comes before
/// them and <see cref="Writing"/> after, both outside the network. A coordinator that takes over runs them from the
/// top, and the solver state spares it every finished iteration.
/// </summary>
internal static class Pipeline
{
    public static async Task<Findings> RunAsync(
        FitPlan plan,
        Coordinator coordinator,
        INetwork network,
        SolverState state
    )
    {
        int order = plan.Options.LikelyOrder;
        while (true)
        {
            Survivors survivors = await Survivors.CountAsync(network, coordinator, order);
            var context = SolverContext.On(survivors, plan, coordinator, network, state);
            Findings findings = await (
                plan.Options.Dynamics is null
                    ? FormChoice.RunAsync(context, FitAsync)
                    : new PhysicalStage(context).RunAsync()
            );
            if (!survivors.AreTooNear(order, findings.Model.Powers.Order))
            {
                return findings;
            }

            order = findings.Model.Powers.Order;
        }
    }

    /// <summary>The stages for one form of the model.</summary>
    private static async Task<Findings> FitAsync(SolverContext context) =>
        await ConcludeAsync(await Refining.RunAsync(await Descending.RunAsync(context)));

    /// <summary>The stages after the descents.</summary>
    public static async Task<Findings> ConcludeAsync(Fit fit)
    {
        SolverContext context = fit.Context;
        ScaledModel model = await Scaling.RunAsync(fit);
        Checks checks = await CheckStage.RunAsync(fit);
        Scorecard scores = await Scoring.RunAsync(fit, model);
        if (fit.Loss.WeighsNodes)
        {
            context.SolverState.Note("The nodes' levels of noise differ, so the quiet ones count for more.");
        }

        return new Findings(model, SearchRecord.Of(fit), checks, scores)
        {
            Survivors = context.Survivors,
            Noise = fit.Context.Noise is { } noise ? fit.Context.Form.Equation.InXAndY(noise.Levels) : null,
            Notes = [.. context.SolverState.Notes],
        };
    }
}
