using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>The squared correlations of the neighbours' inputs, about zero, and how many those are. One hop.</summary>
internal sealed record CorrelationPass() : ShiftingPass(Basis.Powers(1))
{
    public override int SumCount(PassSpec pass) => 2;

    [MethodImpl(Hot)]
    protected override void OnNeighbourInputs(NodeKernel node, Workspace work)
    {
        Span<double> own = Fitted(node, 0);
        double energy = Simd.Dot(own, own);
        foreach (Block other in work.Inbox(node.Degree))
        {
            double product = Simd.Dot(own, other.Span);
            if (energy * Simd.Dot(other.Span, other.Span) is > 0 and var energies)
            {
                node.Report.Span[0] += product * product / energies;
                node.Report.Span[1]++;
            }
        }
    }

    protected override void ApplyLoss(NodeKernel node, Workspace work) { }
}
