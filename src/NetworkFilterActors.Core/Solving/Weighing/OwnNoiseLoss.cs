using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>
/// Least squares lets the noisiest sensors decide. Where the levels clearly differ, each node counts by the variance of
/// its own residuals: <see cref="LossFormulas.ForNoise"/>. The refit races the starts again under that loss.
/// </summary>
internal sealed class OwnNoiseLoss : ILoss
{
    /// <summary>
    /// Protects against taking a wrong model's misfit for noise: a free regression may explain at most this share of
    /// the residuals beyond chance.
    /// </summary>
    private const double MostMisfit = 0.1;

    /// <summary>Below this NMSE the residuals are rounding.</summary>
    private const double LeastNmse = 1e-12;

    public bool ExpectsRefit(SolverContext context, Gaps gaps) => false;

    public async Task ReviseAsync(Revision revision)
    {
        (SolverContext context, Estimate estimate, _) = revision;
        if (!revision.Loss.WeighsNodes && !(revision.Next.Noise is null && IsLookedFor(context, estimate)))
        {
            return;
        }

        Residuals residuals = revision.Loss.Examined
            ?? await Residuals.OfAsync(context.Network, revision.ResidualsThat(Weighs.Nothing));
        bool weighs =
            revision.Loss.WeighsNodes
            || (residuals.Spread.IsUneven && await IsNoiseAsync(estimate, context.Condenses(estimate.Filter.Order)));
        revision.Loss = revision.Loss with { WeighsNodes = weighs, Examined = residuals };
        if (weighs)
        {
            Weighs others = revision.Loss.DiscountsOutliers ? Weighs.GapsAndOutliers : Weighs.Gaps;
            var weighting = new Weighting(revision.ResidualsThat(others, residuals.Spread.Usual))
            {
                EnergyBefore = estimate.Window.Weighting?.EnergyBefore ?? estimate.Window.InputEnergy,
            };
            revision.Next = revision.Next with { Weighting = weighting };
        }
    }

    /// <summary>
    /// It belongs to the checks. A plain series is fitted to forecast, which least squares does best.
    /// </summary>
    private static bool IsLookedFor(SolverContext context, Estimate estimate) =>
        context.Plan
            is { WhyUnchecked: null, Options: { NodeNoise: NodeNoiseMode.Auto, Method: FitMethod.Newton, L1: 0 } }
        && context.Plan.Data.Kind is not { IsSeries: true, HasOutsideInputs: false }
        && context.Form.Equation.TakesOnePass
        && estimate is { Stop: StopReason.Converged or StopReason.MaxIterations, Point.Nmse: > LeastNmse };

    private static async Task<bool> IsNoiseAsync(Estimate estimate, bool isCondensed)
    {
        Pass pass = isCondensed
            ? estimate.Window.Ask(new MisfitPass(estimate.Filter), estimate.Shift).AsAudit()
            : estimate.OnSamples(new NearMisfitPass(estimate.Filter), estimate.Window.Weighting);
        var sums = MisfitSums.Of((await estimate.Objective.Network.RunAsync(pass)).Sums);
        return sums.Excess(absorbed: 0, slack: 1) < MostMisfit * sums.Energy;
    }
}
