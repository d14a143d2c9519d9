using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// Tests whether the model holds. If it does, its residual is noise, and neither a free regression on the nearby inputs
/// nor a constant explains more of it than chance allows. That exposes a wrong family and a local minimum alike.
/// </summary>
internal sealed class ModelTest(SolverContext context, Estimate estimate, Allowance allowance, bool weighsGaps)
{
    /// <summary>An exact fit proves something only with this many equations for each unknown.</summary>
    private const double LeastEquationsPerUnknown = 1.5;

    /// <summary>
    /// The weights for gaps are drawn, and noise in the inputs is shared by neighbours, so such noise is not quite even
    /// or independent.
    /// </summary>
    private const double SlackForGaps = 1.5;

    /// <summary>
    /// A rival's squared residual is higher by fewer noise variances than this, and its weights this far off.
    /// </summary>
    private const double RivalWithin = 10;
    private const double RivalApart = 0.15;

    /// <summary>The regression tests a model only if it has this many times the model's unknowns.</summary>
    private const double LeastRegressorsPerUnknown = 1.1;

    /// <summary>
    /// The pace of fewer steps, or of an elected leader's unpreconditioned ones, says little of what more would do.
    /// </summary>
    private const int LeastStepsForPace = 100;

    private const string Regression = "a free regression on nearby inputs";

    private double Slack => weighsGaps || estimate.Window.Noise is not null ? SlackForGaps : 1;

    private Advice Advice => new(context.Plan);

    private double FittedNodes => context.Size.Nodes * context.Survivors.Share;

    private int Order => estimate.Point.Filter.Order;

    /// <summary>
    /// A directed model of order 1 is the free regression on one hop, so its test looks a hop further.
    /// </summary>
    private int Hops =>
        Order == 1 && estimate.Unknowns.Family == ShiftFamily.Directed && context.Form.CanCondense ? 2 : Order;

    /// <param name="outputs">How many outputs were fitted.</param>
    /// <param name="residuals">The nodes' reports; null for an exact fit.</param>
    /// <param name="areOutliersIgnored">The residuals show outliers, and the user keeps them at full weight.</param>
    public async Task<Judgement> JudgeAsync(double outputs, Residuals? residuals, bool areOutliersIgnored)
    {
        int unknowns = estimate.Unknowns.Count + Order;
        if (outputs < LeastEquationsPerUnknown * unknowns)
        {
            return Judgement.Unknown("there are too few samples to test the model on", "Give more samples.");
        }

        if (residuals is null)
        {
            return Holds($"it fits {outputs:N0} outputs exactly, with {unknowns:N0} unknowns");
        }

        if (areOutliersIgnored)
        {
            return new Judgement(new Verdict(VerdictKind.Doubtful, "the residuals show", "Try --robust yes."))
            {
                Outliers = residuals.Rows,
            };
        }

        TimeTest time = await TimeTest.RunAsync(estimate, context.Size, context.Samples.IsSeries, Advice);
        Judgement judgement = time.OutOfStep ?? await WeighAsync(outputs, residuals, time);
        return judgement with { Histories = time.Histories };
    }

    private async Task<Judgement> WeighAsync(double outputs, Residuals residuals, TimeTest time)
    {
        var offsets = new Excess(residuals.Offsets, absorbed: 0, Slack);
        (Excess? inputs, NodeRows? misfits) = await RegressAsync();
        bool hasOffsets = offsets.CanTell(FittedNodes) && offsets.IsSignificant;
        bool hasMisfit = inputs is not null && inputs.CanTell(FittedNodes) && inputs.IsSignificant;
        if (hasOffsets && !(hasMisfit && inputs!.Explained - inputs.ByChance > offsets.Explained))
        {
            Judgement doubt = Doubt(Shares(offsets, "a constant at each node"), residuals.Rows, Advice.ForOffsets);
            return doubt with { Verdict = doubt.Verdict with { SeesOffsets = true } };
        }

        if (time.LateTerms(rival: hasMisfit ? inputs!.Explained : 0) is { } late)
        {
            return late;
        }

        Judgement? inTime = time.Change ?? time.Memory;
        if (estimate.Stop == StopReason.MaxIterations && (hasMisfit ? CouldRemove(inputs!) : inTime is not null))
        {
            return Judgement.Unknown(
                "the fit had not converged, so its residual says nothing of the model",
                context.Options.Method == FitMethod.Paper ? "Try --method newton." : "Try a higher --max-iterations."
            );
        }

        if (hasMisfit)
        {
            return Doubt(Shares(inputs!, Regression), misfits!, Advice.ForMisfit(estimate.Stop)) with
            {
                Misfit = inputs!.Explained - inputs.ByChance,
            };
        }

        if ((inTime ?? Untested(inputs)) is { } judgement)
        {
            return judgement;
        }

        if (await RivalAsync(outputs) is { } rival)
        {
            string evidence = $"the start '{rival.Name}' ended on other weights that fit the data as well";
            return Judgement.Unknown(evidence, "Give more samples, or less noisy ones.");
        }

        return Holds($"its residual looks like noise: {Shares(inputs!, Regression)}") with
        {
            Misfits = Slack == 1 ? misfits : null,
        };
    }

    /// <summary>Why a residual without a pattern proves nothing, or null.</summary>
    private Judgement? Untested(Excess? inputs) =>
        inputs switch
        {
            null => Judgement.Unknown(
                "testing it would have cost too much beside the fit",
                "Add --checks yes to test it."
            ),
            _ when !inputs.CanTell(FittedNodes) => Judgement.Unknown(
                "there are too few samples at each node to test the model on",
                "Give more samples."
            ),
            _ when estimate.Point.Nmse is > Judgement.Unexplained or double.NaN => Judgement.Unknown(
                "the model explains next to nothing of the outputs",
                "Check that the signals belong together, and that no sensor drowns the others."
            ),
            _ when estimate.Unknowns.Family == ShiftFamily.Directed
                    && inputs.Regressors < LeastRegressorsPerUnknown * estimate.Unknowns.Count => Judgement.Unknown(
                "the model is as free as the regression that would test it",
                "Judge it on rows that it has not seen, with --holdout."
            ),
            _ => null,
        };

    private static Judgement Holds(string evidence) => new(new Verdict(VerdictKind.Holds, evidence));

    private static string Shares(Excess test, string regressors) =>
        $"{regressors} explains {100 * test.Explained:G3}% of the residual, "
        + $"where chance gives {100 * test.ByChance:G3}%";

    /// <summary>
    /// Whether more steps might remove a misfit. A wrong model often crawls on for ever, so the answer is no where as
    /// many steps again, at the pace of the last quarter, would not.
    /// </summary>
    private bool CouldRemove(Excess misfit)
    {
        double[] costs = estimate.Best.Descent.Costs;
        return costs.Length < LeastStepsForPace
            || !estimate.Unknowns.IsHeld
            || 4 * (costs[costs.Length * 3 / 4] / costs[^1] - 1) > misfit.Explained - misfit.ByChance;
    }

    private Judgement Doubt(string evidence, NodeRows misfits, string advice) =>
        new(new Verdict(VerdictKind.Doubtful, evidence, advice)) { Misfits = misfits, Slack = Slack };

    /// <summary>Nulls if it would cost too much.</summary>
    private async Task<(Excess? Test, NodeRows? Rows)> RegressAsync()
    {
        bool hasFactors = context.Form.CanCondense;
        if (hasFactors && !context.Condenses(Hops) && !allowance.Covers(context.Passes.FloodWork(Hops)))
        {
            return default;
        }

        Pass pass = hasFactors
            ? estimate
                .Window.Ask(
                    new MisfitPass(Hops == Order ? estimate.Filter : estimate.Filter.InPowers(Hops)),
                    estimate.Shift
                )
                .AsAudit() with
            {
                Mode = PassMode.Condensed,
            }
            : estimate.OnSamples(new NearMisfitPass(estimate.Filter), estimate.Window.Weighting);
        PassResult result = await context.Network.RunAsync(pass);
        var sums = MisfitSums.Of(result.Sums);
        bool usesWholeBalls = (hasFactors || Order == 1) && sums.RoomyNodes == context.Size.Nodes;
        double absorbed =
            estimate.Stop == StopReason.Converged && usesWholeBalls
                ? MisfitSums.AbsorbedShare * estimate.Unknowns.Count
                : 0;
        return (new Excess(sums, absorbed, Slack), result.Rows);
    }

    private async Task<NamedDescent?> RivalAsync(double outputs)
    {
        bool FitsAsWell(Descent end) =>
            end.Stop == StopReason.Converged && end.Point.Cost < estimate.Point.Cost * (1 + RivalWithin / outputs);
        foreach (
            NamedDescent start in estimate.Starts.Where(start =>
                start.Name != estimate.Best.Name && FitsAsWell(start.Descent)
            )
        )
        {
            if (await estimate.Unknowns.DistanceAsync(start.Descent.Point.Weights, estimate.Point.Weights) > RivalApart)
            {
                return start;
            }
        }

        return null;
    }
}
