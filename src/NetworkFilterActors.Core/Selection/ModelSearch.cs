using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Starts;

namespace NetworkFilterActors.Selection;

/// <summary>What is tried: each family, at rising orders, until the validation error stops falling.</summary>
internal sealed class ModelSearch(SolverContext context, Validator validator, bool isSeries)
{
    /// <summary>The order is raised until this many in a row bring no gain.</summary>
    private const int MostMisses = 2;

    /// <summary>An NMSE below this may belong to an exact fit.</summary>
    private const double NearlyExact = 1e-10;

    private static readonly ShiftFamily[] AllFamilies =
    [
        ShiftFamily.Laplacian,
        ShiftFamily.Adjacency,
        ShiftFamily.Symmetric,
    ];

    private readonly CommutationStart _commutation = new(context, validator.LastFold, context.Options.Order);
    private readonly ChoiceRule _rule = new(isSeries, validator.LastFold.Validation, context.Topology.Count);
    private readonly List<Candidate> _candidates = [];
    private readonly List<ModelTrial> _trials = [];

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>The family and order that validated best on unit weights, where those were tried.</summary>
    public ModelTrial? BestOnUnitWeights =>
        Options.InitialWeights is null ? ChoiceRule.BestOnPrior(_candidates)?.Trial : null;

    private FitOptions Options => context.Options;

    private IEnumerable<ShiftSpace> Spaces =>
        (Options.Shift is { } family ? [family] : AllFamilies).Select(context.Space);

    private IEnumerable<int> Orders => Options.Order is { } order ? [order] : Enumerable.Range(1, Options.MaxOrder);

    public async Task<Candidate> ChooseAsync()
    {
        if (!isSeries && await FindExactAsync() is { } exact)
        {
            return exact;
        }

        foreach (ShiftSpace space in Spaces)
        {
            if (await RaiseOrderAsync(space) is { } foundExact)
            {
                return foundExact;
            }
        }

        return _rule.Choose(_candidates);
    }

    /// <summary>An exact fit of too few samples proves nothing, so it must validate too.</summary>
    private static bool IsExact(Descent descent) =>
        descent.Point.Nmse <= SolverContext.ExactLevel && descent.Point.Validation <= NearlyExact;

    private static bool Overfits(Descent descent)
    {
        bool passedItsBest = descent.Point.Validation > 1.02 * descent.Validations.Min();
        bool fitsFarBetterThanItValidates = descent.Point.Validation > 1.25 * descent.Point.Nmse;
        return passedItsBest || fitsFarBetterThanItValidates;
    }

    /// <summary>
    /// Without noise the commutation start is already the answer, and one tap fit per order finds the lowest exact one.
    /// </summary>
    private async Task<Candidate?> FindExactAsync()
    {
        foreach (ShiftSpace space in Spaces)
        {
            if (await _commutation.WeightsAsync(space) is not { } weights)
            {
                return null;
            }

            foreach (int order in Orders)
            {
                bool isPromising = await validator.NmseAsync(space, order, weights) < NearlyExact;
                if (isPromising && IsExact(await TryConvergedAsync("exact", space, order, weights)))
                {
                    return _candidates[^1];
                }
            }
        }

        return null;
    }

    /// <summary>Tries one family's orders. Returns a candidate only if it is exact, which ends the search.</summary>
    private async Task<Candidate?> RaiseOrderAsync(ShiftSpace space)
    {
        double bestError = double.PositiveInfinity;
        double[] warm = context.PriorWeights(space);
        int misses = 0;
        foreach (int order in Orders.TakeWhile(_ => misses < MostMisses))
        {
            int firstOfOrder = _candidates.Count;
            bool mayOverfit = true;
            if (!isSeries)
            {
                Descent descent = await TryConvergedAsync(
                    "try",
                    space,
                    order,
                    await BetterStartAsync(space, order, warm)
                );
                if (IsExact(descent))
                {
                    return _candidates[^1];
                }

                warm = descent.Point.Weights;
                mayOverfit = Overfits(descent);
            }

            if (mayOverfit)
            {
                await TryEarlyStoppedAsync(space, order);
            }

            double error = _candidates[firstOfOrder..].Min(candidate => candidate.Error);
            misses = _rule.IsClearlyBelow(error, bestError) ? 0 : misses + 1;
            bestError = Math.Min(bestError, error);
        }

        return null;
    }

    /// <summary>The commutation start, if it fits better than the weights from the order below.</summary>
    private async Task<double[]> BetterStartAsync(ShiftSpace space, int order, double[] warm)
    {
        if (await _commutation.WeightsAsync(space) is not { } commuting)
        {
            return warm;
        }

        double commutingNmse = await validator.NmseAsync(space, order, commuting);
        double warmNmse = await validator.NmseAsync(space, order, warm);
        return commutingNmse < warmNmse ? commuting : warm;
    }

    private async Task<Descent> TryConvergedAsync(string purpose, ShiftSpace space, int order, double[] weights)
    {
        Descent descent = await validator.ConvergeAsync(purpose, space, order, weights);
        var trial = new ModelTrial(space.Family, order, descent.Point.Validation, descent.Steps);
        _candidates.Add(new Candidate(trial, [trial.ValidationNmse], descent.Point.Weights));
        _trials.Add(trial);
        return descent;
    }

    /// <summary>Adds two candidates: no steps from the prior, and the fewest that bring most of the gain.</summary>
    private async Task TryEarlyStoppedAsync(ShiftSpace space, int order)
    {
        Candidate[] path = await validator.EarlyStoppingPathAsync(space, order);
        Candidate stopped = ChoiceRule.StoppingPoint(path);
        _candidates.AddRange(path[0], stopped);
        _trials.Add(stopped.Trial);
    }
}
