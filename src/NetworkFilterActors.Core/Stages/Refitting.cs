using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Stages;

/// <summary>Weighs the samples by the last fit, solves again, and tests whether that has changed anything.</summary>
internal sealed class Refitting
{
    /// <summary>
    /// Protects against weights that swing between two states for ever. Only the first half may begin afresh.
    /// </summary>
    private const int MostRefits = 11;

    /// <summary>
    /// Protects against a model and a start that wrong weights of the samples chose: after a move of this share, both
    /// are chosen again.
    /// </summary>
    private const double FarMove = 0.15;

    /// <summary>
    /// Protects against refits that change nothing that a user would see: they end when the weights move less than
    /// this, unless the cost has fallen by half.
    /// </summary>
    private const double SmallMove = 0.02;

    /// <summary>
    /// Protects against a bias, since the levels of noise and the weights close in on each other slowly.
    /// </summary>
    private const double SmallMoveUnderNoise = 0.004;

    /// <summary>
    /// Protects against a cost that slides on for ever under the levels of noise that a poor fit gave.
    /// </summary>
    private const int StepsOfSketch = 40;

    /// <summary>
    /// Protects a series' real peaks: discounting them must lower its validation error by this share.
    /// </summary>
    private const double LeastGainFromDiscounting = 0.01;

    private Fit _fit;

    /// <summary>The last fit that had no model of the noise.</summary>
    private Fit? _bySquares;
    private double _move = 1;

    private Refitting(Fit first) => _fit = first;

    public static async Task<Fit> RunAsync(Fit first)
    {
        var loop = new Refitting(first);
        bool isSettled = false;
        while (!isSettled && loop._fit.Context.Refit < first.Context.Refit + MostRefits)
        {
            isSettled =
                await loop.WeighAsync() is not { } weighed || await loop.TestAsync(await loop.SolveAsync(weighed));
        }

        return loop._fit;
    }

    /// <summary>The last fit under the context and the loss of the next; null if no loss calls for one.</summary>
    private async Task<Fit?> WeighAsync()
    {
        _fit.Context.SolverState.Enter(Stage.Checking, "examining the residuals");
        _bySquares = _fit.Context.Noise is null ? _fit : _bySquares;
        (Loss loss, SolverContext? next) = await _fit.Loss.ReviseAsync(_fit.Context, _fit.Estimate, discounted =>
            DiscountingHelpsAsync(_fit, discounted)
        );
        _fit = next is null ? _fit with { Loss = loss } : _fit;
        return next is null ? null : _fit with { Context = next, Loss = loss };
    }

    private bool BeginsAgain(SolverContext context) =>
        _move > FarMove
        && context.Refit <= MostRefits / 2
        && !context.Samples.IsSeries
        && context.Form.Equation.TakesOnePass;

    /// <summary>It serves only to measure the levels of noise better, so another fit always follows.</summary>
    private bool IsSketch(SolverContext context) => BeginsAgain(context) && context.Noise is not null;

    private async Task<Fit?> SolveAsync(Fit weighed)
    {
        SolverContext context = weighed.Context;
        if (!BeginsAgain(context))
        {
            return await Descending.OnwardAsync(weighed);
        }

        FitOptions brief = context.Options with { MaxIterations = Math.Min(StepsOfSketch, context.Options.StepBudget) };
        SolverContext solving = IsSketch(context) ? context.With(brief) with { IsProvisional = true } : context;
        return await Descending.AfreshAsync(solving, weighed.Loss, weighed.Estimate) with { Context = context };
    }

    /// <summary>Keeps the fit that should stand, and returns whether it is the last.</summary>
    private async Task<bool> TestAsync(Fit? next)
    {
        if (next is null)
        {
            _fit.Context.SolverState.Note(
                "A refit with the samples weighed anew could not be solved, so the fit before it stands."
            );
            return true;
        }

        (bool isSketch, bool hasNoise, Estimate before) = (
            IsSketch(next.Context),
            next.Context.Noise is not null,
            _fit.Estimate
        );

        // A wrong model's misfit can pass for noise. Its refits do not converge, and more would only take time.
        bool isStuck = hasNoise && !isSketch && next.Estimate.Stop == StopReason.MaxIterations;
        _fit = isStuck && !NoiseLoss.IsInsistedOn(next.Context) ? _bySquares ?? next : next;
        _move = isStuck ? 0 : await MoveAsync(before, next.Estimate);
        bool isStill =
            !(_move > (hasNoise ? SmallMoveUnderNoise : SmallMove)) && next.Estimate.Point.Cost > before.Point.Cost / 2;
        return isStuck || (isStill && !isSketch);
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
        Point point = (
            await Descending.StopEarlyAsync(context, objective, $"validate {name}", fit.Choice.EarlySteps!.Value)
        )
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
