using NetworkFilterActors.Graphs;
using NetworkFilterActors.Methods;
using NetworkFilterActors.Selection;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Solvers.Newton;

namespace NetworkFilterActors.Fitting;

/// <summary>What the coordinator knows of the data: its shape, and a series' means for the model file.</summary>
internal sealed record DataShape(int FitCount, int HoldoutCount, double[]? Offsets);

/// <summary>One whole fit: choose the model, descend from the starts, then score the best on the network.</summary>
internal sealed class Solver(SolverContext context, DataShape data)
{
    private const double DefaultValidation = 0.2;
    private const int SeriesFolds = 3;

    private FitOptions Options => context.Options;

    private bool IsSeries => data.Offsets is not null;

    public async Task<FitResult> RunAsync()
    {
        SampleWindow window = await context.WindowAsync(0, data.FitCount);
        ModelSelection? selection = await SelectionAsync();
        Choice? choice = selection is null ? null : await selection.ChooseAsync();
        ShiftSpace space = context.Space(choice?.Trial.Shift ?? Options.Shift ?? ShiftFamily.Laplacian);
        int order = choice?.Trial.Order ?? Options.Order ?? 1;

        IReadOnlyList<NamedDescent> runners =
            Options.Method == FitMethod.Paper ? await new PaperMethod(context, space, order, window).RunAsync()
            : choice is { Weights: null } ? [await StopEarlyAsync(space, order, window, choice.Trial.Iterations)]
            : await new StartRace(context, space, order, window).RunAsync(choice?.Weights);
        NamedDescent best = runners.MinBy(runner =>
            (runner.Descent.Stop != StopReason.TargetReached, runner.Descent.Point.Cost)
        )!;

        var scoring = new Scoring(context, space, best.Descent.Point, order);
        await scoring.FitBaselineAsync(
            window,
            selection?.BestOnUnitWeights?.Shift ?? space.Family,
            selection?.BestOnUnitWeights?.Order ?? order
        );
        (Scores training, double[] nodeErrors) = await scoring.ScoreAsync(window);
        SampleWindow? tail = data.HoldoutCount > 0 ? await context.WindowAsync(data.FitCount, data.HoldoutCount) : null;
        Scores? holdout = tail is { Energy: > 0 } ? (await scoring.ScoreAsync(tail)).Scores : null;

        StartResult Describe(NamedDescent runner) =>
            new(
                runner.Name,
                runner.Descent.Point.Nmse,
                runner.Descent.Steps,
                runner.Descent.Stop!.Value,
                space.EdgeWeights(space.Normalize(runner.Descent.Point.Weights))
            );
        return new FitResult(scoring.Model with { Offsets = data.Offsets }, Describe(best), training)
        {
            Holdout = holdout,
            Starts = [.. runners.Select(Describe)],
            Trials = selection?.Trials ?? [],
            Trace = [.. context.SolverState.Trace],
            NodeErrors = nodeErrors,
            Samples = data.FitCount,
            Notes = [.. context.SolverState.Notes],
            Warnings =
            [
                .. FitDiagnostics.AboutWeights(
                    new Objective(context, space, best.Descent.Point.Filter.Order, window),
                    best.Descent
                ),
                .. FitDiagnostics.AboutScores(training, holdout),
            ],
        };
    }

    private async Task<ModelSelection?> SelectionAsync()
    {
        bool mayStopEarly = Options.Method == FitMethod.Newton;
        double fraction = Options.Validation
            ?? (Options.ChoosesModel || (IsSeries && Options.Starts is null) ? DefaultValidation : 0);
        if (fraction == 0 || !(Options.ChoosesModel || mayStopEarly))
        {
            return null;
        }

        int validation = Math.Max(1, (int)(data.FitCount * fraction));
        var folds = new List<SampleWindow>();
        for (
            int fold = 1;
            fold <= (IsSeries ? SeriesFolds : 1) && data.FitCount - fold * validation >= (fold == 1 ? 1 : validation);
            fold++
        )
        {
            if (
                await context.WindowAsync(0, data.FitCount - fold * validation, validation) is
                { Energy: > 0, ValidationEnergy: > 0 } split
            )
            {
                folds.Add(split);
            }
        }

        if (folds.Count > 0)
        {
            return new ModelSelection(context, folds, IsSeries);
        }

        context.SolverState.Note(
            "There are too few samples to validate on, "
                + "so an automatic order is 1 and an automatic shift is the Laplacian."
        );
        return null;
    }

    /// <summary>
    /// Repeats the validated descent on all the samples, for the number of steps that validated best.
    /// </summary>
    private async Task<NamedDescent> StopEarlyAsync(ShiftSpace space, int order, SampleWindow window, int steps)
    {
        string name = Options.InitialWeights is null ? "unit" : "given";
        var descent = new NewtonDescent(
            context,
            new Objective(context, space, order, window),
            name,
            preconditioned: false
        )
        {
            Budget = steps,
        };
        Descent end = await (await descent.BeginAsync(() => ModelSelection.Prior(context, space))).AdvanceAsync();
        return new NamedDescent(
            name,
            end.Stop == StopReason.MaxIterations && steps < Options.StepBudget
                ? end.Stopped(StopReason.EarlyStopped)
                : end
        );
    }
}
