using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// Decides after each round of fitting whether the samples should be weighed anew, for gaps or outliers.
/// </summary>
/// <param name="context">The solver.</param>
/// <param name="gaps">Null if no input is guessed.</param>
/// <param name="looksForOutliers">Whether the residuals are examined unasked.</param>
/// <param name="helps">Whether discounting outliers is worth it, where the residuals alone cannot tell.</param>
internal sealed class Reweighing(
    SolverContext context,
    GapWeights? gaps,
    bool looksForOutliers,
    Func<Estimate, Weighting, Task<bool>> helps
)
{
    private readonly Weighting? _first = context.Weighting;
    private bool _hasDeclined;

    public bool Discounts { get; private set; }

    /// <summary>The model has a bias, and gaps have put off the means that it began from.</summary>
    public bool CorrectsBias { get; init; }

    /// <summary>Whether outputs that depend on a guessed input count in part.</summary>
    public bool WeighsGaps { get; private set; }

    /// <summary>The residuals of the last estimate, if they were examined and it was kept.</summary>
    public Residuals? Examined { get; private set; }

    /// <summary>The weighting for another round, or null if none is called for.</summary>
    public async Task<Weighting?> AfterAsync(Estimate estimate)
    {
        Examined = null;
        if (estimate.Stop is StopReason.Exact or StopReason.TargetReached)
        {
            return null;
        }

        bool refinesGaps = gaps?.AreWorthRefining(estimate.Objective.Order) == true;
        WeighsGaps |= refinesGaps;
        (Weighting? basis, double noise) = refinesGaps ? await gaps!.DrawAsync(estimate) : (_first, 0.0);
        Pass PassOf(Weighs weighs) => estimate.OnSamples(new ResidualsPass(estimate.Filter, noise, weighs), basis);

        Weighting discounted = new Weighting(PassOf(Weighs.GapsAndOutliers));
        Discounts |= context.Options.Robust == true;
        if (!Discounts && looksForOutliers && !_hasDeclined)
        {
            Residuals residuals = await Residuals.OfAsync(context, PassOf(Weighs.Nothing));
            Discounts = residuals.ShowOutliers && await helps(estimate, discounted);
            _hasDeclined = residuals.ShowOutliers && !Discounts;
            Examined = Discounts || refinesGaps ? null : residuals;
        }

        if (Discounts)
        {
            return discounted;
        }

        return refinesGaps || CorrectsBias ? new Weighting(PassOf(Weighs.Gaps)) : null;
    }
}
