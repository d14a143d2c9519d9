using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Solving.Inverse;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>One whole fit: fit the samples, weigh them anew while that helps, then check and score the model.</summary>
/// <param name="context">What the solver's parts share.</param>
/// <param name="plan">How the samples are divided.</param>
/// <param name="data">What is known of the data, apart from its values.</param>
/// <param name="whyUnchecked">Why the checks are skipped, or null.</param>
internal sealed class Solver(SolverContext context, SamplePlan plan, DataFacts data, string? whyUnchecked)
{
    private const int MostRefits = 11;

    /// <summary>
    /// After weights have moved by more than this share, the choice of model and the starts are made again.
    /// </summary>
    private const double FarMove = 0.15;

    /// <summary>The rounds end when the weights move less than this, unless the cost has fallen by half.</summary>
    private const double SmallMove = 0.02;

    private readonly RoundFitter _fitter = new(context, plan);
    private readonly GapWeights? _gaps = data.HasGuessedInputs ? new GapWeights(context, plan) : null;

    private double Outputs => _gaps?.Outputs ?? data.Outputs;

    public async Task<FitResult> RunAsync()
    {
        Reweighing reweighing = await BeginAsync();
        Estimate estimate = await FitInRoundsAsync(reweighing);
        var written = new WrittenModel(context, data);
        await written.ReadLevelsAsync(estimate);
        Scoring scoring = await ScoringOfAsync(estimate);
        context.SolverState.Phase = "checking the model";
        Checks checks = await new Checker(context, estimate, reweighing).RunAsync(whyUnchecked, Outputs, scoring);
        checks = checks with
        {
            Warnings = [.. checks.Warnings, .. scoring.Known?.Warnings(scoring.Model, checks.Intervals) ?? []],
        };

        FitResult result = (await ConcludeAsync(estimate, scoring)).ToResult(estimate.Space, written.Complete, checks);
        result.Form = context.Form.Label;
        result.Outliers = [.. Outliers(checks.Discounted).OrderBy(outlier => outlier.Node)];
        return result;
    }

    /// <summary>The fit without the checks, which need every edge and every node's residuals in one place.</summary>
    public async Task<Conclusion> ConcludeAsync()
    {
        Estimate estimate = await FitInRoundsAsync(await BeginAsync());
        return await ConcludeAsync(estimate, await ScoringOfAsync(estimate));
    }

    private async Task<Reweighing> BeginAsync()
    {
        context.Weighting = _gaps is null ? null : await _gaps.FirstAsync();
        bool looksForOutliers = context.Options.Robust is null && whyUnchecked is null;
        return new Reweighing(context, _gaps, looksForOutliers, _fitter.DiscountingHelpsAsync)
        {
            CorrectsBias = context.View.IsCentred && (data.HasGuessedInputs || data.HasMissingOutputs),
        };
    }

    private async Task<Scoring> ScoringOfAsync(Estimate estimate) =>
        new(context, estimate, await estimate.Unknowns.MeansAsync(estimate.Point.Weights));

    private async Task<Conclusion> ConcludeAsync(Estimate estimate, Scoring scoring) =>
        new(estimate.Unknowns.Family, scoring.Weights, scoring.Powers, await ScoreAsync(scoring, estimate))
        {
            Starts = [.. estimate.Starts.Select(Describe)],
            Best = estimate.Starts.ToList().IndexOf(estimate.Best),
            Trials = _fitter.Trials,
            Passes = DescribePasses(estimate.Objective.Order),
            Samples = estimate.Window.Count,
            Outputs = (long)Outputs,
            InputEnergy = estimate.Window.InputEnergy,
            Notes = [.. context.SolverState.Notes],
            IsInverse = context.Form.Equation is InverseEquation,
            Damage = context.Damage,
        };

    private PassChoice DescribePasses(int order) =>
        context.Form.CanCondense
            ? context.Passes.Describe(order)
            : new PassChoice(PassMode.Samples, "lags, seasons and inverses cannot be condensed");

    /// <summary>How far the weights have moved, as a share of their size; 1 if the model is another.</summary>
    private static async Task<double> MoveAsync(Estimate from, Estimate to)
    {
        Unknowns unknowns = to.Unknowns;
        if (from.Unknowns != unknowns || from.Objective.Order != to.Objective.Order)
        {
            return 1;
        }

        return await unknowns.DistanceAsync(from.Point.Weights, to.Point.Weights);
    }

    private async Task<Estimate> FitInRoundsAsync(Reweighing reweighing)
    {
        context.IsProvisional =
            _gaps?.AreWorthRefining(context.Options.Order ?? 1) == true || context.Options.Robust == true;
        Estimate estimate = await _fitter.AfreshAsync(earlier: null);
        context.IsProvisional = false;
        double move = 1;
        while (context.Refit < MostRefits && await reweighing.AfterAsync(estimate) is { } weighting)
        {
            context.Refit++;
            context.Weighting = weighting;
            Estimate earlier = estimate;
            bool beginsAgain = move > FarMove && context.Refit <= MostRefits / 2 && !plan.IsSeries;
            estimate = await (beginsAgain ? _fitter.AfreshAsync(earlier) : _fitter.OnwardAsync(earlier));
            move = await MoveAsync(earlier, estimate);
            if (!(move > SmallMove) && estimate.Point.Cost > earlier.Point.Cost / 2)
            {
                break;
            }
        }

        return estimate;
    }

    /// <summary>Plain squared errors, whatever weights the fit gave the samples.</summary>
    private async Task<Scorecard> ScoreAsync(Scoring scoring, Estimate estimate)
    {
        context.SolverState.Phase = "scoring";
        Weighting? plain = _gaps is null ? null : await _gaps.ForScoringAsync(estimate.Objective.Order);
        if (context.View.IsCentred && plain != context.Weighting)
        {
            // The outputs keep the offsets that the last weighting gave them, since those are part of the bias.
            Pass mask = plain?.Pass ?? GapWeights.Mask(context, plan, new GapReachPass(Reach: 0, GapMask.Strict));
            plain = new Weighting(mask with { Setups = [context.Weighting!] });
        }

        async Task<SampleWindow> WindowAsync(int first, int count) =>
            await context.WindowAsync(first, count, validation: 0, plain) with
            {
                StaysOnSamples = plain != context.Weighting,
            };

        SampleWindow window = plain == context.Weighting ? estimate.Window : await WindowAsync(0, plan.FitCount);
        ModelTrial? baseline = context.Options.Horizon is null ? _fitter.BestOnUnitWeights : null;
        Filter[] baselines = await scoring.FitBaselinesAsync(
            window,
            baseline?.Shift ?? estimate.Unknowns.Family,
            baseline?.Order ?? estimate.Objective.Order
        );
        (Scores training, EdgeVector nodeErrors) = await scoring.ScoreAsync(window);

        SampleWindow? tail = plan.HoldoutCount == 0 ? null : await WindowAsync(plan.FitCount, plan.HoldoutCount);
        Scores? holdout = tail is { Energy: > 0 } ? (await scoring.ScoreAsync(tail)).Scores : null;
        return new Scorecard(training, holdout, nodeErrors, window.Count, baselines);
    }

    private IEnumerable<Outlier> Outliers(Residuals? discounted) =>
        from node in (discounted?.Rows.Values() ?? []).Index()
        from outlier in new NodeResiduals(node.Item).Outliers
        select data.DescribeOutlier(
            context.Topology.GraphIndex[node.Index],
            outlier.Sample + context.View.History,
            outlier.Residual
        );

    private Ending Describe(NamedDescent start)
    {
        Descent end = start.Descent;
        return new Ending(
            context.Scope.Label(start.Name),
            end.Point.Nmse,
            end.Steps,
            end.Stop!.Value,
            end.Point.Weights,
            end.Point.Filter
        );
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

    public DataFacts After(Damage? damage) =>
        damage is null ? this : this with { Outputs = (long)(Outputs * damage.Share), HasMissingOutputs = true };
}
