using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The Gram matrix of Z_0..Z_K and Y - D X. K hops.</summary>
internal sealed class LinearSumsPass : LinearTermPass
{
    public override int SumCount(PassSpec pass) => GramSums(pass);

    protected override void ApplyLoss(NodeKernel node, Workspace work) => ReportGram(node, Target(node), work);
}
