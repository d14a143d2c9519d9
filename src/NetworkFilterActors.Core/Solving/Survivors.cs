using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The part of a model that says which nodes and links are left. An output of a filter of order K depends on a lost
/// link if it is within K - 1 hops of either end, so those outputs are left out.
/// </summary>
/// <param name="LostLinks">How many links are gone.</param>
/// <param name="Reach">The outputs within this many hops of a node that has lost one are left out.</param>
/// <param name="Share">The share of the nodes whose outputs remain.</param>
internal sealed record Survivors(int LostLinks, int Reach, double Share)
{
    /// <summary>
    /// Protects against a fit on next to no outputs: fewer hops are left out if otherwise less than this share of the
    /// nodes would remain.
    /// </summary>
    private const double LeastShare = 0.1;

    public static Survivors All { get; } = new(LostLinks: 0, Reach: 0, Share: 1);

    public bool AreAll => LostLinks == 0;

    /// <summary>Asks the nodes how many of them would remain for a filter of some order.</summary>
    public static async Task<Survivors> CountAsync(INetwork network, Coordinator coordinator, int order)
    {
        if (network.LostLinks == 0)
        {
            return All;
        }

        int nodes = coordinator.Size.Nodes;
        double[] remaining = (await network.RunAsync(MutingOf(coordinator, order - 1))).Sums;
        int reach = Math.Max(0, Array.FindLastIndex(remaining, left => left >= LeastShare * nodes));
        return remaining[reach] > 0
            ? new Survivors(network.LostLinks, reach, remaining[reach] / nodes)
            : throw new RunInterruptedException("Every node has lost a link, so no output is left to fit.");
    }

    /// <summary>Whether a model of higher order than they were counted for calls for leaving out more.</summary>
    public bool AreTooNear(int countedFor, int order) => !AreAll && order > countedFor && Reach == countedFor - 1;

    /// <summary>What every pass on them builds on.</summary>
    public Setup[] Setups(Coordinator coordinator) =>
        AreAll ? [] : [new Setup(typeof(Muting), MutingOf(coordinator, Reach))];

    public DataFacts Narrow(DataFacts data) =>
        AreAll
            ? data
            : data with
            {
                Outputs = (long)(data.Outputs * Share),
                HasMissingOutputs = true,
                HasEveryOutput = false,
            };

    /// <summary>The best point that any descent had reached before the latest loss.</summary>
    public Point? BestBefore(SolverState state) =>
        state
            .Descents.Where(entry =>
                !AreAll && (entry.Key.Scope.LostLinks, entry.Key.Scope.Reach) != (LostLinks, Reach)
            )
            .OrderBy(entry => $"{entry.Key}", StringComparer.Ordinal)
            .Select(entry => entry.Value.Point)
            .MinBy(point => point.Cost);

    private static Pass MutingOf(Coordinator coordinator, int reach) =>
        new(new PassSpec(new MutingPass(reach), 0, 0), coordinator.NoShift) { Mode = PassMode.Samples };
}
