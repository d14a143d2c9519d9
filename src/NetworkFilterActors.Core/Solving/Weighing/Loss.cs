using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>
/// The part of a model that says how much each residual counts. After each fit it decides whether the samples should be
/// weighed anew, for gaps or for outliers.
/// </summary>
internal sealed record Loss(Gaps Gaps)
{
    public bool DiscountsOutliers { get; private init; }

    /// <summary>Whether outputs that depend on a guessed input count in part.</summary>
    public bool WeighsGaps { get; private init; }

    /// <summary>The residuals of the last fit, if they were examined and it was kept.</summary>
    public Residuals? Examined { get; private init; }

    /// <summary>Large residuals were seen, and found not to be outliers.</summary>
    private bool HasDeclined { get; init; }

    /// <summary>Whether the first fit serves only to weigh the samples.</summary>
    public bool ExpectsRefit(FitOptions options) => Gaps.AreWorthRefining(options.Order ?? 1) || options.Robust == true;

    /// <summary>The loss after a fit, and the weighting for a refit if one is called for.</summary>
    /// <param name="context">That of the fit.</param>
    /// <param name="estimate">Where it ended.</param>
    /// <param name="helps">Whether discounting is worth it, where the residuals alone cannot tell.</param>
    public async Task<(Loss Loss, Weighting? Next)> ReviseAsync(
        SolverContext context,
        Estimate estimate,
        Func<Weighting, Task<bool>> helps
    )
    {
        if (estimate.Stop is StopReason.Exact or StopReason.TargetReached)
        {
            return (this, null);
        }

        bool refinesGaps = Gaps.AreWorthRefining(estimate.Objective.Order);
        (Weighting? basis, double noise) = await Gaps.RefineAsync(estimate);
        Pass PassOf(Weighs weighs) => estimate.OnSamples(new ResidualsPass(estimate.Filter, noise, weighs), basis);
        var discounted = new Weighting(PassOf(Weighs.GapsAndOutliers));
        Loss revised = this with
        {
            WeighsGaps = WeighsGaps || refinesGaps,
            DiscountsOutliers = DiscountsOutliers || context.Options.Robust == true,
        };
        Residuals? residuals = null;
        if (
            revised is { DiscountsOutliers: false, HasDeclined: false }
            && context.Plan is { Options.Robust: null, WhyUnchecked: null }
        )
        {
            residuals = await Residuals.OfAsync(context, PassOf(Weighs.Nothing));
            bool discounts = residuals.ShowOutliers && await helps(discounted);
            revised = revised with
            {
                DiscountsOutliers = discounts,
                HasDeclined = residuals.ShowOutliers && !discounts,
            };
        }

        if (revised.DiscountsOutliers)
        {
            return (revised, discounted);
        }

        return refinesGaps || HaveGapsPutOffTheBias(context)
            ? (revised, new Weighting(PassOf(Weighs.Gaps)))
            : (revised with { Examined = residuals }, null);
    }

    /// <summary>A bias begins from the signals' means, which are over other samples where some are missing.</summary>
    private static bool HaveGapsPutOffTheBias(SolverContext context) =>
        context.View.IsCentred && context.Plan.Data is { HasGuessedInputs: true } or { HasMissingOutputs: true };
}
