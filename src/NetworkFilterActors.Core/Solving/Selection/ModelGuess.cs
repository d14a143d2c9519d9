using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>
/// Spares a large problem the <see cref="ModelSearch"/>. The regression on the balls shows how far the filter reaches,
/// and the commutation start its family. If that model reaches the noise floor, no other can be better.
/// </summary>
internal sealed class ModelGuess(SolverContext context, SampleWindow window)
{
    /// <summary>One more tap is needed if it explains so many variances of the noise. Chance gives 1.</summary>
    private const double NeededGain = 16;

    /// <summary>
    /// The next tap is tried on a share of the samples, as validation would, and on at least so many.
    /// </summary>
    private const double TestedShare = 0.2;
    private const int LeastTested = 100;

    /// <summary>Below this NMSE the search finds an exact fit at once.</summary>
    private const double LeastNmse = 1e-9;

    private FitOptions Options => context.Options;

    /// <summary>The finished fit, or null if the search is needed.</summary>
    public async Task<Estimate?> FitAsync()
    {
        int radius = context.Passes.FirstRadius;
        if (
            Options is not { Method: FitMethod.Newton } or { Order: not null, Shift: not null }
            || context.Samples is { IsSeries: true } or { ValidationCount: 0 }
            || context.HasGivenWeights
            || !context.IsLarge(window, radius)
        )
        {
            return null;
        }

        ShiftFamily[] families = Options.Shift is { } given ? [given] : [ShiftFamily.Laplacian, ShiftFamily.Adjacency];
        Objective first = ObjectiveOf(families[0], radius);
        if (!new NoiseFloor(context, first).CanTell)
        {
            return null;
        }

        var commutation = new CommutationStart(context.With(Options with { MaxOrder = radius }), window, Options.Order);
        if (await commutation.ReachAsync(first.Unknowns) is not { Nmse: > LeastNmse and < NoiseFloor.MostNmse } reach)
        {
            return null;
        }

        for (
            int order = Math.Min(reach.Hops, radius);
            context.IsLarge(window, order) && context.Condenses(order);
            order++
        )
        {
            if (
                await LikeliestAsync(families.Select(family => ObjectiveOf(family, order)), commutation)
                is not var (objective, start)
            )
            {
                break;
            }

            context.SolverState.Enter(Stage.Descending, "fitting");
            var floor = new NoiseFloor(context, objective);
            var race = new StartRace(objective, new StartMaker(context, objective), floor);
            var estimate = new Estimate(objective, await race.RunAsync(start, isAlone: true));
            context.SolverState.Enter(Stage.Choosing, "choosing the model");
            if (Options.Order is not null || order == Options.MaxOrder || !await NeedsNextTapAsync(estimate))
            {
                return race.IsWon || await floor.IsReachedElsewhereAsync(estimate.Point) ? estimate : null;
            }

            commutation = new CommutationStart(context, window, order + 1);
        }

        return null;
    }

    private Objective ObjectiveOf(ShiftFamily family, int order) =>
        Objective.Of(context, context.Unknowns(family), order, window);

    private static async Task<(Objective, Start)?> LikeliestAsync(
        IEnumerable<Objective> objectives,
        CommutationStart commutation
    )
    {
        ((Objective, Start)? Start, double Nmse) best = (null, double.PositiveInfinity);
        foreach (Objective objective in objectives)
        {
            if (
                await commutation.WeightsAsync(objective.Unknowns) is { } weights
                && (await objective.FitTapsAsync(objective.Unknowns.Spread(weights))).Nmse is var nmse
                && nmse < best.Nmse
            )
            {
                string name = $"commutation {objective.Unknowns.Family.ToString().ToLowerInvariant()}";
                best = ((objective, new Start(name, weights) { IsInformed = true }), nmse);
            }
        }

        return best.Start;
    }

    private async Task<bool> NeedsNextTapAsync(Estimate estimate)
    {
        int order = estimate.Objective.Order + 1;
        int count = Math.Min(window.Count, Math.Max(LeastTested, (int)(TestedShare * window.Count)));
        Basis basis = await estimate.Unknowns.BasisAsync(estimate.Shift, order);
        Pass pass = (window with { Count = count, StaysOnSamples = true }).Ask(new TapSumsPass(basis), estimate.Shift);
        double[] sums = (await context.Network.RunAsync(pass.AsAudit())).Sums;
        double Left(int leftOut) => Gram.Residual(sums, Gram.Solve(sums, order + 1, leftOut));
        return (Left(order) / Left(-1) - 1) * count * context.Size.Nodes > NeededGain;
    }
}
