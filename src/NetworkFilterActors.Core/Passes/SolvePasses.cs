using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Begins to solve H y = x. Its scalar is the share of the measured outputs that is the first guess, so what those
/// have in the null space of H stays in the estimates. K hops.
/// </summary>
internal sealed class SolveBeginPass : ShiftingPass
{
    public override bool NeedsSetup(PassSpec pass) => true;

    public override int SumCount(PassSpec pass) => 0;

    public override void Begin(NodeKernel node, Workspace work)
    {
        node.Estimates = new double[node.Pass.Count];
        Simd.AddScaled(node.Estimates, node.Pass.Scalars[0], Outputs(node).Span);
        node.StandIn = [.. node.Estimates];
        base.Begin(node, work);
    }

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        double[] rightSide = [.. node.Signals.X.Slice(node.Pass.First, node.Pass.Count).Span];
        Simd.AddScaled(rightSide, -1, Filtered(node, Outputs(node), targetFactor: 0, work).Span);
        node.Solve = new KrylovVectors(rightSide, node.Estimates!);
    }
}

/// <summary>Takes the step in the pass's scalars, if there is one, and multiplies by the filter. K hops.</summary>
/// <param name="turns">
/// The pass has S', and makes the seed. Otherwise it multiplies the seed, and reports the sums.
/// </param>
internal sealed class SolveStepPass(bool turns) : ShiftingPass
{
    public override bool NeedsSetup(PassSpec pass) => true;

    public override bool CanRun(NodeKernel node, PassSpec pass) => node.Solve is not null && base.CanRun(node, pass);

    public override int SumCount(PassSpec pass) => turns ? 0 : KrylovVectors.SumCount;

    public override void Begin(NodeKernel node, Workspace work)
    {
        KrylovVectors solve = node.Solve!;
        if (node.Pass.Scalars.Length > 0)
        {
            solve.Advance(node.Pass.Scalars);
        }

        node.StandIn = turns ? solve.Image : solve.Seed;
        base.Begin(node, work);
    }

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        KrylovVectors solve = node.Solve!;
        Span<double> product = Filtered(node, Outputs(node), targetFactor: 0, work).Span;
        if (turns)
        {
            product.CopyTo(solve.Turned ??= new double[product.Length]);
            return;
        }

        product.CopyTo(solve.Product);
        solve.WriteSums(node.Report.Span);
    }
}

/// <summary>Reports the squared error of the estimates, and begins to solve H' a = that error. No hops.</summary>
internal sealed class AdjointBeginPass : ShiftingPass
{
    public override int SumCount(PassSpec pass) => 1;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        node.Report.Span[0] = FormResidual(node, Outputs(node), work);
        node.Solve = new KrylovVectors([.. Adjoint(node, 0).Span], new double[node.Pass.Count]);
    }
}

/// <summary>
/// The derivatives of that error are a forward filter's, with the estimates as inputs and -a as the residual. The
/// sums are those by the taps.
/// </summary>
internal sealed class InverseGradientPass : GradientPass
{
    public override PassKind? ReusesShiftsOf => null;

    public override int SumCount(PassSpec pass) => pass.Taps;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Block residual = Adjoint(node, node.Pass.Order);
        double[] adjoint = node.Solve!.Solution;
        for (int k = 0; k <= node.Pass.Order; k++)
        {
            node.Report.Span[k] = -2 * Simd.Dot(Fitted(node, k), adjoint);
        }

        Simd.Combine([-1], [new Block(adjoint)], residual.Span);
    }
}
