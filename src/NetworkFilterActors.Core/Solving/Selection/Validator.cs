using NetworkFilterActors.Graphs;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving.Newton;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>How a model is validated: by descending on the samples before a tail, and scoring on the tail.</summary>
/// <param name="context">The solver.</param>
/// <param name="folds">The splits, the one with the last tail first.</param>
internal sealed class Validator(SolverContext context, IReadOnlyList<SampleWindow> folds)
{
    /// <summary>Bounds a descent whose validation error keeps falling by a hair.</summary>
    private const int EarlyStoppingSteps = 150;

    /// <summary>A trial only has to rank the models, and need not converge.</summary>
    private const int TrialSteps = 40;

    public SampleWindow LastFold => folds[0];

    public IReadOnlyList<SampleWindow> Folds => folds;

    /// <summary>A validator on the plan's folds, or null if none has outputs both to fit and to score.</summary>
    public static async Task<Validator?> CreateAsync(SolverContext context, SamplePlan plan)
    {
        var folds = new List<SampleWindow>();
        foreach (int training in plan.FoldTrainingCounts)
        {
            SampleWindow fold = await context.WindowAsync(0, training, plan.ValidationCount);
            if (fold is { Energy: > 0, ValidationEnergy: > 0 })
            {
                folds.Add(fold);
            }
        }

        return folds.Count > 0 ? new Validator(context, folds) : null;
    }

    /// <summary>The training NMSE of given weights, with their best taps.</summary>
    public async Task<double> NmseAsync(Unknowns space, int order, EdgeVector weights)
    {
        var objective = Objective.Of(context, space, order, LastFold);
        return (await objective.FitTapsAsync(space.Spread(weights))).Nmse;
    }

    /// <summary>Descends toward the minimum on the last fold.</summary>
    public Task<Descent> ConvergeAsync(string purpose, Unknowns space, int order, EdgeVector weights) =>
        DescendAsync(
            purpose,
            Objective.Of(context, space, order, LastFold),
            weights,
            TrialSteps * space.Slowness,
            preconditioned: true
        );

    /// <summary>Descends from the prior on every fold. Entry n is the candidate that stops after n steps.</summary>
    public async Task<Candidate[]> EarlyStoppingPathAsync(Unknowns space, int order)
    {
        var descents = new List<Descent>();
        foreach ((int index, SampleWindow fold) in folds.Index())
        {
            var objective = Objective.Of(context, space, order, fold);
            EdgeVector prior = context.PriorWeights(space);
            descents.Add(
                await DescendAsync($"validate {index + 1}", objective, prior, EarlyStoppingSteps, preconditioned: false)
            );
        }

        var path = new Candidate[descents.Max(descent => descent.Validations.Length)];
        for (int steps = 0; steps < path.Length; steps++)
        {
            double[] errors = [.. descents.Select(descent => descent.ValidationAfter(steps))];
            double geometricMean = Math.Exp(errors.Average(Math.Log));
            path[steps] = new Candidate(
                new ModelTrial(space.Family, order, geometricMean, steps),
                errors,
                Weights: null
            );
        }

        return path;
    }

    private async Task<Descent> DescendAsync(
        string purpose,
        Objective objective,
        EdgeVector weights,
        int steps,
        bool preconditioned
    )
    {
        string family = objective.Unknowns.Family.ToString().ToLowerInvariant();
        var descent = new NewtonDescent(objective, $"{purpose} {family} K={objective.Order}", preconditioned)
        {
            Budget = Math.Min(steps, context.Options.StepBudget),
        };
        await descent.BeginAsync(weights);
        return await descent.AdvanceAsync();
    }
}
