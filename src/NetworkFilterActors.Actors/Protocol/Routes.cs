using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>The coordinator's links: which nodes it talks to itself, and how their messages are packed.</summary>
internal sealed class Routes
{
    private readonly int[] _subtreeSlots = [];

    /// <summary>Where each node's slots begin when every subtree's are contiguous, the root's first.</summary>
    private readonly int[] _packedAt = [];

    public Routes(Topology topology, CoordinatorLinks links)
    {
        Topology = topology;
        IsTree = links == CoordinatorLinks.Tree;
        Contacts = [.. topology.Locality.Order.Where(node => !IsTree || topology.Parent[node] == Topology.NoParent)];
        if (!IsTree)
        {
            return;
        }

        _subtreeSlots = new int[topology.Count];
        _packedAt = new int[topology.Count];
        for (int node = topology.Count - 1; node >= 0; node--)
        {
            _subtreeSlots[node] = topology.Degree(node) + 1 + Children(node).Sum(child => _subtreeSlots[child]);
        }

        for (int node = 0; node < topology.Count; node++)
        {
            _packedAt[node] = topology.Parent[node] == Topology.NoParent ? topology.FirstSlot(node) : _packedAt[node];
            int next = _packedAt[node] + topology.Degree(node) + 1;
            foreach (int child in Children(node))
            {
                _packedAt[child] = next;
                next = next + _subtreeSlots[child];
            }
        }
    }

    public Topology Topology { get; }

    public bool IsTree { get; }

    /// <summary>Every node in a star; the gateways in a tree.</summary>
    public int[] Contacts { get; }

    /// <summary>The links between the coordinator and its furthest node.</summary>
    public int Depth => IsTree ? Topology.Depth + 1 : 1;

    public Wiring WiringOf(int node)
    {
        int[] neighbours = [.. Topology.Neighbours(node)];
        if (!IsTree)
        {
            return new Wiring(node, neighbours, Message.Coordinator, Children: null);
        }

        int uplink = Topology.Parent[node] == Topology.NoParent ? Message.Coordinator : Topology.Parent[node];
        Subtree[] children = [.. Children(node).Select(child => new Subtree(child, _subtreeSlots[child]))];
        return new Wiring(node, neighbours, uplink, children);
    }

    /// <summary>Slots in the order that <see cref="Share"/> cuts up.</summary>
    public double[]? Pack(double[]? slots)
    {
        if (!IsTree || slots is null)
        {
            return slots;
        }

        double[] packed = new double[slots.Length];
        for (int node = 0; node < Topology.Count; node++)
        {
            Topology.Row(slots, node).Span.CopyTo(packed.AsSpan(_packedAt[node]));
        }

        return packed;
    }

    public Block Share(double[]? packed, int contact) =>
        IsTree && packed is not null
            ? new Block(packed, _packedAt[contact], _subtreeSlots[contact])
            : Topology.Row(packed, contact);

    /// <summary>Hands a contact's report to the collector. See <see cref="Relay.Merge"/> for a tree's layout.</summary>
    public void Unpack(int contact, ReadOnlySpan<double> report, PassSpec pass, Collector collector)
    {
        if (!IsTree)
        {
            collector.Add(contact, report);
            return;
        }

        collector.AddSums(contact, report[..pass.SumCount]);
        for (int at = pass.SumCount; at < report.Length; at += 2 + (int)report[at + 1])
        {
            collector.AddDetails((int)report[at], report.Slice(at + 2, (int)report[at + 1]));
        }
    }

    private IEnumerable<int> Children(int node) =>
        Topology.Neighbours(node).ToArray().Where(neighbour => Topology.Parent[neighbour] == node);
}
