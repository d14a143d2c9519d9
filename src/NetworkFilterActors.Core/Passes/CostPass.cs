using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The squared residual in the signals' own units, in total and per node. K hops.</summary>
internal sealed record CostPass(Filter Filter) : FilteringPass(Filter)
{
    public override DetailLayout Details => DetailLayout.PerNode;

    public override bool ReusesShiftsOf(PassKind earlier) => earlier.Leaves(Basis);

    protected override bool BearsRounding(PassSpec pass) => !pass.IsAudit;

    public override int SumCount(PassSpec pass) => 1;

    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Report.Span.Fill(node.SquaredUnit * FormResidual(node, Outputs(node), work));
}
