using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>Sums over the vectors that the nodes keep for an elected leader. No hops.</summary>
internal sealed class TotalsPass : ShiftingPass
{
    public override int SumCount(PassSpec pass) => pass.RegisterOrders!.Totals.Length;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Total[] totals = node.Pass.RegisterOrders!.Totals;
        Span<double> report = node.Report.Span;
        for (int i = 0; i < totals.Length; i++)
        {
            report[i] = node.Share!.TermOf(totals[i]);
        }
    }
}
