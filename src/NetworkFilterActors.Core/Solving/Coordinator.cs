using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving;

/// <summary>
/// Whoever drives the passes. A fixed coordinator holds the solver's vectors, and an elected one leaves them on the
/// nodes.
/// </summary>
internal abstract class Coordinator(GraphSize size, PassPlan passes)
{
    public GraphSize Size => size;

    public PassPlan Passes => passes;

    /// <summary>What earlier processes of a resumed run have sent.</summary>
    public Traffic EarlierTraffic { get; init; } = new();

    /// <summary>Whether this process's memory is also the nodes'.</summary>
    public bool HostsNodes { get; init; }

    /// <summary>Only a fixed coordinator knows it.</summary>
    public abstract Topology Topology { get; }

    /// <summary>The shift of a pass that uses none. One for all such passes is sent only once.</summary>
    public abstract EdgeVector NoShift { get; }

    /// <summary>Null if the commutation start can run.</summary>
    public virtual string? WhyNoCommutation => null;

    /// <param name="family">The family.</param>
    /// <param name="taps">How many taps follow as unknowns, where they cannot be eliminated.</param>
    public abstract Unknowns Unknowns(ShiftFamily family, int taps = 0);

    /// <summary>One number for each node from a pass that gives such, and their sum.</summary>
    public abstract (EdgeVector ByNode, double Total) Keep(PassResult result);
}

internal sealed class FixedCoordinator(Topology topology, PassPlan passes) : Coordinator(topology.Size, passes)
{
    private readonly Dictionary<(ShiftFamily, int), Unknowns> _unknowns = [];

    public override Topology Topology => topology;

    public override EdgeVector NoShift { get; } = new double[topology.SlotCount];

    public override Unknowns Unknowns(ShiftFamily family, int taps = 0) =>
        _unknowns.GetOrAdd((family, taps), () => new HeldUnknowns(new ShiftSpace(topology, family, taps)));

    /// <summary>The layout of a vector of so many unknowns. Of several with that many, the one made last.</summary>
    public ShiftSpace LayoutOf(int count) =>
        (
            _unknowns.Values.LastOrDefault(unknowns => unknowns.Count == count)
            ?? Unknowns(count > Size.Edges ? ShiftFamily.Symmetric : ShiftFamily.Adjacency)
        ).Layout;

    public override (EdgeVector ByNode, double Total) Keep(PassResult result) => (result.Details, result.Details.Sum());
}
