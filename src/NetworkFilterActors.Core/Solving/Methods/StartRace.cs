using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving.Newton;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>
/// The default method: descents from several starts run in heats, and the worse half is dropped after each.
/// </summary>
internal sealed class StartRace(SolverContext context, Objective objective)
{
    /// <summary>The steps at each lower order when the order is raised.</summary>
    private const int RaiseSteps = 10;

    /// <summary>Guards a small problem against a local minimum that all the informed starts share.</summary>
    private const int DefaultRandomStarts = 6;

    /// <summary>With the starts of each, guards against a slightly better minimum nearby, at a bounded cost.</summary>
    private const int Shakes = 2;
    private const int StartsPerShake = 4;
    private const int FurtherRounds = 3;

    /// <summary>The steps that every remaining start has taken by the end of each heat.</summary>
    private static readonly int[] Heats = [12, 25, 50];

    /// <summary>An elected leader's steps are short, so its starts take longer to show which is ahead.</summary>
    private static readonly int[] LongHeats = [40, 80, 160];

    private static readonly StartKind[] DefaultStarts = [StartKind.Commutation, StartKind.Raise, StartKind.Unit];

    private readonly StartMaker _maker = new(context, objective);
    private readonly NoiseFloor _floor = new(context, objective);
    private readonly List<NewtonDescent> _entered = [];

    private FitOptions Options => context.Options;

    private Unknowns Space => objective.Unknowns;

    private int Order => objective.Order;

    private Point Best => _entered.Select(descent => descent.State.Point).MinBy(point => point.Cost)!;

    private bool Explores => context.AffordsMoreStarts(objective.Window, Order) && Options.StepBudget > Heats[^1];

    private bool CanClimb => Options.StepBudget >= 2 * Order;

    /// <summary>
    /// Every start that ran. <paramref name="first"/> is where validation or an earlier fit ended.
    /// </summary>
    public async Task<IReadOnlyList<NamedDescent>> RunAsync(Start? first)
    {
        bool isWon = await RaceAsync(FirstStartsAsync(first), Heats);

        // The end of a noisy fit is a cluster of nearby minima: look around the best one.
        for (int shake = 0; shake < Shakes && !isWon && Explores; shake++)
        {
            isWon = await RaceAsync(ShakenStartsAsync(Best.Weights, shake), Heats);
        }

        // An elected leader has no commutation start, and makes up for it where the regression shows a miss.
        for (
            int round = 0;
            round < FurtherRounds && !isWon && Explores && !Space.IsHeld && await _floor.IsMissedAsync(Best, round);
            round++
        )
        {
            isWon = await RaceAsync(
                FreshStartsAsync(round).Concat(ShakenStartsAsync(Best.Weights, Shakes + round)),
                LongHeats
            );
        }

        _entered.ForEach(descent => descent.Drop());
        return [.. _entered.Select(descent => descent.Named)];
    }

    /// <summary>An exact fit or a reached target spares all the other starts.</summary>
    private static bool Wins(Descent descent) => descent.Stop is StopReason.Exact or StopReason.TargetReached;

    private static List<NewtonDescent> DropWorseHalf(List<NewtonDescent> field, int steps)
    {
        List<NewtonDescent> ranked = [.. field.OrderBy(descent => descent.State.CostAfter(steps))];
        int kept = Math.Min(ranked.Count, Math.Max(2, (ranked.Count + 1) / 2));
        ranked[kept..].ForEach(descent => descent.Drop());
        return ranked[..kept];
    }

    /// <summary>Returns whether a start won outright.</summary>
    private async Task<bool> RaceAsync(IAsyncEnumerable<Start> starts, int[] heats)
    {
        List<NewtonDescent> field = [];
        await foreach (Start start in starts)
        {
            // The first start gets longer, since it may spare all the others.
            int[] stretches = (_entered.Count, _floor.CanTell, start.IsInformed) switch
            {
                (0, true, _) => [Heats[^1], 2 * Heats[^1]],
                (0, _, true) => [Heats[^1]],
                _ => [heats[0]],
            };
            NewtonDescent descent = await ClimbAsync(start);
            field.Add(descent);
            _entered.Add(descent);
            foreach (int steps in stretches)
            {
                if (await WinsAfterAsync(descent, steps))
                {
                    return true;
                }
            }
        }

        for (int heat = 0; heat < heats.Length; heat++)
        {
            field = DropWorseHalf(field, heats[heat]);
            int steps = heat + 1 < heats.Length ? heats[heat + 1] : int.MaxValue;
            foreach (NewtonDescent descent in field)
            {
                if (await WinsAfterAsync(descent, steps))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>A start at the noise floor wins too, and is then taken to its end.</summary>
    private async Task<bool> WinsAfterAsync(NewtonDescent descent, int steps)
    {
        if (Wins(await descent.AdvanceAsync(steps)))
        {
            return true;
        }

        if (!await _floor.IsReachedAsync(descent, steps, _entered))
        {
            return false;
        }

        while (_entered.MinBy(other => other.State.Point.Cost) is { State.Stop: null } best)
        {
            await best.AdvanceAsync();
        }

        return true;
    }

    /// <summary>
    /// Brings a start to the final order. Low orders have few local minima, and each one's weights start the next.
    /// </summary>
    private async Task<NewtonDescent> ClimbAsync(Start start)
    {
        Descent? earlier = null;
        for (int order = start.LowestOrder ?? Order; ; order++)
        {
            var descent = new NewtonDescent(context, objective.AtOrder(order), start.Name);
            await descent.BeginAsync(earlier?.Point.Weights ?? start.Weights, earlier);
            if (order == Order)
            {
                return descent;
            }

            earlier = await descent.AdvanceAsync(Math.Min(RaiseSteps, Options.StepBudget / (2 * Order)));
            if (Wins(earlier))
            {
                return descent;
            }

            descent.Drop();
        }
    }

    private async IAsyncEnumerable<Start> FirstStartsAsync(Start? first)
    {
        if (first is not null)
        {
            yield return first;
        }

        IReadOnlyList<StartKind> kinds = Options.Starts ?? DefaultStarts;
        await foreach (Start start in _maker.MakeAsync(kinds, RaisedStart))
        {
            yield return start;
        }

        if (Options.Starts is null && Space.IsSigned)
        {
            yield return _maker.Laplacian;
        }

        await foreach (
            (int index, Start start) in _maker.RandomAsync(kinds, Explores ? DefaultRandomStarts : 0).Index()
        )
        {
            bool climbs = index % 2 == 1 && CanClimb;
            yield return start with
            {
                LowestOrder = climbs ? 1 : null,
            };
        }

        if (_entered.Count == 0)
        {
            context.SolverState.Note("None of the chosen starts could run, so the fit began from unit weights.");
            yield return _maker.Unit;
        }
    }

    private Start? RaisedStart() => Order > 1 && CanClimb ? new Start("raise", Space.Unit()) { LowestOrder = 1 } : null;

    private async IAsyncEnumerable<Start> FreshStartsAsync(int round)
    {
        foreach (int index in Enumerable.Range((round + 1) * DefaultRandomStarts + 1, DefaultRandomStarts))
        {
            yield return new Start($"random {index}", await context.RandomWeightsAsync(Space, index))
            {
                LowestOrder = index % 2 == 0 && CanClimb ? 1 : null,
            };
        }
    }

    /// <summary>
    /// Starts halfway between the best weights and random ones; every other one also drops two orders and climbs back.
    /// </summary>
    private async IAsyncEnumerable<Start> ShakenStartsAsync(EdgeVector best, int shake)
    {
        EdgeVector centre = await Space.NormalizeAsync(best);
        foreach (int index in Enumerable.Range(shake * StartsPerShake + 1, StartsPerShake))
        {
            EdgeVector noise = await context.RandomWeightsAsync(Space, -1 - index);
            bool climbs = index % 2 == 0 && Order > 2;
            EdgeVector halfway = Space.Make(Formula.Combination, [0.5, 0.5], centre, noise);
            yield return new Start($"shake {index}", halfway) { LowestOrder = climbs ? Order - 2 : null };
        }
    }
}
