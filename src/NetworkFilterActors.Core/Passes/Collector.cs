using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Gathers the nodes' reports, in any order, and adds them in a fixed one: each node's sums plus its children's, the
/// highest numbered first. Nodes that sum along the tree themselves follow the same order, and so get the same bits.
/// </summary>
internal sealed class Collector(Topology topology)
{
    private DetailLayout _layout;
    private int _width;
    private double[] _sums = [];
    private double[] _details = [];
    private double[][] _rows = [];

    public void Begin(PassSpec pass)
    {
        _layout = pass.Kind.Details;
        _width = pass.SumCount;
        if (_sums.Length < topology.Count * _width)
        {
            _sums = new double[topology.Count * _width];
        }

        int details = _layout switch
        {
            DetailLayout.PerSlot => topology.SlotCount,
            DetailLayout.PerNode => topology.Count,
            _ => 0,
        };
        _details = GC.AllocateUninitializedArray<double>(details);
        _rows = _layout == DetailLayout.Row ? new double[topology.Count][] : [];
    }

    /// <summary>Copies one node's report. Different nodes may be added at the same time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int node, ReadOnlySpan<double> report)
    {
        AddSums(node, report[.._width]);
        AddDetails(node, report[_width..]);
    }

    public void AddSums(int node, ReadOnlySpan<double> sums) => sums.CopyTo(Sums(node));

    public void AddDetails(int node, ReadOnlySpan<double> details)
    {
        switch (_layout)
        {
            case DetailLayout.PerSlot:
                details.CopyTo(_details.AsSpan(topology.FirstSlot(node)));
                break;
            case DetailLayout.PerNode:
                _details[node] = details[0];
                break;
            case DetailLayout.Row:
                _rows[node] = details.ToArray();
                break;
        }
    }

    /// <summary>For a node that is lost, and sends nothing.</summary>
    public void AddLost(int node, PassSpec pass)
    {
        Sums(node).Clear();
        AddDetails(
            node,
            _layout == DetailLayout.Row ? pass.Kind.RowOfLostNode(pass) : new double[topology.Degree(node) + 1]
        );
    }

    public void ClearSums() => Array.Clear(_sums);

    /// <summary>The answer. If the sums were already added along the tree, only the roots' are used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PassResult Finish(bool rootsOnly = false)
    {
        double[] total = new double[_width];
        for (int node = topology.Count - 1; node >= 0; node--)
        {
            int parent = topology.Parent[node];
            if (parent == Topology.NoParent || !rootsOnly)
            {
                Simd.AddScaled(parent == Topology.NoParent ? total : Sums(parent), 1, Sums(node));
            }
        }

        return new PassResult(total, _details, new NodeRows(_rows));
    }

    private Span<double> Sums(int node) => _sums.AsSpan(node * _width, _width);
}
