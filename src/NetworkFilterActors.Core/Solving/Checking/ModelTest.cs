using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// Tests whether the model holds. If it does, its residual is noise, and neither a free regression on the nearby inputs
/// nor a constant explains more of it than chance allows. That exposes a wrong family and a local minimum alike.
/// </summary>
internal sealed class ModelTest(SolverContext context, Estimate estimate, Allowance allowance, bool weighsGaps)
{
    /// <summary>An exact fit proves something only with this many equations for each unknown.</summary>
    private const double LeastEquationsPerUnknown = 1.5;

    /// <summary>Most, not all, of what the weights can absorb lies among the regressors.</summary>
    private const double AbsorbedShare = 0.7;

    /// <summary>The weights for gaps are drawn, so the weighted noise is not quite even.</summary>
    private const double SlackForGaps = 1.5;

    /// <summary>
    /// A rival's squared residual is higher by fewer noise variances than this, and its weights this far off.
    /// </summary>
    private const double RivalWithin = 10;
    private const double RivalApart = 0.15;

    private const string Regression = "a free regression on nearby inputs";

    private double Slack => weighsGaps ? SlackForGaps : 1;

    private string WiderModels =>
        context.Options.Widen ? "" : " --widen tries directions, inverses, lags and seasons too.";

    private int Order => estimate.Point.Filter.Order;

    /// <param name="outputs">How many outputs were fitted.</param>
    /// <param name="residuals">The nodes' reports; null for an exact fit.</param>
    /// <param name="areOutliersIgnored">The residuals show outliers, and the user keeps them at full weight.</param>
    public async Task<Verdict> JudgeAsync(double outputs, Residuals? residuals, bool areOutliersIgnored)
    {
        if (outputs < LeastEquationsPerUnknown * (estimate.Space.Count + Order))
        {
            return new Verdict(
                VerdictKind.Unknown,
                "there are too few samples to test the model on",
                "Give more samples."
            );
        }

        if (residuals is null)
        {
            return new Verdict(
                VerdictKind.Holds,
                $"it fits {outputs:N0} outputs exactly, with {estimate.Space.Count + Order:N0} unknowns"
            );
        }

        if (areOutliersIgnored)
        {
            return new Verdict(
                VerdictKind.Doubtful,
                $"the residuals show {residuals.DescribeOutliers(context.Topology)}",
                "Try --robust yes."
            );
        }

        var offsets = new Excess(
            [
                .. residuals.Nodes.Select(node =>
                    (node.OffsetEnergy, node.Energy - node.OffsetEnergy, 1.0, (double)node.Count)
                ),
            ],
            absorbed: 0,
            Slack
        );
        Excess? inputs = await RegressAsync();
        bool hasOffsets = offsets.CanTell && offsets.IsSignificant;
        bool hasMisfit = inputs is { CanTell: true, IsSignificant: true };
        if (hasOffsets && !(hasMisfit && inputs!.Explained - inputs.ByChance > offsets.Explained))
        {
            return Doubt(
                offsets,
                "a constant at each node",
                "The outputs seem to have offsets. Try --bias, or --widen."
            ) with
            {
                SeesOffsets = true,
            };
        }

        if (inputs is not { CanTell: true })
        {
            return inputs is null
                ? new Verdict(
                    VerdictKind.Unknown,
                    "testing it would have cost too much beside the fit",
                    "Add --checks yes to test it."
                )
                : new Verdict(
                    VerdictKind.Unknown,
                    "there are too few samples at each node to test the model on",
                    "Give more samples."
                );
        }

        if (hasMisfit)
        {
            return Doubt(inputs, Regression, NextToTry() + WiderModels);
        }

        if (Rival(outputs) is { } rival)
        {
            string evidence = $"the start '{rival.Name}' ended on other weights that fit the data as well";
            return new Verdict(VerdictKind.Unknown, evidence, "Give more samples, or less noisy ones.");
        }

        return new Verdict(VerdictKind.Holds, $"its residual looks like noise: {Shares(inputs, Regression)}");
    }

    private static string Shares(Excess test, string regressors) =>
        $"{regressors} explains {100 * test.Explained:G3}% of the residual, "
        + $"where chance gives {100 * test.ByChance:G3}%";

    private Verdict Doubt(Excess test, string regressors, string advice)
    {
        string[] nodes = [.. test.WorstNodes.Select(context.Topology.Name)];
        string where = Plural.FirstFew([.. nodes.Select(name => $"'{name}'")]);
        return new Verdict(VerdictKind.Doubtful, $"{Shares(test, regressors)}, most of all at {where}", advice)
        {
            Nodes = nodes,
        };
    }

    private async Task<Excess?> RegressAsync()
    {
        bool hasFactors = context.Form.CanCondense;
        if (hasFactors && !context.Passes.Condenses(Order) && !allowance.Covers(context.Passes.FloodWork(Order)))
        {
            return null;
        }

        Weighting? weighting = estimate.Window.Weighting;
        Pass pass = hasFactors
            ? estimate.OnSamples(new MisfitPass(estimate.Filter), weighting) with
            {
                Mode = PassMode.Condensed,
            }
            : estimate.OnSamples(new NearMisfitPass(estimate.Filter), weighting);

        double[][] rows = (await context.Network.RunAsync(pass)).Rows;
        bool usesWholeBalls = (hasFactors || Order == 1) && rows.All(row => row[2] < row[3] / 2);
        double absorbed =
            estimate.Stop == StopReason.Converged && usesWholeBalls ? AbsorbedShare * estimate.Space.Count : 0;
        return new Excess(Array.ConvertAll(rows, row => (row[0], row[1], row[2], row[3])), absorbed, Slack);
    }

    private NamedDescent? Rival(double outputs)
    {
        double[] best = estimate.Space.EdgeWeights(estimate.Point.Weights.Values);
        bool IsRival(Descent end) =>
            end.Stop == StopReason.Converged
            && end.Point.Cost < estimate.Point.Cost * (1 + RivalWithin / outputs)
            && new WeightComparison(estimate.Space.EdgeWeights(end.Point.Weights.Values), best).WeightError
                > RivalApart;
        return estimate.Starts.FirstOrDefault(start => IsRival(start.Descent));
    }

    private string NextToTry() =>
        (estimate.Stop, context.Options) switch
        {
            (_, { Method: FitMethod.Paper }) => "Try --method newton.",
            (StopReason.MaxIterations, _) => "Try a higher --max-iterations.",
            (StopReason.TargetReached, _) => "Try a lower --target-nmse.",
            (_, { L1: > 0 }) => "Try a lower --l1.",
            (StopReason.EarlyStopped, _) =>
                "The weights were stopped early to predict well, so do not read them as strengths. "
                    + "To fit them fully, give --order and --shift with --validation 0.",
            (_, { Order: not null } or { Shift: not null }) =>
                "Try --order auto and --shift auto, or --random-starts 20 against a local minimum.",
            _ => "Try --random-starts 20 against a local minimum.",
        };
}
