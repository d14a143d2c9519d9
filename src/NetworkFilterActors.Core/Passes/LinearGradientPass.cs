using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The squared residual against Y - D X, and its derivative by each slot of D. K + 1 hops.</summary>
internal sealed class LinearGradientPass : LinearTermPass
{
    public override DetailLayout Details => DetailLayout.PerSlot;

    public override PassKind ReusesShiftsOf => LinearSums;

    public override int SumCount(PassSpec pass) => 1;

    protected override int BackwardHops(PassSpec pass) => 1;

    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Report.Span[0] = FormResidual(node, Target(node), work);

    protected override void ShiftBack(NodeKernel node, int k, Workspace work)
    {
        ReadOnlySpan<Block> residuals = work.InboxAnd(Adjoint(node, k + 1), node.Degree);
        Simd.AddDots(Fitted(node, 0), residuals, 2, node.Report.Span[1..]);
    }
}
