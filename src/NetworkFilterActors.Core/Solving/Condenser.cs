using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Condensing;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// Moves passes from the samples to impulse responses where the plan says so. Such a pass builds on a flood, which has
/// taken in the samples under its view and weighting.
/// </summary>
internal sealed class Condenser(Coordinator coordinator, SamplePlan samples)
{
    private readonly PassPlan _plan = coordinator.Passes;
    private Flood? _flood;

    /// <summary>A chunk of every node's ball is in memory at once, so a large graph has short chunks.</summary>
    public static int ChunkLength(long nodes) => nodes <= 2000 ? 256 : 64;

    public Pass Choose(Pass pass)
    {
        PassSpec spec = pass.Spec;
        bool mayCondense = pass is { Mode: null, Procedure: null } && spec.View.Parts.CanCondense;
        if (pass.Mode != PassMode.Condensed && !(mayCondense && _plan.Condenses(spec.Order)))
        {
            return pass;
        }

        Weighting? weighting = pass.Setups.OfType<Weighting>().SingleOrDefault();
        return pass with
        {
            Spec = spec with { Kind = spec.Kind.OnResponses, LargestBall = _plan.Reach(spec.Order) },
            Setups = [FloodFor(spec.Order, weighting, spec.View), .. pass.Setups.Where(setup => setup != weighting)],
        };
    }

    private Flood FloodFor(int order, Weighting? weighting, SignalView view)
    {
        if (_flood?.Radius >= order && _flood.Weighting == weighting && _flood.View == view)
        {
            return _flood;
        }

        // A search goes on to higher orders, and a fit of fixed order returns to its own.
        bool looksAhead = _plan.Condenses(order) && (_flood is null || _plan.HasFixedOrder);
        int radius = Math.Max(order, looksAhead ? _plan.FirstRadius : 1);
        if (coordinator.HostsNodes)
        {
            Limits.RequireMemory(sizeof(double) * _plan.StoredNumbers(radius), $"Condensed passes of order {radius}");
        }

        // Every later pass rests on these, so best-effort delivery must not spoil them.
        Pass Of(PassSpec spec) =>
            new(spec with { View = view, IsAudit = true }, coordinator.NoShift)
            {
                Setups = weighting is null ? [] : [weighting],
                Mode = PassMode.Samples,
            };
        return _flood = new Flood(radius, weighting, view, SurveyAndChunks(radius).Select(Of));
    }

    private IEnumerable<PassSpec> SurveyAndChunks(int radius)
    {
        int largestBall = _plan.Reach(radius);
        yield return new PassSpec(new SurveyPass(radius, largestBall), 0, 0);
        int chunk = ChunkLength(coordinator.Size.Nodes);
        int first = 0;
        foreach ((int segment, int end) in samples.SegmentEnds.Index())
        {
            for (; first < end; first = Math.Min(first + chunk, end))
            {
                yield return new PassSpec(
                    new FloodPass(radius, largestBall, segment),
                    first,
                    Math.Min(chunk, end - first)
                );
            }
        }
    }

    private sealed class Flood(int radius, Weighting? weighting, SignalView view, IEnumerable<Pass> passes)
        : Setup(typeof(Ball), passes)
    {
        public int Radius => radius;

        public Weighting? Weighting => weighting;

        public SignalView View => view;
    }
}
