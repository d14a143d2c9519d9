using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// Each node's row of the filter H, by regressing its output on the inputs within K hops. Hop r carries the inputs of
/// the nodes exactly r hops away: their numbers first, then their samples. A report is the squared residual, then the
/// nodes of the row, then its entries.
/// </summary>
/// <param name="Radius">How far away the inputs may be.</param>
/// <param name="LargestBall">The most nodes within that many hops of one node.</param>
internal sealed record RegressionPass(int Radius, int LargestBall) : PassKind
{
    public override int Order => Radius;
    public override DetailLayout Details => DetailLayout.Row;

    public override PassKind OnResponses => new FactorRegressionPass(Radius);

    public override int SumCount(PassSpec pass) => 1;

    public override long LargestBlock(PassSpec pass) => LargestBall * (pass.Count + 1L);

    public override int LabelCount(PassSpec pass, int blockLength) => blockLength / (pass.Count + 1);

    public override void Begin(NodeKernel node, Workspace work)
    {
        var heard = new HeardInputs();
        heard.Inputs.Add(node.Number, node.Signals.X.Slice(node.Pass.First + node.Pass.History, node.Pass.Count));
        heard.PackFrom(0, node.Pass.Count);
        node.Remember(heard);
    }

    public override Block Outgoing(NodeKernel node, int hop) => node.Recall<HeardInputs>()!.Outgoing[hop];

    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        PassSpec pass = node.Pass;
        HeardInputs heard = node.Recall<HeardInputs>()!;
        int known = heard.Inputs.Count;
        foreach (Block block in work.Inbox(node.Degree))
        {
            int origins = LabelCount(pass, block.Length);
            for (int i = 0; i < origins; i++)
            {
                heard.Inputs.TryAdd((int)block.Span[i], block.Slice(origins + i * pass.Count, pass.Count));
            }
        }

        if (hop < pass.Order - 1)
        {
            heard.PackFrom(known, pass.Count);
        }
        else
        {
            Block[] columns = [.. heard.Inputs.Values, node.Outputs.Slice(pass.First, pass.Count)];
            Gram.Mask(columns, node.Factors, pass.First, work);
            node.Report = Regress([.. heard.Inputs.Keys], columns);
        }
    }

    /// <summary>A node's report, from the columns of some nodes' inputs and then of its output.</summary>
    public static Block Regress(ReadOnlySpan<int> nodes, Block[] columns)
    {
        double[] gram = new double[Gram.Size(columns.Length)];
        Gram.AddLower(columns, columns[0].Length, gram);
        double[] row = Gram.Solve(gram, nodes.Length);
        return new Block([Gram.Residual(gram, row), .. nodes, .. row]);
    }

    private sealed class HeardInputs
    {
        /// <summary>By origin, nearest first.</summary>
        public OrderedDictionary<int, Block> Inputs { get; } = [];

        /// <summary>By hop.</summary>
        public List<Block> Outgoing { get; } = [];

        /// <summary>Makes the next hop's block, of the inputs from a position on.</summary>
        public void PackFrom(int first, int samples)
        {
            int count = Inputs.Count - first;
            double[] packed = GC.AllocateUninitializedArray<double>(count * (samples + 1));
            for (int i = 0; i < count; i++)
            {
                (int origin, Block input) = Inputs.GetAt(first + i);
                packed[i] = origin;
                input.Span.CopyTo(packed.AsSpan(count + i * samples));
            }

            Outgoing.Add(new Block(packed));
        }
    }
}
