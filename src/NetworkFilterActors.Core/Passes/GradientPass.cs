using System.Runtime.CompilerServices;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Passes;

/// <summary>The squared residual and its derivative by each slot of S. K hops forward, and K back.</summary>
internal sealed class GradientPass : ShiftingPass
{
    public override DetailLayout Details => DetailLayout.PerSlot;

    public override PassKind ReusesShiftsOf => TapSums;

    public override int SumCount(PassSpec pass) => 1;

    protected override int BackwardHops(PassSpec pass) => pass.Order;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Report.Span[0] = FormResidual(node, Outputs(node), work);

    /// <summary>Adds this hop's share of the gradient, and forms B_k by the transposed recurrence.</summary>
    [MethodImpl(Hot)]
    protected override void ShiftBack(NodeKernel node, int k, Workspace work)
    {
        PassSpec pass = node.Pass;
        Recurrence[] steps = pass.Basis.Steps;
        double gain = steps[k].Gain * AdjointScale(pass, k + 1);
        Block own = Adjoint(node, k + 1);
        Simd.AddDots(Fitted(node, k), work.InboxAnd(own, node.Degree), 2 * gain, node.Report.Span[1..]);
        if (k == 0)
        {
            return;
        }

        int terms = work.SetRow(node.Column, gain, steps[k].Centre, own);
        work.Set(terms++, pass.Coefficients[k], Adjoint(node, pass.Order));
        if (k + 1 < pass.Order && steps[k + 1].Lag != 0)
        {
            double factor = -steps[k + 1].Gain * steps[k + 1].Lag * AdjointScale(pass, k + 2);
            work.Set(terms++, factor, Adjoint(node, k + 2));
        }

        work.Combine(terms, Adjoint(node, k));
    }

    /// <summary>B_k over the block that is stored for it.</summary>
    private static double AdjointScale(PassSpec pass, int k) => k == pass.Order ? pass.Coefficients[k] : 1;
}
