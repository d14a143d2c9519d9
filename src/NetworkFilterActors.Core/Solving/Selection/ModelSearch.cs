using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>
/// What is tried: the families side by side, at rising orders, until the validation error stops falling.
/// </summary>
internal sealed class ModelSearch(SolverContext context, Validator validator, bool isSeries)
{
    /// <summary>The order is raised until this many in a row bring no gain.</summary>
    private const int MostMisses = 2;

    /// <summary>A family is given up when its error is this many times the best, at two orders in a row.</summary>
    private const double FarBehind = 10;

    /// <summary>An NMSE below this may belong to an exact fit.</summary>
    private const double NearlyExact = 1e-10;

    private static readonly ShiftFamily[] AllFamilies =
    [
        ShiftFamily.Laplacian,
        ShiftFamily.Adjacency,
        ShiftFamily.Symmetric,
    ];

    private readonly CommutationStart _commutation = new(context, validator.LastFold, context.Options.Order);
    private readonly ChoiceRule _rule = new(isSeries, validator.LastFold.Validation, context.Size.Nodes);
    private readonly List<Candidate> _candidates = [];
    private readonly List<ModelTrial> _trials = [];

    public IReadOnlyList<ModelTrial> Trials => [.. _trials.Select(trial => trial with { Form = context.Form.Label })];

    /// <summary>The family and order that validated best on unit weights, where those were tried.</summary>
    public ModelTrial? BestOnUnitWeights => context.HasGivenWeights ? null : ChoiceRule.BestOnPrior(_candidates)?.Trial;

    private FitOptions Options => context.Options;

    /// <summary>Descents then end in local minima more often, which would pass for a gain from higher orders.</summary>
    private bool LacksCommutation => context.Coordinator.WhyNoCommutation is not null && !isSeries;

    private IEnumerable<Unknowns> Spaces => Families.Select(context.Unknowns);

    /// <summary>A series is widened within this search, since its other parts are chosen before.</summary>
    private ShiftFamily[] Families =>
        Options switch
        {
            { Shift: { } family } => [family],
            { Widen: true } when isSeries && context.MayTry(Compatibility.Directed) =>
            [
                .. AllFamilies,
                ShiftFamily.Directed,
            ],
            _ => AllFamilies,
        };

    private IEnumerable<int> Orders => Options.Order is { } order ? [order] : Enumerable.Range(1, Options.MaxOrder);

    public async Task<Candidate> ChooseAsync()
    {
        if (await FindExactAsync() is { } exact)
        {
            return exact;
        }

        FilterReach? reach = await ReachAsync();

        List<Contender> field =
        [
            .. Spaces.Select(space => new Contender(space, context.PriorWeights(space), new Streak(_rule))),
        ];
        var overall = new Streak(_rule);

        // Beyond the regression's reach, one order without a gain is enough.
        bool MayGain(int order) =>
            field.Count > 0
            && overall.Misses < (order > reach?.Hops + 1 || !context.Form.Equation.Explores ? 1 : MostMisses);
        // Least squares would spend higher orders on smoothing noise that it does not know of. The refit searches them.
        bool awaitsNoise = context.Form.Equation.ShiftsNoise && context.IsProvisional && context.Noise is null;
        foreach (int order in Orders.Take(awaitsNoise ? 1 : int.MaxValue).TakeWhile(MayGain))
        {
            foreach (Contender family in field)
            {
                if (await TryAsync(family, order) is { } foundExact)
                {
                    return foundExact;
                }
            }

            overall.Add(field.Min(family => family.Errors.Latest));
            field.ForEach(family =>
                family.OrdersBehind = family.Errors.Latest > FarBehind * overall.Best ? family.OrdersBehind + 1 : 0
            );
            field.RemoveAll(family => family.Errors.Misses == MostMisses || family.OrdersBehind == MostMisses);
        }

        if (LacksCommutation)
        {
            await LookBackAsync();
        }

        return _rule.Choose(_candidates);
    }

    public async Task<Candidate?> FindExactAsync() =>
        await ReachAsync() is { Nmse: < 10 * NearlyExact } reach ? await FindExactAsync(reach.Hops + 1) : null;

    private async Task<FilterReach?> ReachAsync() => isSeries ? null : await _commutation.ReachAsync(Spaces.First());

    /// <summary>An exact fit of too few samples proves nothing, so it must validate too.</summary>
    private static bool IsExact(Descent descent) =>
        descent.Point.Nmse <= Descent.ExactLevel(descent.Point.Filter.Order) && descent.Point.Validation <= NearlyExact;

    private static bool Overfits(Descent descent)
    {
        bool passedItsBest = descent.Point.Validation > 1.02 * descent.Validations.Min();
        bool fitsFarBetterThanItValidates = descent.Point.Validation > 1.25 * descent.Point.Nmse;
        return passedItsBest || fitsFarBetterThanItValidates;
    }

    /// <summary>
    /// Without noise the commutation start is already the answer, and one tap fit per order finds the lowest exact one.
    /// </summary>
    private async Task<Candidate?> FindExactAsync(int highest)
    {
        foreach (Unknowns space in Spaces)
        {
            if (await _commutation.WeightsAsync(space) is not { } weights)
            {
                return null;
            }

            foreach (int order in Orders.Where(order => order <= highest))
            {
                double nmse = await validator.NmseAsync(space, order, weights);
                if (nmse < NearlyExact && IsExact(await TryConvergedAsync("exact", space, order, weights)))
                {
                    return _candidates[^1];
                }
            }
        }

        return null;
    }

    /// <summary>Tries a family at one order. Returns a candidate only if it is exact, which ends the search.</summary>
    private async Task<Candidate?> TryAsync(Contender family, int order)
    {
        int firstOfOrder = _candidates.Count;
        bool mayOverfit = true;
        if (!isSeries)
        {
            Descent descent = await BestDescentAsync(family, order);
            if (IsExact(descent))
            {
                return _candidates[^1];
            }

            family.Weights = descent.Point.Weights;
            mayOverfit = Overfits(descent) && context.Form.Equation.Explores;
        }

        if (mayOverfit)
        {
            await TryEarlyStoppedAsync(family.Space, order);
        }

        family.Errors.Add(_candidates[firstOfOrder..].Min(candidate => candidate.Error));
        return null;
    }

    /// <summary>
    /// Tries the simpler models again from the best weights found: each family from that order down, while it keeps up.
    /// </summary>
    private async Task LookBackAsync()
    {
        // A model with this many times the best error cannot win, and neither can the simpler ones after it.
        const double KeepsUp = 3;
        if (_candidates.Where(candidate => !candidate.StopsEarly).MinBy(candidate => candidate.Error) is not { } best)
        {
            return;
        }

        foreach (Unknowns space in Spaces.Where(space => !space.IsSigned || space.Family == best.Trial.Shift))
        {
            EdgeVector weights = space.IsSigned
                ? best.Weights!.Value
                : space.Make(Formula.Magnitude, [], best.Weights!.Value);
            foreach (int order in Orders.Where(order => order <= best.Trial.Order).Reverse())
            {
                Point end = (await TryConvergedAsync("look back", space, order, weights)).Point;
                weights = end.Weights;
                if (end.Validation > KeepsUp * best.Error)
                {
                    break;
                }
            }
        }
    }

    /// <summary>
    /// The weights from the order below can lead to a local minimum, and a wider model would then seem to be needed.
    /// So they get a rival.
    /// </summary>
    private async Task<Descent> BestDescentAsync(Contender family, int order)
    {
        if (await LeadingCommutationAsync(family, order) is { } commuting)
        {
            return await TryConvergedAsync("try", family.Space, order, commuting);
        }

        Descent warm = await TryConvergedAsync("try", family.Space, order, family.Weights);
        if (order == 1 || IsExact(warm) || await RivalStartAsync(family.Space, order) is not { } start)
        {
            return warm;
        }

        Descent rival = await TryConvergedAsync("retry", family.Space, order, start);
        return rival.Point.Cost < warm.Point.Cost ? rival : warm;
    }

    /// <summary>The commutation start, if it fits better than the weights from the order below.</summary>
    private async Task<double[]?> LeadingCommutationAsync(Contender family, int order)
    {
        if (await _commutation.WeightsAsync(family.Space) is not { } commuting)
        {
            return null;
        }

        double commutingNmse = await validator.NmseAsync(family.Space, order, commuting);
        double warmNmse = await validator.NmseAsync(family.Space, order, family.Weights);
        return commutingNmse < warmNmse ? commuting : null;
    }

    private async Task<EdgeVector?> RivalStartAsync(Unknowns space, int order)
    {
        if (LacksCommutation)
        {
            return await context.RandomWeightsAsync(space, order);
        }

        // Signed weights have many minima that fit noisy data about as well, so a rival would help them win by chance.
        // On a large graph the commutation start can fit worse than the weights from below, and yet be the right one.
        bool isLargeAtReach =
            context.IsLarge(validator.LastFold, order)
            && order >= Math.Min(context.Passes.FirstRadius, (await ReachAsync())?.Hops ?? 0);
        bool isWorthIt = !space.IsSigned && (isLargeAtReach || context.AffordsMoreStarts(validator.LastFold, order));
        return isWorthIt && await _commutation.WeightsAsync(space) is { } commuting ? commuting : default(EdgeVector?);
    }

    private async Task<Descent> TryConvergedAsync(string purpose, Unknowns space, int order, EdgeVector weights)
    {
        Descent descent = await validator.ConvergeAsync(purpose, space, order, weights);
        var trial = new ModelTrial(space.Family, order, descent.Point.Validation, descent.Steps);
        _candidates.Add(new Candidate(trial, [trial.ValidationNmse], descent.Point.Weights));
        _trials.Add(trial);
        return descent;
    }

    /// <summary>Adds two candidates: no steps from the prior, and the fewest that bring most of the gain.</summary>
    private async Task TryEarlyStoppedAsync(Unknowns space, int order)
    {
        Candidate[] path = await validator.EarlyStoppingPathAsync(space, order);
        Candidate stopped = ChoiceRule.StoppingPoint(path);
        _candidates.AddRange(path[0], stopped);
        _trials.Add(stopped.Trial);
    }

    /// <summary>A family that is still being tried, with the weights from its last order.</summary>
    private sealed record Contender(Unknowns Space, EdgeVector Weights, Streak Errors)
    {
        public EdgeVector Weights { get; set; } = Weights;

        public int OrdersBehind { get; set; }
    }

    /// <summary>Validation errors at rising orders.</summary>
    private sealed class Streak(ChoiceRule rule)
    {
        public double Best { get; private set; } = double.PositiveInfinity;

        public double Latest { get; private set; }

        /// <summary>How many orders in a row have brought no clear gain.</summary>
        public int Misses { get; private set; }

        public void Add(double error)
        {
            Misses = rule.IsClearlyBelow(error, Best) ? 0 : Misses + 1;
            Best = Math.Min(Best, error);
            Latest = error;
        }
    }
}
