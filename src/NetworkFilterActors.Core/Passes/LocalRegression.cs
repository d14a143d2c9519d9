using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Passes;

/// <summary>
/// One node's part in flooding the inputs and regressing its output on them, which gives its row of the filter H.
/// Hop r carries the inputs of the nodes exactly r hops away: their numbers first, then their samples.
/// </summary>
internal sealed class LocalRegression
{
    private readonly NodeSignals _signals;
    private readonly PassSpec _pass;
    private readonly HashSet<int> _heard;
    private readonly List<int> _origins;
    private readonly List<Block> _inputs;
    private readonly List<Block> _outgoing = [];

    public LocalRegression(int node, NodeSignals signals, PassSpec pass)
    {
        _signals = signals;
        _pass = pass;
        _heard = [node];
        _origins = [node];
        _inputs = [signals.X.Slice(pass.First, pass.Count)];
        Pack(0);
    }

    public Block Outgoing(int hop) => _outgoing[hop];

    public void Step(int hop, ReadOnlySpan<Block> inbox)
    {
        int known = _origins.Count;
        foreach (Block block in inbox)
        {
            int count = _pass.LabelCount(block.Length);
            for (int i = 0; i < count; i++)
            {
                if (_heard.Add((int)block.Span[i]))
                {
                    _origins.Add((int)block.Span[i]);
                    _inputs.Add(block.Slice(count + i * _pass.Count, _pass.Count));
                }
            }
        }

        if (hop < _pass.Hops - 1)
        {
            Pack(known);
        }
    }

    /// <summary>The squared residual, then the nodes of the row, then its entries.</summary>
    public Block Solve(Workspace work)
    {
        Block[] columns = [.. _inputs, _signals.Y.Slice(_pass.First, _pass.Count)];
        Gram.Mask(columns, _signals.Observed, _pass.First, work);
        double[] gram = new double[Gram.Size(columns.Length)];
        Gram.AddLower(columns, _pass.Count, gram);
        double[] row = Gram.Solve(gram, _origins.Count);
        return new Block([Gram.Residual(gram, row), .. _origins.Select(origin => (double)origin), .. row]);
    }

    private void Pack(int first)
    {
        int count = _origins.Count - first;
        double[] packed = GC.AllocateUninitializedArray<double>(count * (_pass.Count + 1));
        for (int i = 0; i < count; i++)
        {
            packed[i] = _origins[first + i];
            _inputs[first + i].Span.CopyTo(packed.AsSpan(count + i * _pass.Count));
        }

        _outgoing.Add(new Block(packed));
    }
}
