using NetworkFilterActors.Passes;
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
    /// <param name="fit">Fits on a network, given what is lost of it.</param>
    /// <param name="orderOf">The order that a fit chose.</param>
    public static async Task<T> FitAsync<T>(
        INetwork network,
        Coordinator coordinator,
        FitOptions options,
        Func<INetwork, Damage?, Task<T>> fit,
        Func<T, int> orderOf
    )
    {
        if (network.LostLinks == 0)
        {
            return await fit(network, null);
        }

        int order = options.Order ?? Math.Min(UsualOrder, options.MaxOrder);
        while (true)
        {
            Damage damage = await AssessAsync(network, coordinator, wantedReach: order - 1);
            T result = await fit(new MutedNetwork(network, MutingOf(coordinator, damage.Reach)), damage);
            if (orderOf(result) <= order || damage.Reach < order - 1)
            {
                return result;
            }

            order = orderOf(result);
        }
    }

    private static Pass MutingOf(Coordinator coordinator, int reach) =>
        new(new PassSpec(new MutingPass(reach), 0, 0), coordinator.NoShift);

    private static async Task<Damage> AssessAsync(INetwork network, Coordinator coordinator, int wantedReach)
    {
        double[] remaining = (await network.RunAsync(MutingOf(coordinator, wantedReach))).Sums;
        int reach = Math.Max(0, Array.FindLastIndex(remaining, nodes => nodes >= LeastShare * coordinator.Size.Nodes));
        return remaining[reach] > 0
            ? new Damage(network.LostLinks, reach, remaining[reach] / coordinator.Size.Nodes)
            : throw new RunInterruptedException("Every node has lost a link, so no output is left to fit.");
    }

    /// <summary>Mutes the nodes before the first pass, and again when one has forgotten.</summary>
    private sealed class MutedNetwork(INetwork network, Pass muting) : INetwork
    {
        private bool _isMuted;

        public Traffic Traffic => network.Traffic;

        public async Task<PassResult> RunAsync(Pass pass)
        {
            while (true)
            {
                if (!_isMuted)
                {
                    await network.RunAsync(muting);
                }

                PassResult result = await network.RunAsync(
                    pass with
                    {
                        Spec = pass.Spec with { Muting = muting.Spec.Order + 1 },
                    }
                );
                _isMuted = !ReferenceEquals(result, PassResult.SetupLost);
                if (_isMuted || pass.Spec.NeedsSetup)
                {
                    return result;
                }
            }
        }
    }
}
