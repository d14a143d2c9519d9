using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// A network whose nodes have what a pass builds on: the weights of their samples, and for a condensed pass a flood
/// that reaches far enough. It sets these up when they are first needed, and again when a node has lost them.
/// </summary>
internal sealed class PreparedNetwork(INetwork network, Coordinator coordinator, PassPlan plan, SamplePlan samples)
    : INetwork
{
    /// <summary>What the nodes hold. Null stands for the unweighted samples, which they always have.</summary>
    private Weighting? _weighting;
    private (int Radius, Weighting? Weighting, SignalView View) _flood;
    private Pass? _anchor;
    private bool _hasFlooded;

    public Traffic Traffic => network.Traffic;

    /// <summary>A chunk of every node's ball is in memory at once, so a large graph has short chunks.</summary>
    public static int ChunkLength(long nodes) => nodes <= 2000 ? 256 : 64;

    public Task<PassResult> RunAsync(Pass pass)
    {
        PassSpec spec = pass.Spec;
        bool mayCondense = spec is { StaysOnSamples: false, View.CanCondense: true, Inversion: null };
        if (spec.Form == BlockForm.Responses || (mayCondense && plan.Condenses(spec.Order)))
        {
            spec = spec with
            {
                Kind = spec.Kind.OnResponses,
                Form = BlockForm.Responses,
                Reach = plan.Reach(spec.Order),
            };
            return InsistAsync(pass with { Spec = spec });
        }

        return spec.NeedsSetup ? InsistAsync(pass) : network.RunAsync(pass);
    }

    private async Task<PassResult> InsistAsync(Pass pass)
    {
        PassSpec spec = pass.Spec;
        while (true)
        {
            bool isReady =
                spec.Form == BlockForm.Responses
                    ? await FloodAsync(spec.Order, spec.Weighting, spec.View)
                    : await WeighAsync(spec.Weighting);
            if (isReady && await AnchorAsync(pass) && await network.RunAsync(pass) is var result && !IsLost(result))
            {
                return result;
            }

            _weighting = null;
            _flood = default;
            _anchor = null;
        }
    }

    private async Task<bool> AnchorAsync(Pass pass)
    {
        if (pass.Anchor is not { } anchor || ReferenceEquals(anchor, _anchor))
        {
            return true;
        }

        _anchor = anchor;
        return !IsLost(
            await network.RunAsync(
                anchor with
                {
                    Spec = anchor.Spec with { Form = pass.Spec.Form, Reach = pass.Spec.Reach },
                }
            )
        );
    }

    /// <summary>False if a node lost its state on the way.</summary>
    private async Task<bool> WeighAsync(Weighting? weighting)
    {
        if (weighting is null || weighting == _weighting)
        {
            return true;
        }

        Pass setup = weighting.Setup!;
        bool isDone = await WeighAsync(setup.Spec.Weighting) && !IsLost(await network.RunAsync(setup));
        _weighting = weighting;
        return isDone;
    }

    private static bool IsLost(PassResult result) => ReferenceEquals(result, PassResult.SetupLost);

    private async Task<bool> FloodAsync(int order, Weighting? weighting, SignalView view)
    {
        if (_flood.Radius >= order && _flood.Weighting == weighting && _flood.View == view)
        {
            return true;
        }

        // A search goes on to higher orders, and a fit of fixed order returns to its own.
        bool looksAhead = plan.Condenses(order) && (!_hasFlooded || plan.HasFixedOrder);
        int radius = looksAhead ? Math.Max(order, plan.FirstRadius) : order;
        if (coordinator.HostsNodes)
        {
            Limits.RequireMemory(sizeof(double) * plan.StoredNumbers(radius), $"Condensed passes of order {radius}");
        }

        bool isWhole = await WeighAsync(weighting);
        foreach (PassSpec spec in Setup(radius).TakeWhile(_ => isWhole))
        {
            isWhole = !IsLost(
                await network.RunAsync(new Pass(spec with { Weighting = weighting, View = view }, coordinator.NoShift))
            );
        }

        _flood = (radius, weighting, view);
        _hasFlooded = isWhole;
        return isWhole;
    }

    /// <summary>Every later pass rests on these, so best-effort delivery must not spoil them.</summary>
    private IEnumerable<PassSpec> Setup(int radius)
    {
        int largestBall = plan.Reach(radius);
        var survey = new PassSpec(new SurveyPass(radius, largestBall), 0, 0) { IsAudit = true };
        yield return survey;

        int chunk = ChunkLength(coordinator.Size.Nodes);
        int first = 0;
        foreach ((int segment, int end) in samples.SegmentEnds.Index())
        {
            for (; first < end; first = Math.Min(first + chunk, end))
            {
                yield return survey with
                {
                    Kind = new FloodPass(radius, largestBall, segment),
                    First = first,
                    Count = Math.Min(chunk, end - first),
                };
            }
        }
    }
}
