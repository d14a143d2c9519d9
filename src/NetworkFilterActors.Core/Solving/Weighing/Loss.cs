using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>One reason why residuals count unequally. Its formula is among the <see cref="LossFormulas"/>.</summary>
internal interface ILoss
{
    /// <summary>
    /// Whether it is sure to call for a refit, so that the first fit serves only to weigh the samples.
    /// </summary>
    bool ExpectsRefit(SolverContext context, Gaps gaps);

    /// <summary>Looks at a finished fit, and changes the next one if it has reason to.</summary>
    Task ReviseAsync(Revision revision);
}

/// <summary>What the losses have made of a model's residuals so far.</summary>
internal sealed record Loss(Gaps Gaps)
{
    /// <summary>Each builds on those before it.</summary>
    private static readonly ILoss[] All = [new GapLoss(), new OutlierLoss(), new NoiseLoss(), new OwnNoiseLoss()];

    public bool DiscountsOutliers { get; init; }

    /// <summary>Whether outputs that depend on a guessed input count in part.</summary>
    public bool WeighsGaps { get; init; }

    /// <summary>Whether each node counts by its own noise.</summary>
    public bool WeighsNodes { get; init; }

    /// <summary>The residuals of the last fit, if they were examined and it was kept.</summary>
    public Residuals? Examined { get; init; }

    /// <summary>Large residuals were seen, and found not to be outliers.</summary>
    public bool HasDeclined { get; init; }

    public bool ExpectsRefit(SolverContext context) => All.Any(loss => loss.ExpectsRefit(context, Gaps));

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
        var revision = new Revision(context, estimate, helps)
        {
            Loss = this,
            Next = context with { Refit = context.Refit + 1, Noise = null },
        };
        foreach (ILoss loss in estimate.Stop is StopReason.Exact or StopReason.TargetReached ? [] : All)
        {
            await loss.ReviseAsync(revision);
        }

        return revision.IsDue ? (revision.Loss with { Examined = null }, revision.Next) : (revision.Loss, null);
    }
}

/// <summary>One look at a finished fit, which the losses take in turn.</summary>
internal sealed record Revision(SolverContext Context, Estimate Estimate, Func<Weighting, Task<bool>> Helps)
{
    public required Loss Loss { get; set; }

    /// <summary>The context of the refit.</summary>
    public required SolverContext Next { get; set; }

    /// <summary>What a new weighting builds on, and the variance of the noise that it assumes.</summary>
    public (Weighting? Weighting, double Noise) Basis { get; set; }

    public bool IsDue => Next.Weighting != Context.Weighting || Next.Noise is not null;

    public Pass ResidualsThat(Weighs weighs, double usualVariance = 0) =>
        Estimate.OnSamples(
            new ResidualsPass(Estimate.Filter, Basis.Noise, weighs) { UsualVariance = usualVariance },
            Basis.Weighting
        );
}
