using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Solvers.Newton;
using NetworkFilterActors.Starts;

namespace NetworkFilterActors.Methods;

/// <summary>
/// The default method: descents from several starts run in heats, and the worse half is dropped after each.
/// </summary>
internal sealed class StartRace(SolverContext context, ShiftSpace space, int order, SampleWindow window)
{
    /// <summary>The steps at each lower order when the order is raised.</summary>
    private const int RaiseSteps = 10;

    /// <summary>
    /// Random and shaken starts are added by default while slots times samples times order stays below this.
    /// </summary>
    private const double SmallProblem = 5e6;

    private const int DefaultRandomStarts = 6;
    private const int ShakeRounds = 2;
    private const int ShakesPerRound = 4;

    /// <summary>The steps that every remaining start has taken by the end of each heat.</summary>
    private static readonly int[] Heats = [12, 25, 50];

    private readonly Objective _objective = new(context, space, order, window);
    private readonly List<NewtonDescent> _entered = [];

    private FitOptions Options => context.Options;

    private bool Explores =>
        Options is { Starts: null, RandomStarts: not 0 }
        && Options.StepBudget > Heats[^1]
        && (double)space.Topology.SlotCount * window.Count * order <= SmallProblem;

    /// <summary>
    /// Every start that ran. <paramref name="chosen"/> is the point that validation ended on, if it ran.
    /// </summary>
    public async Task<IReadOnlyList<NamedDescent>> RunAsync(double[]? chosen)
    {
        if (!await RaceAsync(EnterAsync(chosen)) && Explores)
        {
            // The end of a noisy fit is a cluster of nearby minima: look around the best one.
            for (int round = 0; round < ShakeRounds; round++)
            {
                if (
                    await RaceAsync(
                        ShakeAsync(_entered.MinBy(descent => descent.State.Point.Cost)!.State.Point.Weights, round)
                    )
                )
                {
                    break;
                }
            }
        }

        _entered.ForEach(descent => descent.Drop());
        return [.. _entered.Select(descent => descent.NamedDescent)];
    }

    /// <summary>Returns whether a start won outright.</summary>
    private async Task<bool> RaceAsync(IAsyncEnumerable<NewtonDescent> entrants)
    {
        List<NewtonDescent> field = [];
        await foreach (NewtonDescent descent in entrants)
        {
            // The first start is the likeliest to win, and an exact fit or a reached target spares all the others.
            field.Add(descent);
            _entered.Add(descent);
            if (Wins(await descent.AdvanceAsync(_entered.Count == 1 && IsInformed(descent) ? Heats[^1] : Heats[0])))
            {
                return true;
            }
        }

        for (int heat = 0; heat < Heats.Length; heat++)
        {
            field = [.. field.OrderBy(descent => descent.State.CostAfter(Heats[heat]))];
            int kept = Math.Min(field.Count, Math.Max(2, (field.Count + 1) / 2));
            field[kept..].ForEach(descent => descent.Drop());
            field = field[..kept];
            foreach (NewtonDescent descent in field)
            {
                if (Wins(await descent.AdvanceAsync(heat + 1 < Heats.Length ? Heats[heat + 1] : int.MaxValue)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// Starts halfway between the best weights and random ones; every other one also drops two orders and climbs back.
    /// </summary>
    private async IAsyncEnumerable<NewtonDescent> ShakeAsync(double[] best, int round)
    {
        for (int index = round * ShakesPerRound + 1; index <= (round + 1) * ShakesPerRound; index++)
        {
            double[] centre = space.Normalize(best);
            double[] noise = context.RandomWeights(space, -1 - index);
            double[] Weights() => [.. centre.Zip(noise, (weight, other) => (weight + other) / 2)];
            yield return index % 2 == 0 && order > 2
                ? await RaiseAsync($"shake {index}", Weights, order - 2)
                : await BeginAsync($"shake {index}", Weights);
        }
    }

    private static bool Wins(Descent descent) => descent.Stop is StopReason.Exact or StopReason.TargetReached;

    private static bool IsInformed(NewtonDescent descent) =>
        descent.NamedDescent.Name is "commutation" or "validated" or "given";

    private async IAsyncEnumerable<NewtonDescent> EnterAsync(double[]? chosen)
    {
        IReadOnlyList<StartKind> kinds = Options.Starts ?? [StartKind.Commutation, StartKind.Raise, StartKind.Unit];
        if (chosen is not null)
        {
            yield return await BeginAsync("validated", () => chosen);
        }

        if (Options.InitialWeights is not null)
        {
            yield return await BeginAsync("given", () => context.GivenWeights(space));
        }

        foreach (StartKind kind in kinds.Distinct())
        {
            switch (kind)
            {
                case StartKind.Commutation
                    when await new CommutationStart(context, window, order).WeightsAsync(space) is { } weights:
                    yield return await BeginAsync("commutation", () => weights);
                    break;
                case StartKind.Raise when order > 1 && Options.StepBudget >= 2 * order:
                    yield return await RaiseAsync("raise", space.Unit);
                    break;
                case StartKind.Unit or StartKind.Adjacency:
                    yield return await BeginAsync(kind == StartKind.Unit ? "unit" : "A", space.Unit);
                    break;
                case StartKind.Laplacian:
                    yield return await BeginAsync("L", space.UnitLaplacian);
                    break;
                case StartKind.Candidates:
                    await foreach (
                        (string name, double[] candidate) in new PaperCandidates(context, space, window).BuildAsync(
                            order
                        )
                    )
                    {
                        yield return await BeginAsync(name, () => candidate);
                    }

                    break;
            }
        }

        if (Options.Starts is null && space.IsSigned)
        {
            yield return await BeginAsync("L", space.UnitLaplacian);
        }

        int randomStarts = Options.RandomStarts
            ?? (
                kinds.Contains(StartKind.Random) ? 1
                : Explores ? DefaultRandomStarts
                : 0
            );
        for (int index = 1; index <= randomStarts; index++)
        {
            double[] Weights() => context.RandomWeights(space, index);
            yield return index % 2 == 0 && Options.StepBudget >= 2 * order
                ? await RaiseAsync($"random {index}", Weights)
                : await BeginAsync($"random {index}", Weights);
        }

        if (_entered.Count == 0)
        {
            context.SolverState.Note("None of the chosen starts could run, so the fit began from unit weights.");
            yield return await BeginAsync("unit", space.Unit);
        }
    }

    private Task<NewtonDescent> BeginAsync(string name, Func<double[]> weights) =>
        new NewtonDescent(context, _objective, name).BeginAsync(weights);

    /// <summary>Low orders have few local minima, and each one's weights start the next.</summary>
    private async Task<NewtonDescent> RaiseAsync(string name, Func<double[]> weights, int lowest = 1)
    {
        Descent? earlier = null;
        for (int lower = lowest; ; lower++)
        {
            var descent = new NewtonDescent(
                context,
                lower < order ? new Objective(context, space, lower, window) : _objective,
                name
            );
            await descent.BeginAsync(() => earlier?.Point.Weights ?? weights(), earlier);
            if (
                lower == order
                || Wins(earlier = await descent.AdvanceAsync(Math.Min(RaiseSteps, Options.StepBudget / (2 * order))))
            )
            {
                return descent;
            }

            descent.Drop();
        }
    }
}
