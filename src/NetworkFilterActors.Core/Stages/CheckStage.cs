using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Stages;

/// <summary>What can be said of a finished fit.</summary>
/// <param name="Judgement">Whether its model holds.</param>
/// <param name="Uncertainty">How well the data pins its weights down.</param>
/// <param name="Discounted">Each node's <see cref="NodeResiduals"/>, if outliers were discounted.</param>
internal sealed record Checks(Judgement Judgement, Uncertainty Uncertainty, NodeRows? Discounted);

/// <summary>The stage that finds a fit's outliers, tests its model and measures its weights' uncertainty.</summary>
internal static class CheckStage
{
    /// <summary>
    /// Protects against calling a model true that only the few determined edges bear out: at most this share may be
    /// open.
    /// </summary>
    private const double MostOpenShare = 0.5;

    /// <summary>Why the checks do not run, or null if they do.</summary>
    public static string? WhySkipped(FitOptions options, bool isBestEffort) =>
        options switch
        {
            { Checks: { } asked } => asked ? null : "the checks are turned off",
            { TargetNmse: not null } => "--target-nmse skips the checks, unless --checks yes is given",
            _ => isBestEffort ? "best-effort delivery skips the checks, unless --checks yes is given" : null,
        };

    public static async Task<Checks> RunAsync(Fit fit)
    {
        (SolverContext context, Estimate estimate, _, Loss loss) = fit;
        context.SolverState.Enter(Stage.Checking, "checking the model");
        string? whySkipped = context.Plan.WhyUnchecked;
        bool isExact = estimate.Stop == StopReason.Exact;
        Residuals? residuals =
            loss.DiscountsOutliers || (whySkipped is null && !isExact) ? await ResidualsAsync(fit) : null;
        NodeRows? discounted = loss.DiscountsOutliers ? residuals!.Rows : null;
        if (whySkipped is not null)
        {
            return new Checks(Judgement.Unknown(whySkipped), Uncertainty.None(whySkipped), discounted);
        }

        var allowance = new Allowance(context, estimate);
        bool areOutliersIgnored = context.Options.Robust == false && residuals is { ShowOutliers: true };
        Judgement judgement = await new ModelTest(context, estimate, allowance, loss.WeighsGaps).JudgeAsync(
            loss.Gaps.Outputs,
            isExact ? null : residuals,
            areOutliersIgnored
        );
        Uncertainty uncertainty = await new UncertaintyEstimator(context, estimate, allowance).EstimateAsync();
        if (uncertainty.ExpectedError is { } error && !isExact)
        {
            uncertainty = uncertainty with
            {
                ExpectedError = Rival.ErrorAmong(
                    await Rival.AllAsync(estimate.Race ?? estimate, loss.Gaps.Outputs),
                    error
                ),
            };
        }

        if (judgement.Verdict.Kind == VerdictKind.Holds && AreMostOpen(uncertainty, estimate))
        {
            judgement = Judgement.Unknown(
                "the model fits, but the data leaves most weights open",
                "Give more samples, or inputs that differ more between nodes."
            );
        }

        return new Checks(judgement, uncertainty, discounted);
    }

    /// <summary>
    /// The test of the model alone. It runs without the checks too, since a choice between two fits rests on it.
    /// </summary>
    public static async Task<bool> IsDoubtfulAsync(Fit fit)
    {
        var test = new ModelTest(
            fit.Context,
            fit.Estimate,
            new Allowance(fit.Context, fit.Estimate),
            fit.Loss.WeighsGaps
        );
        return (await test.JudgeAsync(fit.Loss.Gaps.Outputs, await ResidualsAsync(fit), areOutliersIgnored: false))
                .Verdict
                .Kind == VerdictKind.Doubtful;
    }

    private static async Task<Residuals> ResidualsAsync(Fit fit) =>
        fit.Loss.Examined
        ?? await Residuals.OfAsync(
            fit.Context.Network,
            fit.Estimate.OnSamples(new ResidualsPass(fit.Estimate.Filter), fit.Estimate.Window.Weighting)
        );

    private static bool AreMostOpen(Uncertainty uncertainty, Estimate estimate) =>
        uncertainty.IsDetermined is { } isDetermined
        && estimate.Space.Edges.Count(p => !isDetermined[p]) >= MostOpenShare * estimate.Space.EdgeCount;
}
