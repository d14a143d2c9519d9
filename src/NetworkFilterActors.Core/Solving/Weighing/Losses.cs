using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>An output counts less the more it depends on guessed inputs: <see cref="LossFormulas.ForGaps"/>.</summary>
internal sealed class GapLoss : ILoss
{
    public bool ExpectsRefit(SolverContext context, Gaps gaps) => gaps.AreWorthRefining(context.Options.Order ?? 1);

    public async Task ReviseAsync(Revision revision)
    {
        (SolverContext context, Estimate estimate, _) = revision;
        bool refines = revision.Loss.Gaps.AreWorthRefining(estimate.Objective.Order);
        revision.Basis = await revision.Loss.Gaps.RefineAsync(estimate);
        revision.Loss = revision.Loss with { WeighsGaps = revision.Loss.WeighsGaps || refines };

        // A bias begins from the signals' means, which are over other samples where some are missing.
        bool isBiasOff =
            context.Form.Parts.Have(PartTraits.CentresResiduals)
            && context.Data is { HasGuessedInputs: true } or { HasMissingOutputs: true };
        if (refines || isBiasOff)
        {
            revision.Next = revision.Next with { Weighting = new Weighting(revision.ResidualsThat(Weighs.Gaps)) };
        }
    }
}

/// <summary>
/// A residual far beyond the others counts as one that is not: <see cref="LossFormulas.ForOutlier"/>.
/// </summary>
internal sealed class OutlierLoss : ILoss
{
    public bool ExpectsRefit(SolverContext context, Gaps gaps) => context.Options.Robust == true;

    public async Task ReviseAsync(Revision revision)
    {
        SolverContext context = revision.Context;
        var discounted = new Weighting(revision.ResidualsThat(Weighs.GapsAndOutliers));
        Loss loss = revision.Loss with
        {
            DiscountsOutliers = revision.Loss.DiscountsOutliers || context.Options.Robust == true,
        };
        if (
            loss is { DiscountsOutliers: false, HasDeclined: false }
            && context.Plan is { Options.Robust: null, WhyUnchecked: null }
        )
        {
            Residuals residuals = await Residuals.OfAsync(context.Network, revision.ResidualsThat(Weighs.Nothing));
            bool discounts = residuals.ShowOutliers && await revision.Helps(discounted);
            loss = loss with
            {
                DiscountsOutliers = discounts,
                HasDeclined = residuals.ShowOutliers && !discounts,
                Examined = residuals,
            };
        }

        revision.Loss = loss;
        revision.Next = loss.DiscountsOutliers ? revision.Next with { Weighting = discounted } : revision.Next;
    }
}

/// <summary>
/// With noise in the inputs too, a node's residuals have the variance vy + sum over k of H_k^2 vx_k, and count by
/// <see cref="LossFormulas.ForNoise"/>.
/// </summary>
internal sealed class NoiseLoss : ILoss
{
    /// <summary>Whether the noise is allowed for without a test.</summary>
    public static bool IsInsistedOn(SolverContext context) =>
        CanRun(context)
        && (
            context.Options.Noise == NoisySignals.Both
            || context.Form.Equation.ShiftsNoise
            || context.Data is { InputNoise: KnownNoise.Yes } or { OutputNoise: not KnownNoise.No }
        );

    public bool ExpectsRefit(SolverContext context, Gaps gaps) => IsInsistedOn(context);

    public async Task ReviseAsync(Revision revision)
    {
        bool isInsisted = IsInsistedOn(revision.Context) || revision.Context.Noise is not null;
        if (
            isInsisted
            || (!revision.Loss.WeighsNodes && IsLookedFor(revision.Context, revision.Estimate, revision.Loss.Gaps))
        )
        {
            var estimator = new NoiseEstimator(revision.Next, revision.Estimate, revision.Loss.Gaps.First);
            revision.Next = revision.Next with { Noise = await estimator.EstimateAsync(isInsisted) };
        }
    }

    private static bool CanRun(SolverContext context) =>
        context.Form.CanCondense && context.Options.Method == FitMethod.Newton;

    /// <summary>
    /// Unasked, it belongs to the checks. A plain series is fitted to forecast, which least squares does best.
    /// </summary>
    private static bool IsLookedFor(SolverContext context, Estimate estimate, Gaps gaps) =>
        CanRun(context)
        && context.Plan is { WhyUnchecked: null, Data.InputNoise: KnownNoise.No }
        && context.Plan.Data.Kind is not { IsSeries: true, HasOutsideInputs: false }
        && estimate.Stop == StopReason.Converged
        && gaps.AreLeftOut(estimate.Objective.Order)
        && context.Passes.AffordableBalls(estimate.Objective.Order) is not null;
}
