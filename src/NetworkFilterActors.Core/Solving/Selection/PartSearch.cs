using MathNet.Numerics.Statistics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>Lets the parts of one form choose themselves, one kind after another.</summary>
internal sealed class PartSearch(FormTrials trials, ModelForm form) : IPartSearch
{
    /// <summary>Keeps one candidate that validates badly by chance from ending the search.</summary>
    private const int MostMisses = 2;

    public FitOptions Options => trials.Plan.Options;

    public SamplePlan Samples => trials.Plan.Samples;

    public async Task<ModelForm> RunAsync()
    {
        ModelParts parts = form.Parts;
        IEnumerable<Part> again = Part.Kinds.Where(kind => kind.Traits.HasFlag(PartTraits.IsChosenTwice)).Reverse();
        foreach (Part kind in Part.Kinds.Concat(again).Where(kind => kind.IsSought(this) && trials.MayTry(kind.Demand)))
        {
            parts = await kind.ChooseAsync(parts, this);
        }

        return form with
        {
            Parts = parts,
        };
    }

    public Task<FoldErrors[]> ErrorsAsync(ModelParts parts) => trials.QuickErrorsAsync(form with { Parts = parts });

    public bool IsClearlyBelow(double error, double other) => trials.Rule.IsClearlyBelow(error, other);

    public Task<ModelParts> SimplestGoodAsync(IEnumerable<ModelParts> candidates) =>
        SimplestGoodAsync(candidates, folds => folds.Select(fold => fold.OneStep).GeometricMean(), MostMisses);

    public Task<ModelParts> SimplestGoodFarAheadAsync(IEnumerable<ModelParts> candidates) =>
        SimplestGoodAsync(candidates, folds => folds[0].FarAhead, mostMisses: int.MaxValue);

    public Task<double[]> PeriodsAsync(Func<double, int, Part> cycle) => trials.PeriodsAsync(cycle);

    private async Task<ModelParts> SimplestGoodAsync(
        IEnumerable<ModelParts> candidates,
        Func<FoldErrors[], double> score,
        int mostMisses
    )
    {
        List<(ModelParts Parts, double Error)> tried = [];
        double best = double.PositiveInfinity;
        int misses = 0;
        foreach (ModelParts parts in candidates.TakeWhile(_ => misses < mostMisses))
        {
            double error = await ErrorsAsync(parts) is [_, ..] folds ? score(folds) : double.PositiveInfinity;
            tried.Add((parts, error));
            misses = error < best ? 0 : misses + 1;
            best = error < best ? error : best;
        }

        return tried.Find(trial => !IsClearlyBelow(best, trial.Error)).Parts;
    }
}
