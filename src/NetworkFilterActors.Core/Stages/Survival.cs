using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>
/// Fits what is left after nodes or links were written off. An output of a filter of order K depends on a link if it is
/// within K - 1 hops of either end, so those outputs are left out.
/// </summary>
internal static class Survival
{
    /// <summary>How far to look while the order is not known.</summary>
    private const int UsualOrder = 3;

    /// <summary>Fewer hops are left out if otherwise less than this share of the nodes would remain.</summary>
    private const double LeastShare = 0.1;

    /// <param name="network">The nodes that are left.</param>
    /// <param name="coordinator">Whoever drives the passes.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="fit">Fits under the setups that mute outputs, given what is lost.</param>
    /// <param name="orderOf">The order that a fit chose.</param>
    public static async Task<T> FitAsync<T>(
        INetwork network,
        Coordinator coordinator,
        FitOptions options,
        Func<Setup[], Damage?, Task<T>> fit,
        Func<T, int> orderOf
    )
    {
        if (network.LostLinks == 0)
        {
            return await fit([], null);
        }

        int order = options.Order ?? Math.Min(UsualOrder, options.MaxOrder);
        while (true)
        {
            Damage damage = await AssessAsync(network, coordinator, wantedReach: order - 1);
            T result = await fit([new Setup(typeof(Muting), MutingOf(coordinator, damage.Reach))], damage);
            if (orderOf(result) <= order || damage.Reach < order - 1)
            {
                return result;
            }

            order = orderOf(result);
        }
    }

    private static Pass MutingOf(Coordinator coordinator, int reach) =>
        new(new PassSpec(new MutingPass(reach), 0, 0), coordinator.NoShift) { Mode = PassMode.Samples };

    private static async Task<Damage> AssessAsync(INetwork network, Coordinator coordinator, int wantedReach)
    {
        double[] remaining = (await network.RunAsync(MutingOf(coordinator, wantedReach))).Sums;
        int reach = Math.Max(0, Array.FindLastIndex(remaining, nodes => nodes >= LeastShare * coordinator.Size.Nodes));
        return remaining[reach] > 0
            ? new Damage(network.LostLinks, reach, remaining[reach] / coordinator.Size.Nodes)
            : throw new RunInterruptedException("Every node has lost a link, so no output is left to fit.");
    }
}
