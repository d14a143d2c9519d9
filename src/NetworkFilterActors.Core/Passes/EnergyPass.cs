using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// The Gram matrix of X and Y, and each node's weighted input energy. Its order is 0, so it has no hops.
/// </summary>
internal sealed record EnergyPass : LocalPass
{
    public override DetailLayout Details => DetailLayout.PerNode;

    public override int SumCount(PassSpec pass) => GramSums(pass);

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        ReportGram(node, Outputs(node), work);
        node.Report.Span[^1] = node.Report.Span[0];
    }
}
