using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>The part of a model's loss that allows for guessed inputs. This one has none to allow for.</summary>
internal class Gaps(double outputs)
{
    /// <summary>How many outputs the first fit has, at the least.</summary>
    public double Outputs => outputs;

    /// <summary>The weighting of the first fit.</summary>
    public Weighting? First { get; protected init; }

    public static async Task<Gaps> CountAsync(SolverContext context) =>
        context.Data.HasGuessedInputs ? await GuessedInputs.LeaveOutAsync(context) : new Gaps(context.Data.Outputs);

    /// <summary>Whether the outputs of the first fit depend on no guess, under a model of this order.</summary>
    public virtual bool AreLeftOut(int order) => true;

    /// <summary>Whether a model of this order gains from the outputs that the first fit left out.</summary>
    public virtual bool AreWorthRefining(int order) => false;

    /// <summary>What a refit's weighting builds on, and the variance of the noise that it assumes.</summary>
    public virtual Task<(Weighting? Basis, double Noise)> RefineAsync(Estimate estimate) =>
        Task.FromResult((First, 0.0));

    /// <summary>
    /// The outputs that a model of this order is scored on: those that depend on no guess, if there are any.
    /// </summary>
    public virtual Task<Weighting?> ForScoringAsync(int order) => Task.FromResult(First);

    /// <summary>The pass that leaves out the outputs within some hops of a guessed input.</summary>
    public static Pass Mask(SolverContext context, int reach, GapMask mask)
    {
        int rows = context.Samples.FitCount + context.Samples.HoldoutCount;
        var spec = new PassSpec(new GapReachPass(reach, mask), 0, rows - context.View.History)
        {
            View = context.View,
            IsAudit = true,
        };
        return new Pass(spec, context.Coordinator.NoShift) { Mode = PassMode.Samples };
    }
}

/// <summary>
/// Weighs the outputs by what guessed inputs do to them. Before there is a model, those near a gap are left out. After
/// that, each counts by the share of its variance that is noise.
/// </summary>
internal sealed class GuessedInputs : Gaps
{
    /// <summary>Outputs are left out only as far from a gap as keeps this share of them, or so many a node.</summary>
    private const double LeastShare = 0.25;
    private const int EnoughPerNode = 200;

    /// <summary>With this share of the outputs clear of all gaps, the others are not worth another fit.</summary>
    private const double NearlyAll = 0.95;

    /// <summary>
    /// The noise is taken as at least this share of what the gaps add on average, since the cost is hard to minimize
    /// if a few outputs outweigh all others. Beside a dead sensor no output is clear, and the share is higher.
    /// </summary>
    private const double LeastNoise = 1e-4;
    private const double LeastNoiseIfStarved = 1e-2;

    private readonly SolverContext _context;
    private readonly Census _census;
    private readonly int _firstReach;

    private GuessedInputs(SolverContext context, Census census, int reach)
        : base(
            census.Remaining[reach]
                * context.Samples.FitCount
                / (context.Samples.FitCount + context.Samples.HoldoutCount)
        )
    {
        _context = context;
        _census = census;
        _firstReach = reach;
        First = new Weighting(Mask(context, reach, CannotGuess ? GapMask.Strict : GapMask.Sparing));
    }

    /// <summary>
    /// An inverse model relates small differences between neighbours, so no guess can stand in for a node without a
    /// meter. The outputs that need one are left out for good.
    /// </summary>
    private bool CannotGuess => _context.Form.Equation.ShiftsNoise && !_context.Data.IsEveryNodeMetered;

    /// <summary>
    /// In a series, a neighbour's guess is off by no more than the noise is, so only a node's own gap counts.
    /// </summary>
    public static async Task<Gaps> LeaveOutAsync(SolverContext context)
    {
        int furthest = context.Samples.IsSeries ? 0 : context.Options.LikelyOrder;
        Census census = await CensusAsync(context, furthest);
        int reach = census.FurthestKeeping(
            Math.Min(LeastShare * census.Known, (double)EnoughPerNode * context.Size.Nodes)
        );
        return new GuessedInputs(context, reach < furthest ? await CensusAsync(context, reach) : census, reach);
    }

    public override bool AreLeftOut(int order) =>
        _context.Samples.IsSeries || (_firstReach >= order && (_census.StarvedNodes == 0 || CannotGuess));

    public override bool AreWorthRefining(int order) =>
        !_context.Samples.IsSeries
        && !CannotGuess
        && !(AreLeftOut(order) && _census.Remaining[_firstReach] >= NearlyAll * _census.Known);

    public override async Task<Weighting?> ForScoringAsync(int order)
    {
        if (_context.Samples.IsSeries || (order == _firstReach && _census.StarvedNodes == 0))
        {
            return First;
        }

        int reach = (await CensusAsync(_context, order)).FurthestKeeping(_context.Size.Nodes);
        return new Weighting(Mask(_context, reach, GapMask.Strict));
    }

    /// <summary>
    /// Draws the variance that the gaps add under a model, and finds the likeliest variance of the noise beside it.
    /// </summary>
    public override async Task<(Weighting? Basis, double Noise)> RefineAsync(Estimate estimate)
    {
        if (!AreWorthRefining(estimate.Objective.Order))
        {
            return await base.RefineAsync(estimate);
        }

        Weighting? drawn = null;
        for (int draw = 0; draw < GapDrawPass.Draws; draw++)
        {
            drawn = new Weighting(estimate.OnSamples(new GapDrawPass(estimate.Filter, draw), drawn));
        }

        SampleWindow unweighted = await _context.WindowAsync(
            0,
            _context.Samples.FitCount,
            validation: 0,
            weighting: null
        );
        var ladder = new GapNoisePass(estimate.Filter, Highest: unweighted.Energy / _census.Known);
        double[] sums = (await _context.Network.RunAsync(estimate.OnSamples(ladder, drawn))).Sums;
        double likeliest = ladder.Rung(Array.IndexOf(sums, sums[..^1].Min()));
        double least = (_census.StarvedNodes > 0 ? LeastNoiseIfStarved : LeastNoise) * sums[^1] / _census.Known;
        return (drawn, Math.Max(likeliest, least));
    }

    private static async Task<Census> CensusAsync(SolverContext context, int reach)
    {
        double[] sums = (await context.Network.RunAsync(Mask(context, reach, GapMask.None))).Sums;
        return new Census(sums[..^2], Known: sums[^2], StarvedNodes: sums[^1]);
    }

    /// <summary>What a <see cref="GapReachPass"/> counts.</summary>
    private sealed record Census(double[] Remaining, double Known, double StarvedNodes)
    {
        public int FurthestKeeping(double outputs) =>
            Math.Max(0, Array.FindLastIndex(Remaining, left => left >= outputs));
    }
}
