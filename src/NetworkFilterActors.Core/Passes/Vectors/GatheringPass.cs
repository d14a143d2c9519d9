using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Vectors;

/// <summary>
/// A pass whose details stay on the nodes. In one more hop, the two ends of each edge add up their parts of it: of a
/// gradient that gives the derivative by the weight, and of a number for each node the sum of both.
/// </summary>
/// <param name="Inner">The pass that gives the details.</param>
/// <param name="Family">That of S, which says how its slots depend on a weight.</param>
internal sealed record GatheringPass(PassKind Inner, ShiftFamily Family) : PassKind
{
    public override int Order => Inner.Order;

    public override long ArgumentBytes => Inner.ArgumentBytes;

    public override bool IsAddressed => true;

    /// <summary>They are parts of the weights, on which an edge's two ends must agree to the bit.</summary>
    public override int LabelCount(PassSpec pass, int blockLength) => blockLength;

    public override DetailLayout Details => DetailLayout.PerSlot;

    public override int Hops(PassSpec pass) => Inner.Hops(pass) + 1;

    public override int SumCount(PassSpec pass) => Inner.SumCount(pass);

    public override long LargestBlock(PassSpec pass) => Inner.LargestBlock(pass);

    public override Narrowing NarrowingOf(PassSpec pass, int hop) =>
        hop < Inner.Hops(pass) ? Inner.NarrowingOf(pass, hop) : Narrowing.None;

    public override void Begin(NodeKernel node, Workspace work)
    {
        Inner.Begin(node, work);
        if (Inner.Hops(node.Pass) == 0)
        {
            FormParts(node);
        }
    }

    public override Block Outgoing(NodeKernel node, int hop) => Inner.Outgoing(node, hop);

    [MethodImpl(Hot)]
    public override Block OutgoingTo(NodeKernel node, int hop, int neighbour) =>
        hop < Inner.Hops(node.Pass) ? Inner.Outgoing(node, hop) : new Block(node.Recall<double[]>()!, neighbour, 1);

    public override long SharedLength(NodeKernel node, int hop) =>
        hop < Inner.Hops(node.Pass) ? Inner.SharedLength(node, hop) : 2 * node.Degree;

    [MethodImpl(Hot)]
    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        int hops = Inner.Hops(node.Pass);
        if (hop == hops)
        {
            AddParts(node, work.Inbox(node.Degree));
            return;
        }

        Inner.Step(node, hop, work);
        if (hop == hops - 1)
        {
            FormParts(node);
        }
    }

    private static void AddParts(NodeKernel node, Span<Block> theirs)
    {
        double[] own = node.Recall<double[]>()!;
        Span<double> details = node.Report.Span[^(node.Degree + 1)..];
        for (int j = 0; j < own.Length; j++)
        {
            details[j] = own[j] + theirs[j].Span[0];
        }
    }

    private void FormParts(NodeKernel node)
    {
        Span<double> details = node.Report.Span[^(node.Degree + 1)..];
        bool isLaplacian = Family == ShiftFamily.Laplacian;
        double[] parts = new double[node.Degree];
        for (int j = 0; j < parts.Length; j++)
        {
            double bySlot = isLaplacian ? details[^1] - details[j] : details[j];
            parts[j] = Inner.Details == DetailLayout.PerNode ? details[^1] : bySlot;
        }

        node.Remember(parts);
    }
}
