using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// For the paper's candidates, whose model has a term D X: the Gram matrix of Z_0..Z_K and the target Y - D X. K hops.
/// </summary>
internal sealed record LinearSumsPass(Basis Basis) : ShiftingPass(Basis)
{
    /// <summary>With the neighbours' inputs in the inbox.</summary>
    public static void FormTarget(NodeKernel node, Workspace work)
    {
        int terms = work.SetRow(node.Direction, scale: -1, centre: 0, Shifted(node, 0));
        work.Set(terms++, 1, Outputs(node));
        work.Combine(terms, node.Blocks.Target(node));
    }

    public override int SumCount(PassSpec pass) => GramSums(pass);

    protected override void OnNeighbourInputs(NodeKernel node, Workspace work) => FormTarget(node, work);

    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        ReportGram(node, node.Blocks.Target(node), work);
}

/// <summary>The squared residual against Y - D X, and its derivative by each slot of D. K + 1 hops.</summary>
internal sealed record LinearGradientPass(Filter Filter) : FilteringPass(Filter)
{
    public override DetailLayout Details => DetailLayout.PerSlot;

    public override bool ReusesShiftsOf(PassKind earlier) =>
        earlier is LinearSumsPass sums && ReferenceEquals(sums.Basis, Basis);

    public override int SumCount(PassSpec pass) => 1;

    protected override int BackwardHops(PassSpec pass) => 1;

    protected override void OnNeighbourInputs(NodeKernel node, Workspace work) => LinearSumsPass.FormTarget(node, work);

    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Report.Span[0] = FormResidual(node, node.Blocks.Target(node), work);

    protected override void ShiftBack(NodeKernel node, int k, Workspace work)
    {
        ReadOnlySpan<Block> residuals = work.InboxAnd(Adjoint(node, k + 1), node.Degree);
        Simd.AddDots(Fitted(node, 0), residuals, 2, node.Report.Span[1..]);
    }
}
