using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The squared residual in the signals' own units, in total and per node. K hops.</summary>
internal sealed class CostPass : ShiftingPass
{
    public override DetailLayout Details => DetailLayout.PerNode;

    public override PassKind ReusesShiftsOf => TapSums;

    public override int SumCount(PassSpec pass) => 1;

    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Report.Span.Fill(node.SquaredUnit * FormResidual(node, Outputs(node), work));
}
