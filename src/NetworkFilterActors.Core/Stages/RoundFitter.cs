using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Newton;
using NetworkFilterActors.Solving.Selection;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Stages;

/// <summary>Fits the samples as they are weighed now: chooses the model, and descends from the starts.</summary>
internal sealed class RoundFitter(SolverContext context, SamplePlan plan)
{
    /// <summary>Discounting a series' outliers must lower its validation error by this share.</summary>
    private const double LeastGain = 0.01;

    private Candidate? _chosen;

    private ModelSearch? _search;

    public IReadOnlyList<ModelTrial> Trials => _search?.Trials ?? [];

    public ModelTrial? BestOnUnitWeights => _search?.BestOnUnitWeights;

    private FitOptions Options => context.Options;

    /// <summary>From the beginning. An earlier round's weights are one more start.</summary>
    public async Task<Estimate> AfreshAsync(Estimate? earlier)
    {
        SampleWindow window = await WholeWindowAsync();
        context.SolverState.Phase = "choosing the model";
        _search = await CreateSearchAsync();
        _chosen = _search is null ? null : await _search.ChooseAsync();
        context.SolverState.Phase = "fitting";
        Unknowns space = context.Unknowns(_chosen?.Trial.Shift ?? Options.Shift ?? ShiftFamily.Laplacian);
        var objective = Objective.Of(context, space, _chosen?.Trial.Order ?? Options.Order ?? 1, window);
        EdgeVector? known = _chosen?.Weights
            ?? (earlier?.Unknowns.Family == space.Family ? earlier.Point.Weights : default(EdgeVector?));
        Start? first = known is { } weights ? new Start("validated", weights) { IsInformed = true } : null;
        if (first is null && _chosen is null && context.BestBeforeLoss() is { } reached)
        {
            first = new Start("before the loss", reached.Weights) { IsInformed = true };
        }

        return new Estimate(
            objective,
            await PrescribedAsync(objective) ?? await new StartRace(context, objective).RunAsync(first)
        );
    }

    /// <summary>The same model, from where the round before ended.</summary>
    public async Task<Estimate> OnwardAsync(Estimate earlier)
    {
        context.SolverState.Phase = "fitting again";
        var objective = Objective.Of(context, earlier.Unknowns, earlier.Objective.Order, await WholeWindowAsync());
        if (await PrescribedAsync(objective) is { } starts)
        {
            return new Estimate(objective, starts);
        }

        var descent = new NewtonDescent(context, objective, earlier.Best.Name);
        await descent.BeginAsync(earlier.Point.Weights);
        await descent.AdvanceAsync();
        return new Estimate(objective, [descent.Named]);
    }

    /// <summary>A peak in an epidemic is no outlier, so on a series the plain error on the last tail decides.</summary>
    public async Task<bool> DiscountingHelpsAsync(Estimate estimate, Weighting discounted)
    {
        if (!plan.IsSeries)
        {
            return true;
        }

        bool helps =
            _chosen is { StopsEarly: true }
            && await TailErrorAsync("plain", estimate, context.Weighting) * (1 - LeastGain)
                > await TailErrorAsync("robust", estimate, discounted);
        if (!helps)
        {
            context.SolverState.Note(
                "Some residuals are far larger than the rest. Validation did not show them to be outliers, "
                    + "so they count in full; --robust yes discounts them."
            );
        }

        return helps;
    }

    /// <summary>The paper's method and early stopping have starts of their own. Null otherwise.</summary>
    private async Task<IReadOnlyList<NamedDescent>?> PrescribedAsync(Objective objective)
    {
        if (Options.Method == FitMethod.Paper)
        {
            return await new PaperMethod(context, objective).RunAsync();
        }

        string name = Options.InitialWeights is null ? "unit" : "given";
        return _chosen is { StopsEarly: true }
            ? [await StopEarlyAsync(objective, name, _chosen.Trial.Iterations)]
            : null;
    }

    private async Task<SampleWindow> WholeWindowAsync()
    {
        SampleWindow window = await context.WindowAsync(0, plan.FitCount);
        return window.Energy > 0
            ? window
            : throw new InputException(
                "No output is left to fit: each is missing or zero, or its node's input is missing."
            );
    }

    private async Task<double> TailErrorAsync(string name, Estimate estimate, Weighting? weighting)
    {
        int training = plan.FoldTrainingCounts.First();
        SampleWindow window = await context.WindowAsync(0, training, validation: 0, weighting);
        var objective = Objective.Of(context, estimate.Unknowns, estimate.Objective.Order, window);
        Point point = (await StopEarlyAsync(objective, $"validate {name}", _chosen!.Trial.Iterations)).Descent.Point;

        SampleWindow tail = window with
        {
            First = window.Count,
            Count = plan.ValidationCount,
            Weighting = context.Weighting,
            StaysOnSamples = true,
        };
        var pass = tail.Ask(new CostPass(point.Filter), estimate.Unknowns.Spread(point.Weights));
        return (await context.Network.RunAsync(pass)).Sums[0];
    }

    private async Task<ModelSearch?> CreateSearchAsync()
    {
        if (plan.ValidationCount == 0)
        {
            return null;
        }

        if (await Validator.CreateAsync(context, plan) is { } validator)
        {
            return new ModelSearch(context, validator, plan.IsSeries);
        }

        context.SolverState.Note(
            "There are too few samples to validate on, "
                + "so an automatic order is 1 and an automatic shift is the Laplacian."
        );
        return null;
    }

    /// <summary>Repeats the validated descent on other samples, for the number of steps that validated best.</summary>
    private async Task<NamedDescent> StopEarlyAsync(Objective objective, string name, int steps)
    {
        var descent = new NewtonDescent(context, objective, name, preconditioned: false) { Budget = steps };
        await descent.BeginAsync(context.PriorWeights(objective.Unknowns));
        Descent end = await descent.AdvanceAsync();

        bool wasCutShort = end.Stop == StopReason.MaxIterations && steps < Options.StepBudget;
        return new NamedDescent(name, wasCutShort ? end.Stopped(StopReason.EarlyStopped) : end);
    }
}
