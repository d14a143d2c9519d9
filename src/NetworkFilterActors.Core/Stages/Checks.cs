using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>
/// What can be said of a finished fit: its outliers, its weights' intervals, and whether its model holds.
/// </summary>
internal sealed record Checks(
    Verdict Verdict,
    WeightInterval[] Intervals,
    Residuals? Discounted,
    string[] Notes,
    string[] Warnings
)
{
    public const string DoubtWarning = "The verdict on the model is 'doubtful', so its weights may be far off.";

    public static Checks Skipped(string reason, int weights) =>
        new(
            new Verdict(VerdictKind.Unknown, reason),
            new WeightInterval[weights],
            Discounted: null,
            Notes: [],
            Warnings: []
        );

    /// <summary>Why the checks do not run, or null if they do.</summary>
    public static string? WhySkipped(FitOptions options, bool isBestEffort) =>
        options switch
        {
            { Checks: { } asked } => asked ? null : "the checks are turned off",
            { TargetNmse: not null } => "--target-nmse skips the checks, unless --checks yes is given",
            _ => isBestEffort ? "best-effort delivery skips the checks, unless --checks yes is given" : null,
        };
}

/// <summary>Runs the checks.</summary>
internal sealed class Checker(SolverContext context, Estimate estimate, Reweighing reweighing)
{
    /// <summary>If the data determines no more than this share of the edges, a good fit says little.</summary>
    private const double LeastDeterminedShare = 0.5;

    private ShiftSpace Space => estimate.Space;

    /// <param name="whySkipped">Null if they are to run.</param>
    /// <param name="outputs">How many outputs were fitted.</param>
    /// <param name="scoring">The model that is written, for the intervals' scale.</param>
    public async Task<Checks> RunAsync(string? whySkipped, double outputs, Scoring scoring)
    {
        FilterModel model = scoring.Model;
        bool needsResiduals = reweighing.Discounts || (whySkipped is null && estimate.Stop != StopReason.Exact);
        Residuals? residuals = needsResiduals ? reweighing.Examined ?? await ExamineAsync() : null;
        Residuals? discounted = reweighing.Discounts ? residuals : null;
        List<string> warnings = [];
        if (discounted is not null && Residuals.DescribeOutliers(discounted.Rows, context.Topology) is { } outliers)
        {
            warnings.Add($"Discounted {outliers}. The NMSEs still count them.");
        }

        Uncertainty uncertainty = Uncertainty.None(whySkipped ?? "");
        var verdict = new Verdict(VerdictKind.Unknown, whySkipped ?? "");
        if (whySkipped is null)
        {
            var allowance = new Allowance(context, estimate);
            bool areOutliersIgnored = context.Options.Robust == false && residuals is { ShowOutliers: true };
            Judgement judgement = await new ModelTest(context, estimate, allowance, reweighing.WeighsGaps).JudgeAsync(
                outputs,
                estimate.Stop == StopReason.Exact ? null : residuals,
                areOutliersIgnored
            );
            verdict = judgement.Named(context.Topology);
            uncertainty = await new UncertaintyEstimator(context, estimate, allowance).EstimateAsync();
        }

        WeightInterval[] intervals = Intervals(uncertainty, model, Math.Abs(scoring.Scale));
        string[] undetermined =
        [
            .. Enumerable
                .Range(0, intervals.Length)
                .Where(edge => intervals[edge].IsDetermined == false)
                .Select(model.NameOf),
        ];

        // After a loss, the report of it counts them.
        if (undetermined.Length > 0 && context.Damage is null)
        {
            warnings.Add(
                $"The data does not determine {Plural.Of(undetermined.Length, "weight")}: "
                    + $"{Plural.FirstFew(undetermined)}."
            );
        }

        if (verdict.Kind == VerdictKind.Holds && undetermined.Length >= (1 - LeastDeterminedShare) * intervals.Length)
        {
            verdict = new Verdict(
                VerdictKind.Unknown,
                "the model fits, but the data leaves most weights open",
                "Give more samples, or inputs that differ more between nodes."
            );
        }

        if (verdict.Kind == VerdictKind.Doubtful)
        {
            warnings.Add(Checks.DoubtWarning);
        }

        string[] notes = uncertainty.Note is { } note && context.Options.Checks != false ? [note] : [];
        return new Checks(verdict, intervals, discounted, notes, [.. warnings]);
    }

    private Task<Residuals> ExamineAsync() =>
        Residuals.OfAsync(context, estimate.OnSamples(new ResidualsPass(estimate.Filter), estimate.Window.Weighting));

    private WeightInterval[] Intervals(Uncertainty uncertainty, FilterModel model, double scale)
    {
        var intervals = new WeightInterval[model.Weights.Count];
        double floor = Space.IsSigned ? double.NegativeInfinity : 0;
        foreach (int p in uncertainty.IsDetermined is null ? [] : Space.Edges)
        {
            int edge = Space.ModelEdge(p);
            double weight = model.Weights[edge];
            bool isDetermined = uncertainty.IsDetermined![p];
            intervals[edge] =
                isDetermined && uncertainty.Margins?[p] / scale is { } margin && double.IsFinite(margin)
                    ? new WeightInterval(
                        true,
                        Math.Max(floor, weight - margin),
                        weight * (1 + uncertainty.Shrinkage) + margin
                    )
                    : new WeightInterval(isDetermined, null, null);
        }

        return intervals;
    }
}
