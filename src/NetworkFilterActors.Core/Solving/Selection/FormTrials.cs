using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>
/// Validates forms of the model. Errors are in the signals' own units, so that forms can be compared.
/// </summary>
internal sealed class FormTrials(SolverContext root)
{
    /// <summary>Fixed weights are tried up to this order.</summary>
    private const int QuickOrder = 2;

    private readonly Dictionary<ModelForm, FoldErrors[]> _quickErrors = [];

    public ChoiceRule Rule { get; } = new(root.Samples.IsSeries, root.Samples.ValidationCount, root.Size.Nodes);

    public FitPlan Plan => root.Plan;

    public List<ModelTrial> Trials { get; } = [];

    public bool MayTry(Demand demand) => root.MayTry(demand);

    /// <summary>Whether the commutation start fits without any error.</summary>
    public async Task<bool> IsExactAsync(ModelForm form) =>
        await PrepareAsync(form) is var (context, validator)
        && await new ModelSearch(context, validator, root.Samples.IsSeries).FindExactAsync() is not null;

    /// <summary>The error of the best family and order, with fitted weights.</summary>
    public async Task<double> ErrorAsync(ModelForm form)
    {
        if (await PrepareAsync(form) is not var (context, validator))
        {
            return double.PositiveInfinity;
        }

        var search = new ModelSearch(context, validator, root.Samples.IsSeries);
        Candidate chosen = await search.ChooseAsync();
        Trials.AddRange(search.Trials);
        return context.OnOutputs() is { } solved
            ? await ErrorOnOutputsAsync(context, solved, chosen, validator.LastFold)
            : chosen.Error * validator.LastFold.ValidationEnergy;
    }

    /// <summary>
    /// The errors on the mean of each node's neighbours. They take one pass for each fold, and no descent.
    /// </summary>
    public Task<FoldErrors[]> QuickErrorsAsync(ModelForm form) =>
        _quickErrors.GetOrAddAsync(form, async () =>
            await PrepareAsync(form) is var (context, validator) ? await OnFixedWeightsAsync(context, validator) : []
        );

    public Task<double[]> PeriodsAsync(Func<double, int, Part> cycle) =>
        root.Journal.RememberNumbersAsync(Entry.Periods, new PeriodFinder(root, cycle).FindAsync);

    private static async Task<double> ErrorOnOutputsAsync(
        SolverContext context,
        SolverContext solved,
        Candidate chosen,
        SampleWindow fold
    )
    {
        Unknowns unknowns = context.Unknowns(chosen.Trial.Shift);
        EdgeVector shift = unknowns.Spread(chosen.Weights!.Value);
        Filter filter = (await Objective.Of(context, unknowns, chosen.Trial.Order, fold).FitTapsAsync(shift)).Filter;
        SampleWindow tail = await solved.WindowAsync(fold.Count, fold.Validation);
        double error = (await solved.Network.RunAsync(tail.Ask(new CostPass(filter), shift))).Sums[0];
        return double.IsFinite(error) ? error : double.PositiveInfinity;
    }

    private static async Task<FoldErrors[]> OnFixedWeightsAsync(SolverContext context, Validator validator)
    {
        Unknowns space = context.Unknowns(context.Options.Shift ?? ShiftFamily.Directed);
        EdgeVector shift = space.Spread(context.PriorWeights(space));
        int order = context.Options.Order ?? Math.Min(QuickOrder, context.Options.MaxOrder);
        List<FoldErrors> errors = [];
        foreach (SampleWindow fold in validator.Folds)
        {
            double nmse = (await Objective.Of(context, space, order, fold).FitTapsAsync(shift)).Validation;
            errors.Add(new FoldErrors(nmse * fold.ValidationEnergy, fold.ValidationEnergy));
        }

        return [.. errors];
    }

    /// <summary>Null if the form leaves a fold without samples.</summary>
    private async Task<(SolverContext Context, Validator Validator)?> PrepareAsync(ModelForm form)
    {
        SolverContext context = root.For(form);
        SamplePlan plan = root.Samples;
        context.SolverState.Enter(Stage.Choosing, "trying wider models");
        if (plan.ValidationCount == 0 || plan.FoldTrainingCounts.Any(rows => rows <= 2 * form.Parts.History))
        {
            return null;
        }

        context = context with { Weighting = (await Gaps.CountAsync(context)).First };
        return await Validator.CreateAsync(context, plan) is { } validator ? (context, validator) : null;
    }
}
