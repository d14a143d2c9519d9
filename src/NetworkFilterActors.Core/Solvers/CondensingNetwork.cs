using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solvers;

/// <summary>
/// A network that answers passes on impulse responses where the plan says so. It floods the inputs before the first
/// such pass, again when the order outgrows the flood, and again when a node has lost what the flood left it.
/// </summary>
internal sealed class CondensingNetwork(INetwork network, Topology topology, PassPlan plan, SamplePlan samples)
    : INetwork
{
    /// <summary>The setup needs no weights. One array for all its passes is sent only once.</summary>
    private readonly double[] _noShift = new double[topology.SlotCount];

    /// <summary>How far the nodes' factors reach; 0 if they have none.</summary>
    private int _radius;

    public Traffic Traffic => network.Traffic;

    /// <summary>A chunk of every node's ball is in memory at once, so a large graph has short chunks.</summary>
    public static int ChunkLength(long nodes) => nodes <= 2000 ? 256 : 64;

    public Task<PassResult> RunAsync(Pass pass) =>
        plan.Condenses(pass.Spec.Order) ? CondensedAsync(pass) : network.RunAsync(pass);

    private async Task<PassResult> CondensedAsync(Pass pass)
    {
        PassSpec spec = pass.Spec;
        spec = spec with { Kind = spec.Kind.OnResponses, Form = BlockForm.Responses, Reach = plan.Reach(spec.Order) };
        while (true)
        {
            bool isSetUp = _radius >= spec.Order || await FloodAsync(Math.Max(spec.Order, plan.FirstRadius));
            if (isSetUp && await network.RunAsync(pass with { Spec = spec }) is var result && !IsLost(result))
            {
                return result;
            }

            _radius = 0;
        }
    }

    private static bool IsLost(PassResult result) => ReferenceEquals(result, PassResult.SetupLost);

    /// <summary>False if a node lost its state on the way.</summary>
    private async Task<bool> FloodAsync(int radius)
    {
        Limits.RequireMemory(sizeof(double) * plan.StoredNumbers(radius), $"Condensed passes of order {radius}");
        foreach (PassSpec spec in Setup(radius))
        {
            if (IsLost(await network.RunAsync(new Pass(spec, _noShift))))
            {
                return false;
            }
        }

        _radius = radius;
        return true;
    }

    /// <summary>Every later pass rests on these, so best-effort delivery must not spoil them.</summary>
    private IEnumerable<PassSpec> Setup(int radius)
    {
        var survey = new PassSpec(PassKind.Survey, Basis.Powers(radius), 0, 0)
        {
            Reach = plan.Reach(radius),
            IsAudit = true,
        };
        yield return survey;

        int chunk = ChunkLength(topology.Count);
        int first = 0;
        foreach ((int segment, int end) in samples.SegmentEnds.Index())
        {
            for (; first < end; first = Math.Min(first + chunk, end))
            {
                yield return survey with
                {
                    Kind = PassKind.Flood,
                    First = first,
                    Count = Math.Min(chunk, end - first),
                    Segment = segment,
                };
            }
        }
    }
}
