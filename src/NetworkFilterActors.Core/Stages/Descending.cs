using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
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
/// The stage that chooses the family and the order, finds starts and descends from them. It then weighs the samples
/// anew and fits again, for as long as that changes anything.
/// </summary>
internal static class Descending
{
    /// <summary>
    /// Protects against weights that swing between two states for ever. Only the first half may begin afresh.
    /// </summary>
    private const int MostRefits = 11;

    /// <summary>
    /// After weights have moved by more than this share, the earlier choice of model and of starts is not trusted.
    /// </summary>
    private const double FarMove = 0.15;

    /// <summary>
    /// Protects against refits that change nothing that a user would see: they end when the weights move less than
    /// this, unless the cost has fallen by half.
    /// </summary>
    private const double SmallMove = 0.02;

    /// <summary>
    /// The levels of noise and the weights close in on each other slowly, and what is left of that is a bias.
    /// </summary>
    private const double SmallMoveUnderNoise = 0.004;

    /// <summary>
    /// Protects a series' real peaks: discounting them must lower its validation error by this share.
    /// </summary>
    private const double LeastGainFromDiscounting = 0.01;

    public static async Task<Fit> RunAsync(SolverContext context)
    {
        var loss = new Loss(await Gaps.CountAsync(context));
        context = context with { Weighting = loss.Gaps.First };
        Fit first = await AfreshAsync(context with { IsProvisional = loss.ExpectsRefit(context) }, loss, earlier: null);
        return await RefitAsync(first with { Context = context });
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
        if (await objective.EnterAsync(start(objective)) is not { } first)
        {
            return null;
        }

        var descent = new NewtonDescent(other, objective, name);
        await descent.BeginAsync(first.Weights);
        await descent.AdvanceAsync();
        return await RefitAsync(
            new Fit(
                other,
                new Estimate(objective, [descent.Named]),
                fit.Choice with
                {
                    Order = order,
                },
                new Loss(await Gaps.CountAsync(other))
            )
        );
    }

    private static async Task<Fit> RefitAsync(Fit fit)
    {
        double move = 1;
        Fit? bySquares = null;
        int last = fit.Context.Refit + MostRefits;
        while (fit.Context.Refit < last)
        {
            fit.Context.SolverState.Enter(Stage.Checking, "examining the residuals");
            Fit earlier = fit;
            bySquares = fit.Context.Noise is null ? fit : bySquares;
            (Loss loss, SolverContext? context) = await fit.Loss.ReviseAsync(fit.Context, fit.Estimate, discounted =>
                DiscountingHelpsAsync(earlier, discounted)
            );
            if (context is null)
            {
                return fit with { Loss = loss };
            }

            bool beginsAgain =
                move > FarMove
                && context.Refit <= MostRefits / 2
                && !context.Samples.IsSeries
                && context.Form.Equation.TakesOnePass;
            if (beginsAgain && context.Noise is not null)
            {
                fit = await SketchAsync(context, loss, earlier.Estimate);
                move = await MoveAsync(earlier.Estimate, fit.Estimate);
                continue;
            }

            Fit? next = beginsAgain
                ? await AfreshAsync(context, loss, earlier.Estimate)
                : await OnwardAsync(earlier with { Context = context, Loss = loss });
            if (next is null)
            {
                context.SolverState.Note(
                    "A refit with the samples weighed anew could not be solved, so the fit before it stands."
                );
                return earlier;
            }

            fit = next;
            if (context.Noise is not null && fit.Estimate.Stop == StopReason.MaxIterations)
            {
                // A wrong model's misfit can pass for noise. Its refits do not converge, and more of them would only
                // take time.
                return Loss.InsistsOnNoise(context) ? fit : bySquares ?? fit;
            }

            move = await MoveAsync(earlier.Estimate, fit.Estimate);
            if (
                !(move > (context.Noise is null ? SmallMove : SmallMoveUnderNoise))
                && fit.Estimate.Point.Cost > earlier.Estimate.Point.Cost / 2
            )
            {
                break;
            }
        }

        return fit;
    }

    /// <summary>From the beginning. An earlier fit's weights are one more start.</summary>
    private static async Task<Fit> AfreshAsync(SolverContext context, Loss loss, Estimate? earlier)
    {
        SampleWindow window = await WholeWindowAsync(context);
        context.SolverState.Enter(Stage.Choosing, "choosing the model");
        ModelChoice choice = await ModelChoice.MakeAsync(context);

        context.SolverState.Enter(Stage.Descending, "fitting");
        var objective = Objective.Of(context, context.Unknowns(choice.Family), choice.Order, window);
        IReadOnlyList<NamedDescent> starts = await PrescribedAsync(context, objective, choice)
            ?? await new StartRace(context, objective).RunAsync(Favourite(context, choice, earlier));
        return new Fit(context, new Estimate(objective, starts), choice, loss);
    }

    /// <summary>
    /// A short fit from the beginning, under levels of noise that a poor fit gave. It serves to measure them better.
    /// Under wrong levels the cost can slide on for ever, so another fit always follows.
    /// </summary>
    private static async Task<Fit> SketchAsync(SolverContext context, Loss loss, Estimate earlier)
    {
        const int MostSteps = 40;
        FitOptions brief = context.Options with { MaxIterations = Math.Min(MostSteps, context.Options.StepBudget) };
        return await AfreshAsync(context.With(brief) with { IsProvisional = true }, loss, earlier) with
        {
            Context = context,
        };
    }

    /// <summary>The same model, from where the fit before ended. Null if it cannot be evaluated there.</summary>
    private static async Task<Fit?> OnwardAsync(Fit earlier)
    {
        (SolverContext context, Estimate from) = (earlier.Context, earlier.Estimate);
        context.SolverState.Enter(Stage.Descending, "fitting again");
        var objective = Objective.Of(context, from.Unknowns, from.Objective.Order, await WholeWindowAsync(context));
        if (await PrescribedAsync(context, objective, earlier.Choice) is { } starts)
        {
            return earlier with { Estimate = new Estimate(objective, starts) };
        }

        var descent = new NewtonDescent(context, objective, from.Best.Name);
        if (!await descent.TryBeginAsync(objective.UnknownsAt(from.Point)))
        {
            return null;
        }

        await descent.AdvanceAsync();
        return earlier with { Estimate = new Estimate(objective, [descent.Named]) };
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
    private static async Task<NamedDescent> StopEarlyAsync(
        SolverContext context,
        Objective objective,
        string name,
        int steps
    )
    {
        var descent = new NewtonDescent(context, objective, name, preconditioned: false) { Budget = steps };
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

    /// <summary>How far the weights have moved, as a share of their size; 1 if the model is another.</summary>
    private static async Task<double> MoveAsync(Estimate from, Estimate to) =>
        from.Unknowns == to.Unknowns && from.Objective.Order == to.Objective.Order
            ? await to.Unknowns.DistanceAsync(from.Point.Weights, to.Point.Weights)
            : 1;

    /// <summary>A peak in an epidemic is no outlier, so on a series the plain error on the last tail decides.</summary>
    private static async Task<bool> DiscountingHelpsAsync(Fit fit, Weighting discounted)
    {
        if (!fit.Context.Samples.IsSeries)
        {
            return true;
        }

        bool helps =
            fit.Choice.EarlySteps is not null
            && await TailErrorAsync(fit, "plain", fit.Context.Weighting) * (1 - LeastGainFromDiscounting)
                > await TailErrorAsync(fit, "robust", discounted);
        if (!helps)
        {
            fit.Context.SolverState.Note(
                "Some residuals are far larger than the rest. Validation did not show them to be outliers, "
                    + "so they count in full; --robust yes discounts them."
            );
        }

        return helps;
    }

    private static async Task<double> TailErrorAsync(Fit fit, string name, Weighting? weighting)
    {
        (SolverContext context, Unknowns unknowns) = (fit.Context, fit.Estimate.Unknowns);
        SampleWindow window = await context.WindowAsync(
            0,
            context.Samples.FoldTrainingCounts.First(),
            validation: 0,
            weighting
        );
        var objective = Objective.Of(context, unknowns, fit.Estimate.Objective.Order, window);
        Point point = (await StopEarlyAsync(context, objective, $"validate {name}", fit.Choice.EarlySteps!.Value))
            .Descent
            .Point;
        SampleWindow tail = window with
        {
            First = window.Count,
            Count = context.Samples.ValidationCount,
            Weighting = context.Weighting,
            StaysOnSamples = true,
        };
        return (
            await context.Network.RunAsync(tail.Ask(new CostPass(point.Filter), unknowns.Spread(point.Weights)))
        ).Sums[0];
    }
}
