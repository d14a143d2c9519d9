using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Newton;
using NetworkFilterActors.Solving.Selection;
using NetworkFilterActors.Solving.Starts;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Stages;

/// <summary>Where the descents of one form have ended.</summary>
/// <param name="Context">That of the last refit.</param>
/// <param name="Estimate">Its starts.</param>
/// <param name="Choice">The family and order, as validation chose them.</param>
/// <param name="Loss">How the residuals count.</param>
internal sealed record Fit(SolverContext Context, Estimate Estimate, ModelChoice Choice, Loss Loss);

/// <summary>
/// The stage that chooses the family and the order, finds starts and descends from them.
/// <see cref="Refitting"/> follows.
/// </summary>
internal static class Descending
{
    public static async Task<Fit> RunAsync(SolverContext context)
    {
        var loss = new Loss(await Gaps.CountAsync(context));
        context = context with { Weighting = loss.Gaps.First };
        Fit first = await AfreshAsync(context with { IsProvisional = loss.ExpectsRefit(context) }, loss, earlier: null);
        return await Refitting.RunAsync(first with { Context = context });
    }

    /// <summary>
    /// Goes on from a fit under another equation of the same model. Null if that cannot be evaluated there.
    /// </summary>
    public static Task<Fit?> CarryOverAsync(Fit fit, SolverContext other) =>
        SwitchAsync(fit, other, fit.Estimate.Objective.Order, fit.Estimate.Best.Name, objective =>
            objective.UnknownsAt(fit.Estimate.Point)
        );

    /// <summary>Likewise, but from unit weights, and at the lowest order unless one is given.</summary>
    public static Task<Fit?> FromUnitWeightsAsync(Fit fit, SolverContext other) =>
        SwitchAsync(fit, other, other.Options.Order ?? 1, "unit", objective => objective.Unknowns.Unit());

    private static async Task<Fit?> SwitchAsync(
        Fit fit,
        SolverContext other,
        int order,
        string name,
        Func<Objective, EdgeVector> start
    )
    {
        other = other with { Refit = fit.Context.Refit + 1 };
        other.SolverState.Enter(Stage.Descending, "fitting again");
        var objective = Objective.Of(other, fit.Estimate.Unknowns, order, await WholeWindowAsync(other));
        if (
            await objective.EnterAsync(start(objective)) is not { } first
            || await DescendAsync(objective, name, first.Weights) is not { } estimate
        )
        {
            return null;
        }

        var loss = new Loss(await Gaps.CountAsync(other));
        return await Refitting.RunAsync(new Fit(other, estimate, fit.Choice with { Order = order }, loss));
    }

    /// <summary>One descent to its end; null if the cost cannot be evaluated where it begins.</summary>
    private static async Task<Estimate?> DescendAsync(Objective objective, string name, EdgeVector weights)
    {
        var descent = new NewtonDescent(objective, name);
        return await descent.TryBeginAsync(weights) ? new(objective, [new(name, await descent.AdvanceAsync())]) : null;
    }

    /// <summary>From the beginning. An earlier fit's weights are one more start.</summary>
    public static async Task<Fit> AfreshAsync(SolverContext context, Loss loss, Estimate? earlier)
    {
        SampleWindow window = await WholeWindowAsync(context);
        context.SolverState.Enter(Stage.Choosing, "choosing the model");
        if (await new ModelGuess(context, window).FitAsync() is { } guessed)
        {
            context.SolverState.Note("A regression showed the model, and the fit bore it out, so no other was tried.");
            return new Fit(context, guessed, new ModelChoice(guessed.Unknowns.Family, guessed.Objective.Order), loss);
        }

        ModelChoice choice = await ModelChoice.MakeAsync(context);

        context.SolverState.Enter(Stage.Descending, "fitting");
        var objective = Objective.Of(context, context.Unknowns(choice.Family), choice.Order, window);
        var floor = new NoiseFloor(context, objective);
        IReadOnlyList<NamedDescent> starts = await PrescribedAsync(context, objective, choice)
            ?? await new StartRace(objective, new StartMaker(context, objective), floor).RunAsync(
                Favourite(context, choice, earlier)
            );
        return new Fit(context, new Estimate(objective, starts), choice, loss);
    }

    /// <summary>The same model, from where the fit before ended. Null if it cannot be evaluated there.</summary>
    public static async Task<Fit?> OnwardAsync(Fit earlier)
    {
        (SolverContext context, Estimate from) = (earlier.Context, earlier.Estimate);
        context.SolverState.Enter(Stage.Descending, "fitting again");
        var objective = Objective.Of(context, from.Unknowns, from.Objective.Order, await WholeWindowAsync(context));
        Estimate? estimate = await PrescribedAsync(context, objective, earlier.Choice) is { } starts
            ? new Estimate(objective, starts)
            : await DescendAsync(objective, from.Best.Name, objective.UnknownsAt(from.Point));
        return estimate is null ? null : earlier with { Estimate = estimate with { Race = from.Race ?? from } };
    }

    /// <summary>Where validation, an earlier fit or the fit before a loss ended, if there was one.</summary>
    private static Start? Favourite(SolverContext context, ModelChoice choice, Estimate? earlier)
    {
        EdgeVector? known = choice.Validated?.Weights
            ?? (earlier?.Unknowns.Family == choice.Family ? earlier.Point.Weights : default(EdgeVector?));
        if (known is { } weights)
        {
            return new Start("validated", weights) { IsInformed = true };
        }

        return choice.Validated is null && context.Survivors.BestBefore(context.SolverState) is { } reached
            ? new Start("before the loss", reached.Weights) { IsInformed = true }
            : null;
    }

    /// <summary>The paper's method and early stopping have starts of their own. Null otherwise.</summary>
    private static async Task<IReadOnlyList<NamedDescent>?> PrescribedAsync(
        SolverContext context,
        Objective objective,
        ModelChoice choice
    )
    {
        if (context.Options.Method == FitMethod.Paper)
        {
            return await new PaperMethod(context, objective).RunAsync();
        }

        string name = context.HasGivenWeights ? "given" : "unit";
        return choice.EarlySteps is { } steps ? [await StopEarlyAsync(context, objective, name, steps)] : null;
    }

    /// <summary>Repeats the validated descent on other samples, for the number of steps that validated best.</summary>
    public static async Task<NamedDescent> StopEarlyAsync(
        SolverContext context,
        Objective objective,
        string name,
        int steps
    )
    {
        var descent = new NewtonDescent(objective, name, preconditioned: false) { Budget = steps };
        await descent.BeginAsync(context.PriorWeights(objective.Unknowns));
        Descent end = await descent.AdvanceAsync();
        bool wasCutShort = end.Stop == StopReason.MaxIterations && steps < context.Options.StepBudget;
        return new NamedDescent(name, wasCutShort ? end.Stopped(StopReason.EarlyStopped) : end);
    }

    public static async Task<SampleWindow> WholeWindowAsync(SolverContext context)
    {
        SampleWindow window = await context.WindowAsync(0, context.Samples.FitCount);
        return window.Energy > 0
            ? window
            : throw new InputException(
                "No output is left to fit: each is missing or zero, or its node's input is missing."
            );
    }
}
