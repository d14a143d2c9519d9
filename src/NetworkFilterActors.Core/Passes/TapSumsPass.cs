using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The Gram matrix of Z_0..Z_K and Y, which gives the taps. K hops.</summary>
internal sealed record TapSumsPass(Basis Basis) : ShiftingPass(Basis)
{
    public override bool Leaves(Basis basis) => ReferenceEquals(basis, Basis);

    protected override bool BearsRounding(PassSpec pass) => !pass.IsAudit;

    public override int SumCount(PassSpec pass) => GramSums(pass);

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work) => ReportGram(node, Outputs(node), work);
}
