using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The Gram matrix of Z_0..Z_K and Y, which gives the taps. K hops.</summary>
internal sealed class TapSumsPass : ShiftingPass
{
    public override int SumCount(PassSpec pass) => GramSums(pass);

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work) => ReportGram(node, Outputs(node), work);
}
