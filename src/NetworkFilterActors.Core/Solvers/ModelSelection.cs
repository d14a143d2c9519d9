namespace NetworkFilterActors.Solvers;

/// <summary>What validation chose.</summary>
/// <param name="Trial">The family and order, and the steps that were best.</param>
/// <param name="Weights">Where a converged descent ended; null if the final fit should instead stop after the trial's steps.</param>
internal sealed record Choice(ModelTrial Trial, double[]? Weights);

/// <summary>Chooses the family, the order and when to stop, by the error on a validation tail.</summary>
internal sealed class ModelSelection(SolverContext context, SampleWindow window, bool isSeries)
{
    /// <summary>The order is raised until this many in a row bring no gain.</summary>
    private const int MostMisses = 2;

    private const int EarlyStoppingSteps = 150;
    private const int TrialSteps = 40;

    private readonly CommutationStart _commutation = new(context, window, context.Options.Order);
    private readonly List<Choice> _choices = [];
    private readonly List<ModelTrial> _trials = [];

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>The family and order that validated best on unit weights, where those were tried.</summary>
    public ModelTrial? BestOnUnitWeights { get; private set; }

    private FitOptions Options => context.Options;

    private ShiftFamily[] Families => Options.Shift is { } family ? [family] : [ShiftFamily.Laplacian, ShiftFamily.Adjacency, ShiftFamily.Symmetric];

    private IEnumerable<int> Orders => Options.Order is { } order ? [order] : Enumerable.Range(1, Options.MaxOrder);

    /// <summary>
    /// The fraction by which a more complex model must validate better. It shrinks as the validation set grows, and is wider
    /// for a series, whose samples are not independent and whose behaviour drifts.
    /// </summary>
    private double Margin => (isSeries ? Tuning.Get("MARGIN", 0.5) : 0.05) / Math.Sqrt((double)window.Validation * context.Topology.Count) + (isSeries ? 0.002 : 0);

    /// <summary>The weights from which an early-stopped descent begins.</summary>
    public static double[] Prior(SolverContext context, ShiftSpace space) => context.Options.InitialWeights is null ? space.Unit() : context.GivenWeights(space);

    public async Task<Choice> ChooseAsync()
    {
        if (!isSeries && await FindExactAsync() is { } exact)
        {
            return exact;
        }

        foreach (ShiftFamily family in Families)
        {
            if (await RaiseOrderAsync(context.Space(family)) is { } found)
            {
                return found;
            }
        }

        // Simplest first: unit weights, then the families with fewer unknowns, then low orders.
        double bar = _choices.Min(choice => choice.Trial.ValidationNmse) * (1 + Margin);
        return _choices.Where(choice => choice.Trial.ValidationNmse <= bar)
            .MinBy(choice => (choice.Weights is not null || choice.Trial.Iterations > 0, choice.Trial.Shift == ShiftFamily.Symmetric, choice.Trial.Order, choice.Trial.ValidationNmse))!;
    }

    /// <summary>Without noise the commutation start is already the answer, and one tap fit per order finds the lowest exact one.</summary>
    private async Task<Choice?> FindExactAsync()
    {
        foreach (ShiftSpace space in Families.Select(context.Space))
        {
            if (await _commutation.WeightsAsync(space) is not { } weights)
            {
                return null;
            }

            foreach (int order in Orders)
            {
                if (await NmseAsync(space, order, weights) < 1e-10 && await DescendAsync("exact", space, order, weights) is var choice && IsExact(choice.Descent))
                {
                    return choice.Choice;
                }
            }
        }

        return null;
    }

    /// <summary>Tries one family's orders. Returns a choice only if it is exact, which ends the search.</summary>
    private async Task<Choice?> RaiseOrderAsync(ShiftSpace space)
    {
        double best = double.PositiveInfinity;
        double[] warm = Prior(context, space);
        int misses = 0;
        foreach (int order in Orders.TakeWhile(_ => misses < MostMisses))
        {
            int first = _choices.Count;
            bool overfits = isSeries;
            if (!isSeries)
            {
                double[]? commuting = await _commutation.WeightsAsync(space);
                bool commutingIsBetter = commuting is not null && await NmseAsync(space, order, commuting) < await NmseAsync(space, order, warm);
                (Choice choice, Descent descent) = await DescendAsync("try", space, order, commutingIsBetter ? commuting! : warm);
                if (IsExact(descent))
                {
                    return choice;
                }

                warm = descent.Point.Weights;
                overfits = descent.Point.Validation > 1.02 * descent.Validations.Min() || descent.Point.Validation > 1.25 * descent.Point.Nmse;
            }

            if (overfits)
            {
                await StopEarlyAsync(space, order);
            }

            double score = _choices[first..].Min(choice => choice.Trial.ValidationNmse);
            (misses, best) = (score * (1 + Margin) < best ? 0 : misses + 1, Math.Min(best, score));
        }

        return null;
    }

    private async Task<(Choice Choice, Descent Descent)> DescendAsync(string purpose, ShiftSpace space, int order, double[] weights)
    {
        Descent descent = await RunAsync(purpose, space, order, weights, TrialSteps, preconditioned: true);
        var choice = new Choice(new ModelTrial(space.Family, order, descent.Point.Validation, descent.Steps), descent.Point.Weights);
        _choices.Add(choice);
        _trials.Add(choice.Trial);
        return (choice, descent);
    }

    private async Task StopEarlyAsync(ShiftSpace space, int order)
    {
        double[] errors = (await RunAsync("validate", space, order, Prior(context, space), EarlyStoppingSteps, preconditioned: false)).Validations;

        // The curve is flat near its lowest point, and the fewest steps that come close are the safest.
        double bar = errors.Min() * (1 + Tuning.Get("FLAT", 0.25) * Margin);
        int steps = Array.FindIndex(errors, error => error <= bar);
        ModelTrial unit = new(space.Family, order, errors[0], 0), stopped = new(space.Family, order, errors[steps], steps);
        _choices.AddRange(new Choice(unit, null), new Choice(stopped, null));
        _trials.Add(stopped);
        if (Options.InitialWeights is null && !(unit.ValidationNmse >= BestOnUnitWeights?.ValidationNmse))
        {
            BestOnUnitWeights = unit;
        }
    }

    private async Task<Descent> RunAsync(string purpose, ShiftSpace space, int order, double[] weights, int steps, bool preconditioned)
    {
        string name = $"{purpose} {space.Family.ToString().ToLowerInvariant()} K={order}";
        var descent = new NewtonDescent(context, new Objective(context, space, order, window), name, preconditioned) { Budget = Math.Min(steps, Options.StepBudget) };
        return await (await descent.BeginAsync(() => weights)).AdvanceAsync();
    }

    private async Task<double> NmseAsync(ShiftSpace space, int order, double[] weights) =>
        (await new Objective(context, space, order, window).FitTapsAsync(space.Spread(weights))).Nmse;

    /// <summary>An exact fit of too few samples proves nothing, so it must validate too.</summary>
    private static bool IsExact(Descent descent) => descent.Point.Nmse <= SolverContext.ExactLevel && descent.Point.Validation <= 1e-10;
}
