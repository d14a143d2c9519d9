using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Newton;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>
/// Tells when further starts would be in vain. A free regression on nearby inputs leaves only the noise, so a start
/// whose residual it cannot lower has nothing left to gain.
/// </summary>
internal sealed class NoiseFloor(Objective objective, bool isCondensed, int nodes)
{
    /// <summary>
    /// In standard deviations. It is low, since a false alarm only costs the starts that would have run anyway.
    /// </summary>
    private const double Significant = 2;

    /// <summary>
    /// In more noise than this, quite different weights can all reach the floor, and only further starts would show
    /// them.
    /// </summary>
    private const double MostNmse = 0.003;

    /// <summary>Starts whose costs differ by less than this share have found the same minimum.</summary>
    private const double SameCost = 1e-4;

    /// <summary>
    /// The test reads the flood's factors, and a penalty or noisy inputs keep a fit above the floor. Signed weights
    /// have too many minima on it.
    /// </summary>
    public bool CanTell =>
        objective.Options is { Starts: null, RandomStarts: null or 0, L1: 0, TargetNmse: null }
        && objective.Window.Noise is null
        && !objective.Unknowns.IsSigned
        && isCondensed;

    /// <summary>
    /// Higher orders have minima that lie closer together than the test can tell, so more starts must agree.
    /// </summary>
    private int Quorum => Math.Max(1, objective.Order - 1);

    /// <summary>The answer is kept, since a resumed run finds the descents further on.</summary>
    public async Task<bool> IsReachedAsync(NewtonDescent descent, int steps, IEnumerable<NewtonDescent> entered) =>
        CanTell
        && await objective.Journal.RememberNumbersAsync(
            Entry.FloorReached(descent.Named.Name, objective.Order, steps),
            async () => [await TestAsync(descent.State.Point, entered) ? 1 : 0]
        )
            is [1];

    /// <summary>
    /// Whether the regression shows that there is more to gain than the best of so many rounds of starts has.
    /// </summary>
    public async Task<bool> IsMissedAsync(Point best, int rounds) =>
        CanTell
        && await objective.Journal.RememberNumbersAsync(Entry.FloorMissed(objective.Order, rounds), async () =>
            [await ExcessAsync(best) > Significant ? 1 : 0]
        )
            is [1];

    private async Task<bool> TestAsync(Point point, IEnumerable<NewtonDescent> entered)
    {
        double[] costs = [.. entered.Select(other => other.State.Point.Cost)];
        double limit = costs.Min() * (1 + SameCost);
        return point.Nmse <= MostNmse
            && point.Cost <= limit
            && costs.Count(cost => cost <= limit) >= Quorum
            && await ExcessAsync(point) <= Significant;
    }

    /// <summary>In standard deviations; NaN if some node has too few samples to tell.</summary>
    private async Task<double> ExcessAsync(Point point)
    {
        Pass pass = objective.Window.Ask(new MisfitPass(point.Filter), objective.Unknowns.Spread(point.Weights));
        var sums = MisfitSums.Of((await objective.Network.RunAsync(pass)).Sums);
        return sums.RoomyNodes < nodes
            ? double.NaN
            : sums.Excess(MisfitSums.AbsorbedShare * objective.Unknowns.Count, slack: 1) / Math.Sqrt(sums.Variance);
    }
}
