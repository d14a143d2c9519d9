using NetworkFilterActors.Solving.Newton;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>
/// The default method: descents from several starts run in heats, and the worse half is dropped after each.
/// </summary>
internal sealed class StartRace(Objective objective, StartMaker maker, NoiseFloor floor)
{
    /// <summary>The steps at each lower order when the order is raised.</summary>
    private const int RaiseSteps = 10;

    private readonly List<NewtonDescent> _entered = [];

    private FitOptions Options => objective.Options;

    private Point? Best => _entered.Select(descent => descent.State.Point).MinBy(point => point.Cost);

    private int Order => objective.Order;

    /// <summary>Whether a start has been exact, or has reached the target or the noise floor.</summary>
    public bool IsWon { get; private set; }

    /// <summary>Every start that ran.</summary>
    /// <param name="first">Where validation or an earlier fit ended.</param>
    /// <param name="isAlone">Only that one is tried, and mended.</param>
    public async Task<IReadOnlyList<NamedDescent>> RunAsync(Start? first, bool isAlone = false)
    {
        foreach (StartStrategy strategy in StartStrategy.All(maker, first, floor).Take(isAlone ? 1 : int.MaxValue))
        {
            bool isOver = IsWon && strategy.EndsAtFloor;
            for (
                int round = 0;
                !isOver
                    && !_entered.Exists(descent => Wins(descent.State))
                    && await strategy.HasRoundAsync(round, Best);
                round++
            )
            {
                bool hasWon = await RaceAsync(strategy.StartsAsync(round, Best), strategy.Heats);
                (IsWon, isOver) = (IsWon || hasWon, hasWon && strategy.EndsAtOwnWin);
            }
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
        await foreach (Start start in starts.Where(start => !_entered.Exists(other => other.Named.Name == start.Name)))
        {
            // The first start gets longer, since it may spare all the others.
            int[] stretches = (_entered.Count, floor.CanTell, start.IsInformed) switch
            {
                (0, true, _) => [heats[^1], 2 * heats[^1]],
                (0, _, true) => [heats[^1]],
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

        if (!await floor.IsReachedAsync(descent, steps, _entered))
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
            var descent = new NewtonDescent(objective.AtOrder(order), start.Name)
            {
                EndsWithinNoise = start.EndsWithinNoise,
            };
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
}
