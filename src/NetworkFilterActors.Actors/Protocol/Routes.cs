using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>A fixed coordinator's links: which nodes it talks to itself, and how their messages are packed.</summary>
internal sealed class Routes
{
    private readonly int[] _parents;
    private readonly int[] _subtreeSlots = [];

    /// <summary>Where each node's slots begin when every subtree's are contiguous, the root's first.</summary>
    private readonly int[] _packedAt = [];

    public Routes(Topology topology, CoordinatorLinks links)
        : this(topology, links == CoordinatorLinks.Tree, Losses.None, number: 0) { }

    private Routes(Topology topology, bool isTree, Losses losses, int number)
    {
        Topology = topology;
        IsTree = isTree;
        Number = number;
        SpanningForest forest =
            isTree && !losses.IsEmpty ? SpanningForest.Around(topology, losses) : SpanningForest.Of(topology, losses);
        Losses = forest.Losses;
        _parents = forest.Parents;
        Depth = isTree ? forest.Depth + 1 : 1;
        Contacts =
        [
            .. topology.Locality.Order.Where(node =>
                !Losses.Nodes.Contains(node) && (!IsTree || _parents[node] == Topology.NoParent)
            ),
        ];
        if (IsTree)
        {
            (_subtreeSlots, _packedAt) = Packing(forest.Order);
        }
    }

    public Topology Topology { get; }

    public bool IsTree { get; }

    /// <summary>See <see cref="BeginPass.WiringNumber"/>.</summary>
    public int Number { get; }

    public Losses Losses { get; }

    public int LostLinks =>
        Losses.IsEmpty ? 0 : Enumerable.Range(0, Topology.Count).Sum(node => Losses.CutOff(Topology, node).Length) / 2;

    /// <summary>Every node in a star; the gateways in a tree.</summary>
    public int[] Contacts { get; }

    /// <summary>The links between the coordinator and its furthest node.</summary>
    public int Depth { get; }

    /// <summary>The routes around more losses.</summary>
    public Routes Without(Losses losses) => new(Topology, IsTree, losses, Number + 1);

    public Wiring WiringOf(int node)
    {
        int uplink = IsTree && _parents[node] != Topology.NoParent ? _parents[node] : Message.Coordinator;
        Subtree[]? children = IsTree
            ? [.. Children(node).Select(child => new Subtree(child, _subtreeSlots[child]))]
            : null;
        return new Wiring(node, [.. Topology.Neighbours(node)], uplink, children)
        {
            Cut = Losses.CutOff(Topology, node),
            Number = Number,
        };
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

    private (int[] SubtreeSlots, int[] PackedAt) Packing(int[] parentsFirst)
    {
        int[] subtreeSlots = new int[Topology.Count];
        foreach (int node in parentsFirst.Reverse())
        {
            subtreeSlots[node] = Topology.Degree(node) + 1 + Children(node).Sum(child => subtreeSlots[child]);
        }

        int[] packedAt = new int[Topology.Count];
        int nextTree = 0;
        foreach (int node in parentsFirst)
        {
            if (_parents[node] == Topology.NoParent)
            {
                packedAt[node] = nextTree;
                nextTree += subtreeSlots[node];
            }

            int next = packedAt[node] + Topology.Degree(node) + 1;
            foreach (int child in Children(node))
            {
                packedAt[child] = next;
                next += subtreeSlots[child];
            }
        }

        return (subtreeSlots, packedAt);
    }

    private IEnumerable<int> Children(int node) =>
        Topology.Neighbours(node).ToArray().Where(neighbour => _parents[neighbour] == node);
}
