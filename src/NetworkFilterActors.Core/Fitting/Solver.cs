using NetworkFilterActors.Graphs;
using NetworkFilterActors.Methods;
using NetworkFilterActors.Selection;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Solvers.Newton;

namespace NetworkFilterActors.Fitting;

/// <summary>One whole fit: choose the model, descend from the starts, then score the best on the network.</summary>
/// <param name="context">What the solver's parts share.</param>
/// <param name="plan">How the samples are divided.</param>
/// <param name="offsets">A series' means, for the model file.</param>
/// <param name="outputs">How many outputs are fitted.</param>
internal sealed class Solver(SolverContext context, SamplePlan plan, double[]? offsets, long outputs)
{
    private FitOptions Options => context.Options;

    public async Task<FitResult> RunAsync()
    {
        SampleWindow window = await context.WindowAsync(0, plan.FitCount);

        ModelSearch? search = await CreateSearchAsync();
        Candidate? chosen = search is null ? null : await search.ChooseAsync();
        ShiftSpace space = context.Space(chosen?.Trial.Shift ?? Options.Shift ?? ShiftFamily.Laplacian);
        int order = chosen?.Trial.Order ?? Options.Order ?? 1;

        IReadOnlyList<NamedDescent> starts = await DescendAsync(new Objective(context, space, order, window), chosen);
        NamedDescent best = starts.MinBy(Rank)!;

        var scoring = new Scoring(context, space, best.Descent.Point, order);
        ModelTrial? baseline = search?.BestOnUnitWeights;
        await scoring.FitBaselineAsync(window, baseline?.Shift ?? space.Family, baseline?.Order ?? order);
        (Scores training, double[] nodeErrors) = await scoring.ScoreAsync(window);
        Scores? holdout = await ScoreHoldoutAsync(scoring);

        return new FitResult(scoring.Model with { Offsets = offsets }, Describe(best, space), training)
        {
            Holdout = holdout,
            Starts = [.. starts.Select(start => Describe(start, space))],
            Trials = search?.Trials ?? [],
            Trace = [.. context.SolverState.Trace],
            NodeErrors = nodeErrors,
            Samples = plan.FitCount,
            Passes = context.Passes.Describe(order),
            Notes = [.. context.SolverState.Notes],
            Warnings =
            [
                .. FitDiagnostics.AboutWeights(space, window, outputs, best.Descent),
                .. FitDiagnostics.AboutScores(training, holdout),
            ],
        };
    }

    /// <summary>A start that reached the target comes first, and then the lowest cost.</summary>
    private static (bool MissedTarget, double Cost) Rank(NamedDescent start) =>
        (start.Descent.Stop != StopReason.TargetReached, start.Descent.Point.Cost);

    private static StartResult Describe(NamedDescent start, ShiftSpace space)
    {
        Descent end = start.Descent;
        double[] weights = space.EdgeWeights(space.Normalize(end.Point.Weights));
        return new StartResult(start.Name, end.Point.Nmse, end.Steps, end.Stop!.Value, weights);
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

    private async Task<IReadOnlyList<NamedDescent>> DescendAsync(Objective objective, Candidate? chosen)
    {
        if (Options.Method == FitMethod.Paper)
        {
            return await new PaperMethod(context, objective).RunAsync();
        }

        if (chosen is { StopsEarly: true })
        {
            return [await StopEarlyAsync(objective, chosen.Trial.Iterations)];
        }

        return await new StartRace(context, objective).RunAsync(chosen?.Weights);
    }

    /// <summary>
    /// Repeats the validated descent on all the samples, for the number of steps that validated best.
    /// </summary>
    private async Task<NamedDescent> StopEarlyAsync(Objective objective, int steps)
    {
        string name = Options.InitialWeights is null ? "unit" : "given";
        var descent = new NewtonDescent(context, objective, name, preconditioned: false) { Budget = steps };
        await descent.BeginAsync(context.PriorWeights(objective.Space));
        Descent end = await descent.AdvanceAsync();

        bool wasCutShort = end.Stop == StopReason.MaxIterations && steps < Options.StepBudget;
        return new NamedDescent(name, wasCutShort ? end.Stopped(StopReason.EarlyStopped) : end);
    }

    private async Task<Scores?> ScoreHoldoutAsync(Scoring scoring)
    {
        if (plan.HoldoutCount == 0)
        {
            return null;
        }

        SampleWindow tail = await context.WindowAsync(plan.FitCount, plan.HoldoutCount);
        return tail.Energy > 0 ? (await scoring.ScoreAsync(tail)).Scores : null;
    }
}
