using NetworkFilterActors.Graphs;
using NetworkFilterActors.Methods;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Trust;

namespace NetworkFilterActors.Fitting;

/// <summary>One whole fit: fit the samples, weigh them anew while that helps, then check and score the model.</summary>
/// <param name="context">What the solver's parts share.</param>
/// <param name="plan">How the samples are divided.</param>
/// <param name="data">What is known of the data, apart from its values.</param>
/// <param name="whyUnchecked">Why the checks are skipped, or null.</param>
internal sealed class Solver(SolverContext context, SamplePlan plan, DataFacts data, string? whyUnchecked)
{
    private const int MostRounds = 12;

    /// <summary>
    /// After weights have moved by more than this share, the choice of model and the starts are made again.
    /// </summary>
    private const double FarMove = 0.15;

    /// <summary>The rounds end when the weights move less than this, unless the cost has fallen by half.</summary>
    private const double SmallMove = 0.02;

    private readonly RoundFitter _fitter = new(context, plan);
    private readonly GapWeights? _gaps = data.HasGuessedInputs ? new GapWeights(context, plan) : null;

    public async Task<FitResult> RunAsync()
    {
        context.Weighting = _gaps is null ? null : await _gaps.FirstAsync();
        bool looksForOutliers = context.Options.Robust is null && whyUnchecked is null;
        var reweighing = new Reweighing(context, _gaps, looksForOutliers, _fitter.DiscountingHelpsAsync)
        {
            CorrectsBias = context.View.IsCentred && (data.HasGuessedInputs || data.HasMissingOutputs),
        };
        Estimate estimate = await FitInRoundsAsync(reweighing);

        var written = new WrittenModel(context, data);
        await written.ReadLevelsAsync(estimate);
        var scoring = new Scoring(context, estimate);
        FilterModel model = written.Complete(scoring.Model);
        double outputs = _gaps?.Outputs ?? data.Outputs;
        Checks checks = await new Checker(context, estimate, reweighing).RunAsync(whyUnchecked, outputs, scoring);
        (Scores training, Scores? holdout, double[] nodeErrors) = await ScoreAsync(scoring, estimate);

        ShiftSpace space = estimate.Space;
        return new FitResult(model, Describe(estimate.Best, space), training)
        {
            Holdout = holdout,
            Starts = [.. estimate.Starts.Select(start => Describe(start, space))],
            Trials = _fitter.Trials,
            Form = context.Form.Label,
            Trace = [.. context.SolverState.Trace],
            NodeErrors = nodeErrors,
            Samples = estimate.Window.Count,
            Passes = DescribePasses(estimate.Objective.Order),
            Verdict = checks.Verdict,
            Intervals = checks.Intervals,
            Outliers = [.. Outliers(checks.Discounted).OrderBy(outlier => outlier.Node)],
            Baselines = scoring.Baselines is var (fixedWeights, noEdges)
                ? (written.Complete(fixedWeights), written.Complete(noEdges))
                : null,
            Notes = [.. context.SolverState.Notes, .. checks.Notes],
            Warnings =
            [
                .. checks.Warnings,
                .. scoring.Known?.Warnings(model, checks.Intervals) ?? [],
                .. FitDiagnostics.AboutWeights(space, estimate.Window, (long)outputs, estimate.Best.Descent),
                .. FitDiagnostics.AboutScores(training, holdout),
            ],
        };
    }

    private PassChoice DescribePasses(int order) =>
        context.View.CanCondense && !context.Form.IsInverse
            ? context.Passes.Describe(order)
            : new PassChoice(PassMode.Samples, "lags, seasons and inverses cannot be condensed");

    /// <summary>How far the weights have moved, as a share of their size; 1 if the model is another.</summary>
    private static double Move(Estimate from, Estimate to)
    {
        bool isSameModel = from.Space == to.Space && from.Objective.Order == to.Objective.Order;
        double[] Weights(Estimate estimate) => estimate.Space.EdgeWeights(estimate.Point.Weights);
        return isSameModel ? new WeightComparison(Weights(to), Weights(from)).WeightError : 1;
    }

    private async Task<Estimate> FitInRoundsAsync(Reweighing reweighing)
    {
        context.IsProvisional =
            _gaps?.AreWorthRefining(context.Options.Order ?? 1) == true || context.Options.Robust == true;
        Estimate estimate = await _fitter.AfreshAsync(earlier: null);
        context.IsProvisional = false;
        double move = 1;
        while (context.Round < MostRounds && await reweighing.AfterAsync(estimate) is { } weighting)
        {
            context.Round++;
            context.Weighting = weighting;
            Estimate earlier = estimate;
            bool beginsAgain = move > FarMove && context.Round <= MostRounds / 2 && !plan.IsSeries;
            estimate = await (beginsAgain ? _fitter.AfreshAsync(earlier) : _fitter.OnwardAsync(earlier));
            move = Move(earlier, estimate);
            if (!(move > SmallMove) && estimate.Point.Cost > earlier.Point.Cost / 2)
            {
                break;
            }
        }

        return estimate;
    }

    /// <summary>Plain squared errors, whatever weights the fit gave the samples.</summary>
    private async Task<(Scores Training, Scores? Holdout, double[] NodeErrors)> ScoreAsync(
        Scoring scoring,
        Estimate estimate
    )
    {
        Weighting? plain = _gaps is null ? null : await _gaps.ForScoringAsync(estimate.Objective.Order);
        if (context.View.IsCentred && plain != context.Weighting)
        {
            // The outputs keep the offsets that the last weighting gave them, since those are part of the bias.
            Pass mask = plain?.Setup ?? GapWeights.Mask(context, plan, PassKind.GapReach, reach: 0);
            plain = context.WeightingBy(mask with { Spec = mask.Spec with { Weighting = context.Weighting } });
        }

        async Task<SampleWindow> WindowAsync(int first, int count) =>
            await context.WindowAsync(first, count, validation: 0, plain) with
            {
                StaysOnSamples = plain != context.Weighting,
            };

        SampleWindow window = plain == context.Weighting ? estimate.Window : await WindowAsync(0, plan.FitCount);
        ModelTrial? baseline = context.Options.Horizon is null ? _fitter.BestOnUnitWeights : null;
        await scoring.FitBaselineAsync(
            window,
            baseline?.Shift ?? estimate.Space.Family,
            baseline?.Order ?? estimate.Objective.Order
        );
        (Scores training, double[] nodeErrors) = await scoring.ScoreAsync(window);

        SampleWindow? tail = plan.HoldoutCount == 0 ? null : await WindowAsync(plan.FitCount, plan.HoldoutCount);
        return (training, tail is { Energy: > 0 } ? (await scoring.ScoreAsync(tail)).Scores : null, nodeErrors);
    }

    private IEnumerable<Outlier> Outliers(Residuals? discounted) =>
        from node in (discounted?.Nodes ?? []).Index()
        from outlier in node.Item.Outliers
        select data.DescribeOutlier(
            context.Topology.GraphIndex[node.Index],
            outlier.Sample + context.View.History,
            outlier.Residual
        );

    private StartResult Describe(NamedDescent start, ShiftSpace space)
    {
        Descent end = start.Descent;
        double[] weights = space.EdgeWeights(space.Normalize(end.Point.Weights));
        return new StartResult(context.InRound(start.Name), end.Point.Nmse, end.Steps, end.Stop!.Value, weights);
    }
}

/// <summary>What the loader tells the solver.</summary>
/// <param name="Offsets">A series' means, for the model file.</param>
/// <param name="Outputs">How many outputs are known among the fitted samples.</param>
/// <param name="HasGuessedInputs">Whether any sample has a missing input.</param>
/// <param name="DescribeOutlier">Looks up a node's sample, given its residual.</param>
internal sealed record DataFacts(
    double[]? Offsets,
    long Outputs,
    bool HasGuessedInputs,
    Func<int, int, double, Outlier> DescribeOutlier
)
{
    public bool HasMissingOutputs { get; init; }

    /// <summary>No sample was dropped, so the one before is the row before.</summary>
    public bool HasEveryRow { get; init; }

    public Lazy<bool> AreInputsBalanced { get; init; } = new(false);
}
