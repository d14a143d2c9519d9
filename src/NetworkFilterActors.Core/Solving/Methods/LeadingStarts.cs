using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>
/// On a large graph no uninformed start is right everywhere, and an informed one is wrong in a few places at most. So
/// that one goes first, and each further round takes the <see cref="Mirrors"/> at the nodes that still fit badly.
/// </summary>
internal sealed class LeadingStarts(StartMaker maker, ListedStarts listed, NoiseFloor floor) : StartStrategy(maker)
{
    private const int MostMends = 6;

    /// <summary>After a round without a gain, each place gets its next mirror, up to so many.</summary>
    private const int MostMisses = 2;

    /// <summary>Nodes within so many hops of a worse one belong to its place.</summary>
    private const int PlaceRadius = 3;

    private Start? _next;
    private double _cost = double.PositiveInfinity;
    private int _misses;

    public override bool EndsAtOwnWin => false;

    public override async Task<bool> HasRoundAsync(int round, Point? best)
    {
        if (!(Maker.IsLarge && floor.CanTell && Maker.Space.IsHeld) || round > MostMends)
        {
            return false;
        }

        _next = best is null ? await listed.StartsAsync(0, null).FirstOrDefaultAsync() : await MendAsync(round, best);
        return _next is { IsInformed: true };
    }

    public override IAsyncEnumerable<Start> StartsAsync(int round, Point? best) =>
        new[] { _next! with { EndsWithinNoise = true } }.ToAsyncEnumerable();

    private async Task<Start?> MendAsync(int round, Point best)
    {
        (_misses, _cost) = (best.Cost < (1 - NoiseFloor.SameCost) * _cost ? 0 : _misses + 1, best.Cost);
        string name = $"mend {round} {Maker.Space.Family.ToString().ToLowerInvariant()}";
        EdgeVector weights =
            _misses == MostMisses
                ? EdgeVector.Empty
                : await Maker.Objective.Journal.RememberAsync(Entry.Descent(name, Maker.Order), () =>
                    MirroredAsync(best)
                );
        return weights.IsEmpty ? null : new Start(name, weights) { IsInformed = true };
    }

    /// <summary>The places are far apart, so one descent serves them all. Empty if none has a mirror.</summary>
    private async Task<EdgeVector> MirroredAsync(Point best)
    {
        (ShiftSpace space, double[] weights) = (Maker.Space.Layout, best.Weights.Values);
        (var search, HashSet<int> covered, double[] mended) = (new BreadthFirst(space.Topology), [], [.. weights]);
        foreach (int node in (await floor.SuspectsAsync(best)).Where(node => !covered.Contains(node)))
        {
            if (Mirrors.Near(node, space, weights, best.Filter.Taps()).ElementAtOrDefault(_misses) is { } moved)
            {
                covered.UnionWith(search.From(node, PlaceRadius).ToArray());
                mended = space.Map(p => Math.Max(0, mended[p] + moved[p] - weights[p]));
            }
        }

        return covered.Count == 0 ? EdgeVector.Empty : mended;
    }
}
