using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The squared residual and its derivative by each slot of S. K hops forward, and K back.</summary>
internal record GradientPass(Filter Filter) : FilteringPass(Filter)
{
    public override DetailLayout Details => DetailLayout.PerSlot;

    public override bool ReusesShiftsOf(PassKind earlier) => earlier.Leaves(Basis);

    protected override bool BearsRounding(PassSpec pass) => !pass.IsAudit;

    public override int SumCount(PassSpec pass) => 1;

    protected override int BackwardHops(PassSpec pass) => pass.Order;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        node.Report.Span[0] = FormResidual(node, Outputs(node), work);
        if (node.Pass.History > 0)
        {
            KeepResidual(node);
            work.Combine(SetResiduals(node, node.Pass.Order, terms: 0, work), Adjoint(node, node.Pass.Order));
        }
    }

    /// <summary>Adds this hop's share of the gradient, and forms B_k by the transposed recurrence.</summary>
    [MethodImpl(Hot)]
    protected override void ShiftBack(NodeKernel node, int k, Workspace work)
    {
        PassSpec pass = node.Pass;
        Recurrence[] steps = Basis.Steps;
        double gain = steps[k].Gain * AdjointScale(pass, k + 1);
        Block own = Adjoint(node, k + 1);
        Simd.AddDots(Fitted(node, k), work.InboxAnd(own, node.Degree), 2 * gain, node.Report.Span[pass.SumCount..]);
        if (k == 0)
        {
            return;
        }

        int terms = work.SetRow(node.Column, gain, steps[k].Centre, own);
        terms = SetResiduals(node, k, terms, work);
        if (k + 1 < pass.Order && steps[k + 1].Lag != 0)
        {
            double factor = -steps[k + 1].Gain * steps[k + 1].Lag * AdjointScale(pass, k + 2);
            work.Set(terms++, factor, Adjoint(node, k + 2));
        }

        work.Combine(terms, Adjoint(node, k));
    }

    /// <summary>B_k over the block that is stored for it.</summary>
    private double AdjointScale(PassSpec pass, int k) =>
        k == pass.Order && pass.History == 0 ? Filter.Coefficients[k] : 1;

    /// <summary>
    /// With lags, B_K is no multiple of the residual. That is kept apart, with zeros for the lags on both sides.
    /// </summary>
    private static void KeepResidual(NodeKernel node)
    {
        PassSpec pass = node.Pass;
        int length = pass.Count + 2 * pass.History;
        double[] padded =
            node.Recall<double[]>() is { } earlier && earlier.Length == length ? earlier : new double[length];
        Array.Clear(padded);
        Adjoint(node, pass.Order).Span[..pass.Count].CopyTo(padded.AsSpan(pass.History));
        node.Remember(padded);
    }

    /// <summary>Adds the terms by which the residual enters B_k, and returns how many terms there are then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SetResiduals(NodeKernel node, int k, int terms, Workspace work)
    {
        PassSpec pass = node.Pass;
        Block residual = pass.History == 0 ? Adjoint(node, pass.Order) : new Block(node.Recall<double[]>()!);
        for (int lag = 0; lag < pass.Lags; lag++)
        {
            work.Set(
                terms++,
                Filter.Coefficients[lag * (pass.Order + 1) + k],
                residual.Slice(lag, residual.Length - pass.History)
            );
        }

        return terms;
    }
}
