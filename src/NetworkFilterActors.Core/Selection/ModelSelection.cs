using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Solvers.Newton;
using NetworkFilterActors.Starts;

namespace NetworkFilterActors.Selection;

/// <summary>What validation chose.</summary>
/// <param name="Trial">The family and order, and the steps that were best.</param>
/// <param name="Errors">The validation NMSE on each fold.</param>
/// <param name="Weights">
/// Where a converged descent ended; null if the final fit should instead stop after the trial's steps.
/// </param>
internal sealed record Choice(ModelTrial Trial, double[] Errors, double[]? Weights)
{
    public bool KeepsPrior => Weights is null && Trial.Iterations == 0;
}

/// <summary>Chooses the family, the order and when to stop, by the error on validation tails.</summary>
/// <param name="context">The solver.</param>
/// <param name="folds">
/// The splits, the one with the last tail first. A series has earlier ones too, since its behaviour drifts.
/// </param>
/// <param name="isSeries">Whether the samples are steps of a series.</param>
internal sealed class ModelSelection(SolverContext context, IReadOnlyList<SampleWindow> folds, bool isSeries)
{
    /// <summary>The order is raised until this many in a row bring no gain.</summary>
    private const int MostMisses = 2;

    private const int EarlyStoppingSteps = 150;
    private const int TrialSteps = 40;

    /// <summary>
    /// Early stopping gives up this share of the gain, and at most this fraction of the error, for weights nearer the
    /// prior.
    /// </summary>
    private const double ForgoneShare = 0.15;
    private const double MostForgone = 0.01;

    /// <summary>
    /// A tail of fewer rows shows one spell of a series, and weights that suit it often fail in the next. They must
    /// then gain this much.
    /// </summary>
    private const int ShortTail = 30;
    private const double GainOnShortTails = 0.15;

    private readonly CommutationStart _commutation = new(context, folds[0], context.Options.Order);
    private readonly List<Choice> _choices = [];
    private readonly List<ModelTrial> _trials = [];

    public IReadOnlyList<ModelTrial> Trials => _trials;

    /// <summary>The family and order that validated best on unit weights, where those were tried.</summary>
    public ModelTrial? BestOnUnitWeights => Options.InitialWeights is null ? BestOnPrior?.Trial : null;

    private Choice? BestOnPrior =>
        _choices.Where(choice => choice.KeepsPrior).MinBy(choice => choice.Trial.ValidationNmse);

    private FitOptions Options => context.Options;

    private ShiftFamily[] Families =>
        Options.Shift is { } family ? [family] : [ShiftFamily.Laplacian, ShiftFamily.Adjacency, ShiftFamily.Symmetric];

    private IEnumerable<int> Orders => Options.Order is { } order ? [order] : Enumerable.Range(1, Options.MaxOrder);

    /// <summary>
    /// The fraction by which a more complex model must validate better. It shrinks as the validation set grows, and is
    /// wider for a series, whose samples are not independent and whose behaviour drifts.
    /// </summary>
    private double Margin =>
        (isSeries ? 0.5 : 0.05) / Math.Sqrt((double)folds[0].Validation * context.Topology.Count)
        + (isSeries ? 0.002 : 0);

    /// <summary>The weights from which an early-stopped descent begins.</summary>
    public static double[] Prior(SolverContext context, ShiftSpace space) =>
        context.Options.InitialWeights is null ? space.Unit() : context.GivenWeights(space);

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

        // Fitted weights must beat the prior clearly, and on every fold. Of those close to the best, the simplest wins.
        Choice? prior = BestOnPrior;
        double gain = isSeries && folds[0].Validation < ShortTail ? Math.Max(Margin, GainOnShortTails) : Margin;
        Choice[] fitted =
        [
            .. _choices.Where(choice =>
                !choice.KeepsPrior
                && (
                    prior is null
                    || (
                        choice.Trial.ValidationNmse * (1 + gain) < prior.Trial.ValidationNmse
                        && choice.Errors.Zip(prior.Errors).All(fold => fold.First < fold.Second)
                    )
                )
            ),
        ];
        double bar = fitted.Select(choice => choice.Trial.ValidationNmse).DefaultIfEmpty().Min() * (1 + Margin);
        return fitted
            .Where(choice => !(choice.Trial.ValidationNmse > bar))
            .MinBy(choice =>
                (choice.Trial.Shift == ShiftFamily.Symmetric, choice.Trial.Order, choice.Trial.ValidationNmse)
            )
            ?? prior!;
    }

    /// <summary>
    /// Without noise the commutation start is already the answer, and one tap fit per order finds the lowest exact one.
    /// </summary>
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
                if (
                    await NmseAsync(space, order, weights) < 1e-10
                    && await DescendAsync("exact", space, order, weights) is var choice
                    && IsExact(choice.Descent)
                )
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
                bool commutingIsBetter =
                    commuting is not null
                    && await NmseAsync(space, order, commuting) < await NmseAsync(space, order, warm);
                (Choice choice, Descent descent) = await DescendAsync(
                    "try",
                    space,
                    order,
                    commutingIsBetter ? commuting! : warm
                );
                if (IsExact(descent))
                {
                    return choice;
                }

                warm = descent.Point.Weights;
                overfits =
                    descent.Point.Validation > 1.02 * descent.Validations.Min()
                    || descent.Point.Validation > 1.25 * descent.Point.Nmse;
            }

            if (overfits)
            {
                await StopEarlyAsync(space, order);
            }

            double score = _choices[first..].Min(choice => choice.Trial.ValidationNmse);
            misses = score * (1 + Margin) < best ? 0 : misses + 1;
            best = Math.Min(best, score);
        }

        return null;
    }

    private async Task<(Choice Choice, Descent Descent)> DescendAsync(
        string purpose,
        ShiftSpace space,
        int order,
        double[] weights
    )
    {
        Descent descent = await RunAsync(
            purpose,
            new Objective(context, space, order, folds[0]),
            weights,
            TrialSteps,
            preconditioned: true
        );
        var choice = new Choice(
            new ModelTrial(space.Family, order, descent.Point.Validation, descent.Steps),
            [descent.Point.Validation],
            descent.Point.Weights
        );
        _choices.Add(choice);
        _trials.Add(choice.Trial);
        return (choice, descent);
    }

    /// <summary>
    /// Descends from the prior on every fold, and keeps two candidates: no steps, and the fewest that bring most of the
    /// gain.
    /// </summary>
    private async Task StopEarlyAsync(ShiftSpace space, int order)
    {
        var curves = new List<double[]>();
        foreach ((int index, SampleWindow fold) in folds.Index())
        {
            curves.Add(
                (
                    await RunAsync(
                        $"validate {index + 1}",
                        new Objective(context, space, order, fold),
                        Prior(context, space),
                        EarlyStoppingSteps,
                        preconditioned: false
                    )
                ).Validations
            );
        }

        Choice[] path =
        [
            .. Enumerable
                .Range(0, curves.Max(curve => curve.Length))
                .Select(steps =>
                {
                    double[] errors = [.. curves.Select(curve => curve[Math.Min(steps, curve.Length - 1)])];
                    return new Choice(
                        new ModelTrial(space.Family, order, Math.Exp(errors.Average(Math.Log)), steps),
                        errors,
                        null
                    );
                }),
        ];
        double lowest = path.Min(choice => choice.Trial.ValidationNmse);
        double bar = lowest * Math.Min(1 + MostForgone, Math.Pow(path[0].Trial.ValidationNmse / lowest, ForgoneShare));
        Choice stopped = path.First(choice => !(choice.Trial.ValidationNmse > bar));
        _choices.AddRange(path[0], stopped);
        _trials.Add(stopped.Trial);
    }

    private async Task<Descent> RunAsync(
        string purpose,
        Objective objective,
        double[] weights,
        int steps,
        bool preconditioned
    )
    {
        string name = $"{purpose} {objective.Space.Family.ToString().ToLowerInvariant()} K={objective.Order}";
        var descent = new NewtonDescent(context, objective, name, preconditioned)
        {
            Budget = Math.Min(steps, Options.StepBudget),
        };
        return await (await descent.BeginAsync(() => weights)).AdvanceAsync();
    }

    private async Task<double> NmseAsync(ShiftSpace space, int order, double[] weights) =>
        (await new Objective(context, space, order, folds[0]).FitTapsAsync(space.Spread(weights))).Nmse;

    /// <summary>An exact fit of too few samples proves nothing, so it must validate too.</summary>
    private static bool IsExact(Descent descent) =>
        descent.Point.Nmse <= SolverContext.ExactLevel && descent.Point.Validation <= 1e-10;
}
