using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>
/// The part of a model that says how much each residual counts. After each fit it decides whether the samples should be
/// weighed anew, for gaps, outliers or noise in the inputs.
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
    public bool ExpectsRefit(SolverContext context) =>
        Gaps.AreWorthRefining(context.Options.Order ?? 1) || context.Options.Robust == true || InsistsOnNoise(context);

    /// <summary>The loss after a fit, and the context of a refit if one is called for.</summary>
    /// <param name="context">That of the fit.</param>
    /// <param name="estimate">Where it ended.</param>
    /// <param name="helps">Whether discounting is worth it, where the residuals alone cannot tell.</param>
    public async Task<(Loss Loss, SolverContext? Next)> ReviseAsync(
        SolverContext context,
        Estimate estimate,
        Func<Weighting, Task<bool>> helps
    )
    {
        if (estimate.Stop is StopReason.Exact or StopReason.TargetReached)
        {
            return (this, null);
        }

        (Loss revised, Weighting? weighting) = await ReweighAsync(context, estimate, helps);
        SolverContext next = context with { Refit = context.Refit + 1, Weighting = weighting ?? context.Weighting };
        bool isInsisted = InsistsOnNoise(context) || context.Noise is not null;
        NoiseModel? noise =
            isInsisted || LooksForNoise(context, estimate)
                ? await new NoiseEstimator(next, estimate, Gaps.First).EstimateAsync(isInsisted)
                : null;
        return weighting is null && noise is null
            ? (revised, null)
            : (revised with { Examined = null }, next with { Noise = noise });
    }

    /// <summary>Whether the noise is allowed for without a test.</summary>
    public static bool InsistsOnNoise(SolverContext context) =>
        NoiseEstimator.CanRun(context)
        && (
            context.Options.Noise == NoisySignals.Both
            || context.Form.Equation.ShiftsNoise
            || context.Data is { InputNoise: KnownNoise.Yes } or { OutputNoise: not KnownNoise.No }
        );

    /// <summary>
    /// Unasked, it belongs to the checks. A plain series is fitted to forecast, which least squares does best.
    /// </summary>
    private bool LooksForNoise(SolverContext context, Estimate estimate) =>
        NoiseEstimator.CanRun(context)
        && context.Plan is { WhyUnchecked: null, Data.InputNoise: KnownNoise.No }
        && (!context.Samples.IsSeries || context.Data.Kind.HasOutsideInputs)
        && estimate.Stop == StopReason.Converged
        && Gaps.AreLeftOut(estimate.Objective.Order)
        && context.Passes.AffordableBalls(estimate.Objective.Order) is not null;

    /// <summary>The weighting for gaps and outliers, or null if the present one serves.</summary>
    private async Task<(Loss Loss, Weighting? Next)> ReweighAsync(
        SolverContext context,
        Estimate estimate,
        Func<Weighting, Task<bool>> helps
    )
    {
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
        context.Form.Parts.Have(PartTraits.CentresResiduals)
        && context.Data is { HasGuessedInputs: true } or { HasMissingOutputs: true };
}
