using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// A pass whose details stay on the nodes. In one more hop, the two ends of each edge add up their parts of it: of a
/// gradient that gives the derivative by the weight, and of a number for each node the sum of both.
/// </summary>
internal sealed class GatheringPass(PassKind inner) : PassKind
{
    public PassKind Inner => inner;

    public override bool IsAddressed => true;

    public override DetailLayout Details => DetailLayout.PerSlot;

    public override PassKind? ReusesShiftsOf => inner.ReusesShiftsOf;

    public override int Hops(PassSpec pass) => inner.Hops(pass) + 1;

    public override int SumCount(PassSpec pass) => inner.SumCount(pass);

    public override long LargestBlock(PassSpec pass) => inner.LargestBlock(pass);

    public override BlockRole? RoleOf(PassSpec pass, int hop) => null;

    public override void Begin(NodeKernel node, Workspace work)
    {
        inner.Begin(node, work);
        if (inner.Hops(node.Pass) == 0)
        {
            FormParts(node);
        }
    }

    public override Block Outgoing(NodeKernel node, int hop) => inner.Outgoing(node, hop);

    [MethodImpl(Hot)]
    public override Block OutgoingTo(NodeKernel node, int hop, int neighbour) =>
        hop < inner.Hops(node.Pass) ? inner.Outgoing(node, hop) : new Block((double[])node.PassMemory!, neighbour, 1);

    [MethodImpl(Hot)]
    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        int hops = inner.Hops(node.Pass);
        if (hop == hops)
        {
            AddParts(node, work.Inbox(node.Degree));
            return;
        }

        inner.Step(node, hop, work);
        if (hop == hops - 1)
        {
            FormParts(node);
        }
    }

    private static void AddParts(NodeKernel node, Span<Block> theirs)
    {
        var own = (double[])node.PassMemory!;
        Span<double> details = node.Report.Span[^(node.Degree + 1)..];
        for (int j = 0; j < own.Length; j++)
        {
            details[j] = own[j] + theirs[j].Span[0];
        }
    }

    private void FormParts(NodeKernel node)
    {
        Span<double> details = node.Report.Span[^(node.Degree + 1)..];
        bool isLaplacian = node.Pass.RegisterOrders!.Shift.Family == ShiftFamily.Laplacian;
        double[] parts = new double[node.Degree];
        for (int j = 0; j < parts.Length; j++)
        {
            double bySlot = isLaplacian ? details[^1] - details[j] : details[j];
            parts[j] = inner.Details == DetailLayout.PerNode ? details[^1] : bySlot;
        }

        node.PassMemory = parts;
    }
}
