using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// Weighs the outputs by what guessed inputs do to them. Before there is a model, those near a gap are left out. After
/// that, each counts by the share of its variance that is noise.
/// </summary>
internal sealed class GapWeights(SolverContext context, SamplePlan plan)
{
    /// <summary>Outputs are left out only as far from a gap as keeps this share of them, or so many a node.</summary>
    private const double LeastShare = 0.25;
    private const int EnoughPerNode = 200;

    /// <summary>How far to look while the order is not known.</summary>
    private const int UsualOrder = 3;

    /// <summary>With this share of the outputs clear of all gaps, the others are not worth another fit.</summary>
    private const double NearlyAll = 0.95;

    /// <summary>
    /// The noise is taken as at least this share of what the gaps add on average, since the cost is hard to minimize
    /// if a few outputs outweigh all others. Beside a dead sensor no output is clear, and the share is higher.
    /// </summary>
    private const double LeastNoise = 1e-4;
    private const double LeastNoiseIfStarved = 1e-2;

    private Census _census = null!;
    private Weighting _first = null!;
    private int _firstReach;

    /// <summary>How many outputs the first fit has, at the least.</summary>
    public double Outputs => _census.Remaining[_firstReach] * plan.FitCount / (plan.FitCount + plan.HoldoutCount);

    /// <summary>
    /// In a series, a neighbour's guess is off by no more than the noise is, so only a node's own gap counts.
    /// </summary>
    public async Task<Weighting> FirstAsync()
    {
        int furthest = plan.IsSeries ? 0 : context.Options.Order ?? Math.Min(UsualOrder, context.Options.MaxOrder);
        _census = await CountAsync(furthest);
        _firstReach = _census.FurthestKeeping(
            Math.Min(LeastShare * _census.Known, (double)EnoughPerNode * context.Size.Nodes)
        );
        _census = _firstReach < furthest ? await CountAsync(_firstReach) : _census;
        _first = new Weighting(Mask(_firstReach, GapMask.Sparing));
        return _first;
    }

    public bool AreWorthRefining(int order)
    {
        bool areAllClear = _firstReach >= order && _census.StarvedNodes == 0;
        return !plan.IsSeries && !(areAllClear && _census.Remaining[_firstReach] >= NearlyAll * _census.Known);
    }

    /// <summary>
    /// The outputs that a model of this order is scored on: those that depend on no guess, if there are any.
    /// </summary>
    public async Task<Weighting> ForScoringAsync(int order)
    {
        if (plan.IsSeries || (order == _firstReach && _census.StarvedNodes == 0))
        {
            return _first;
        }

        int reach = (await CountAsync(order)).FurthestKeeping(context.Size.Nodes);
        return new Weighting(Mask(reach, GapMask.Strict));
    }

    /// <summary>
    /// The variance that the gaps add under a model, and the likeliest variance of the noise beside it.
    /// </summary>
    public async Task<(Weighting Variances, double Noise)> DrawAsync(Estimate estimate)
    {
        Weighting? drawn = null;
        for (int draw = 0; draw < GapDrawPass.Draws; draw++)
        {
            drawn = new Weighting(estimate.OnSamples(new GapDrawPass(estimate.Filter, draw), drawn));
        }

        SampleWindow unweighted = await context.WindowAsync(0, plan.FitCount, validation: 0, weighting: null);
        var ladder = new NoiseLevelPass(estimate.Filter, Highest: unweighted.Energy / _census.Known);
        double[] sums = (await context.Network.RunAsync(estimate.OnSamples(ladder, drawn))).Sums;
        double likeliest = ladder.Rung(Array.IndexOf(sums, sums[..^1].Min()));
        double least = (_census.StarvedNodes > 0 ? LeastNoiseIfStarved : LeastNoise) * sums[^1] / _census.Known;
        return (drawn!, Math.Max(likeliest, least));
    }

    private Pass Mask(int reach, GapMask mask) => Mask(context, plan, new GapReachPass(reach, mask));

    /// <summary>The pass that leaves out the outputs within some hops of a guessed input.</summary>
    public static Pass Mask(SolverContext context, SamplePlan plan, GapReachPass kind)
    {
        var spec = new PassSpec(kind, 0, plan.FitCount + plan.HoldoutCount - context.View.History)
        {
            View = context.View,

            IsAudit = true,
        };
        return new Pass(spec, context.Coordinator.NoShift) { Mode = PassMode.Samples };
    }

    private async Task<Census> CountAsync(int reach)
    {
        double[] sums = (await context.Network.RunAsync(Mask(reach, GapMask.None))).Sums;
        return new Census(sums[..^2], Known: sums[^2], StarvedNodes: sums[^1]);
    }

    /// <summary>What a <see cref="GapReachPass"/> counts.</summary>
    private sealed record Census(double[] Remaining, double Known, double StarvedNodes)
    {
        public int FurthestKeeping(double outputs) =>
            Math.Max(0, Array.FindLastIndex(Remaining, left => left >= outputs));
    }
}
