using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Newton;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>
/// Tells when further starts would be in vain. A free regression on nearby inputs leaves only the noise, so a start
/// whose residual it cannot lower has nothing left to gain.
/// </summary>
internal sealed class NoiseFloor(SolverContext context, Objective objective)
{
    /// <summary>
    /// In standard deviations. It is low, since a false alarm only costs the starts that would have run anyway.
    /// </summary>
    private const double Significant = 2;

    /// <summary>Higher, since a false alarm about the model costs a whole search.</summary>
    private const double SignificantForModel = 3;

    /// <summary>
    /// In more noise than this, quite different weights can all reach the floor, and only further starts would show
    /// them.
    /// </summary>
    public const double MostNmse = 0.003;

    /// <summary>Starts whose costs differ by less than this share have found the same minimum.</summary>
    public const double SameCost = 1e-4;

    /// <summary>The chance that a sound fit has a suspect node.</summary>
    private const double FalseSuspicion = 0.2;

    /// <summary>
    /// The test reads the flood's factors, and a penalty or noisy inputs keep a fit above the floor. Signed weights
    /// have too many minima on it.
    /// </summary>
    public bool CanTell =>
        objective.Options is { Starts: null, RandomStarts: null or 0, L1: 0, TargetNmse: null }
        && objective.Window.Noise is null
        && !objective.Unknowns.IsSigned
        && context.Condenses(objective.Order);

    /// <summary>
    /// Higher orders have minima that lie closer together than the test can tell, so more starts must agree. On a large
    /// graph the mended starts stand for one.
    /// </summary>
    private int Quorum => Math.Max(1, objective.Order - (context.IsLarge(objective.Window, objective.Order) ? 2 : 1));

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

    /// <summary>The nodes whose residuals the regression lowers by more than chance allows, the worst first.</summary>
    public async Task<int[]> SuspectsAsync(Point point) => SuspectsAmong((await MisfitsAsync(point)).Rows);

    /// <summary>
    /// Whether all but a few suspects are at the floor. The model is then right, even if some weights are not.
    /// </summary>
    public async Task<bool> IsReachedElsewhereAsync(Point point)
    {
        NodeRows rows = (await MisfitsAsync(point)).Rows;
        int[] suspects = SuspectsAmong(rows);
        double[] sums = new double[MisfitSums.Count];
        foreach (double[] row in rows.Values().Where((_, node) => !suspects.Contains(node)))
        {
            Simd.AddScaled(sums, 1, NodeMisfit.Of(row).Terms());
        }

        return InDeviations(MisfitSums.Of(sums)) <= SignificantForModel;
    }

    private int[] SuspectsAmong(NodeRows rows) => NodeMisfit.Suspects(rows, FalseSuspicion / context.Size.Nodes);

    private double InDeviations(MisfitSums sums) =>
        sums.Excess(MisfitSums.AbsorbedShare * objective.Unknowns.Count, slack: 1) / Math.Sqrt(sums.Variance);

    private Task<PassResult> MisfitsAsync(Point point) =>
        objective.Network.RunAsync(
            objective.Window.Ask(new MisfitPass(point.Filter), objective.Unknowns.Spread(point.Weights))
        );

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
        var sums = MisfitSums.Of((await MisfitsAsync(point)).Sums);
        return sums.RoomyNodes < context.Size.Nodes ? double.NaN : InDeviations(sums);
    }
}
