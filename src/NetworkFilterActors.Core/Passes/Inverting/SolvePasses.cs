using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Inverting;

/// <summary>Begins to solve H y = x. K hops.</summary>
/// <param name="Filter">H.</param>
/// <param name="FromOutputs">
/// The first guess is the measured outputs, so what those have in the null space of H stays in the estimates. Otherwise
/// it is zero.
/// </param>
internal sealed record SolveBeginPass(Filter Filter, bool FromOutputs) : FilteringPass(Filter)
{
    public override long ArgumentBytes => base.ArgumentBytes + sizeof(double);

    public override void Begin(NodeKernel node, Workspace work)
    {
        double[] estimates = new double[node.Pass.Count];
        Simd.AddScaled(estimates, FromOutputs ? 1 : 0, Outputs(node).Span);
        node.Keep(new EstimatedOutputs(estimates));
        node.StandInInputs = [.. estimates];
        base.Begin(node, work);
    }

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        double[] rightSide = [.. node.Signals.X.Slice(node.Pass.First, node.Pass.Count).Span];
        var vectors = new KrylovVectors(
            rightSide,
            node.Kept<EstimatedOutputs>()!.Values,
            Filtered(node, Outputs(node), targetFactor: 0, work).Span
        );
        node.Keep(new RunningSolve(vectors));
    }
}

/// <summary>Takes a step of the solve, and multiplies by the filter. K hops.</summary>
/// <param name="Filter">H.</param>
/// <param name="Factors">The step, from the <see cref="KrylovSchedule"/>; empty if there is none to take.</param>
/// <param name="Turns">
/// The pass has S', and makes the seed. Otherwise it multiplies the seed, and reports the sums.
/// </param>
internal sealed record SolveStepPass(Filter Filter, double[] Factors, bool Turns) : FilteringPass(Filter)
{
    public override long ArgumentBytes => base.ArgumentBytes + sizeof(double) * Factors.Length;

    public override bool ContinuesThePassBefore => true;

    public override bool CanRun(NodeKernel node, PassSpec pass) => node.Kept<RunningSolve>() is not null;

    public override int SumCount(PassSpec pass) => Turns ? 0 : KrylovVectors.SumCount;

    public override void Begin(NodeKernel node, Workspace work)
    {
        KrylovVectors solve = node.Kept<RunningSolve>()!.Vectors;
        if (Factors.Length > 0)
        {
            solve.Advance(Factors);
        }

        node.StandInInputs = Turns ? solve.Image : solve.Seed;
        base.Begin(node, work);
    }

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        KrylovVectors solve = node.Kept<RunningSolve>()!.Vectors;
        Span<double> product = Filtered(node, Outputs(node), targetFactor: 0, work).Span;
        if (Turns)
        {
            product.CopyTo(solve.Turned ??= new double[product.Length]);
            return;
        }

        product.CopyTo(solve.Product);
        solve.WriteSums(node.Report.Span);
    }
}

/// <summary>
/// Reports the true squared residual of a solve and that of its right side, and begins it again from there. K hops.
/// </summary>
internal sealed record SolveCheckPass(Filter Filter) : FilteringPass(Filter)
{
    public override bool ContinuesThePassBefore => true;

    public override bool CanRun(NodeKernel node, PassSpec pass) => node.Kept<RunningSolve>() is not null;

    public override int SumCount(PassSpec pass) => 2;

    public override void Begin(NodeKernel node, Workspace work)
    {
        node.StandInInputs = node.Kept<RunningSolve>()!.Vectors.Solution;
        base.Begin(node, work);
    }

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        KrylovVectors again = node.Kept<RunningSolve>()!
            .Vectors.Restarted(Filtered(node, Outputs(node), targetFactor: 0, work).Span);
        node.Keep(new RunningSolve(again));
        node.Report.Span[0] = again.Residual;
        node.Report.Span[1] = again.RightSide;
    }
}

/// <summary>Reports the squared error of the estimates, and begins to solve H' a = that error. No hops.</summary>
internal sealed record AdjointBeginPass(Filter Filter) : FilteringPass(Filter)
{
    public override int SumCount(PassSpec pass) => 1;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        node.Report.Span[0] = FormResidual(node, Outputs(node), work);
        node.Keep(new RunningSolve(new KrylovVectors([.. Adjoint(node, 0).Span])));
    }
}

/// <summary>
/// The derivatives of that error are a forward filter's, with the estimates as inputs and -a as the residual. The
/// sums are those by the taps.
/// </summary>
internal sealed record InverseGradientPass(Filter Filter) : GradientPass(Filter)
{
    protected override bool BearsRounding(PassSpec pass) => false;

    public override bool ReusesShiftsOf(PassKind earlier) => false;

    public override int SumCount(PassSpec pass) => pass.Taps;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Block residual = Adjoint(node, node.Pass.Order);
        double[] adjoint = node.Kept<RunningSolve>()!.Vectors.Solution;
        for (int k = 0; k <= node.Pass.Order; k++)
        {
            node.Report.Span[k] = -2 * Simd.Dot(Fitted(node, k), adjoint);
        }

        Simd.Combine([-1], [new Block(adjoint)], residual.Span);
    }
}

/// <summary>The outputs of an inverse model on the pass's samples, as the last solve left them.</summary>
internal sealed record EstimatedOutputs(double[] Values) : INodeState
{
    public void Enter(NodeKernel node) => node.StandInInputs = Values;
}

internal sealed record RunningSolve(KrylovVectors Vectors) : INodeState;
