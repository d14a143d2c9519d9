using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// Sets the nodes' <see cref="ResidualMoments"/> against what noise in the inputs would give. With variance v_k at node
/// k, the residuals of i and j have the covariance sum over k of H_ik H_jk v_k. The sums are the Gram matrix of that
/// for v = 1, that for v = the <see cref="NoiseShapes"/>, and the measured covariances. Condensed, K + 1 hops.
/// </summary>
internal sealed record NoiseMatchPass(Filter Filter) : FilteringPass(Filter)
{
    public static NoiseMatchPass Read(WireReader wire) => new(Filter.Read(wire));

    public override int SumCount(PassSpec pass) => Gram.Size(3);

    protected override int BackwardHops(PassSpec pass) => 1;

    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        Filtered(node, Outputs(node), targetFactor: 0, work);

    protected override int ReachOfAdjoint(int k) => Order;

    protected override void ShiftBack(NodeKernel node, int k, Workspace work)
    {
        Block row = Adjoint(node, Order);
        double[] shapes = node.Kept<NoiseShapes>()!.OfMembers;
        ResidualMoments moments = node.Kept<ResidualMoments>()!;
        double[] shaped = new double[row.Length];
        Simd.Multiply(row.Span, shapes, shaped);
        Span<Block> rows = work.Inbox(node.Degree);
        for (int j = 0; j < rows.Length; j++)
        {
            Add(
                node,
                Simd.Dot(row.Span, rows[j].Span),
                Simd.Dot(shaped, rows[j].Span),
                moments.WithNeighbours[j],
                share: 0.5
            );
        }

        Add(node, -row.Span[0], -shaped[0], moments.InTurn, share: 1);
        node.Keep(
            new NoiseGains(moments.Variance, Simd.Dot(row.Span, row.Span), Simd.Dot(shaped, row.Span), shapes[0])
        );
    }

    private static void Add(NodeKernel node, double ofConstant, double ofShape, Moment moment, double share)
    {
        ReadOnlySpan<double> terms = [ofConstant, ofShape, moment.Covariance];
        for (int i = 0; i < terms.Length; i++)
        {
            Simd.AddScaled(node.Report.Span.Slice(Gram.Size(i), i + 1), share * moment.Precision * terms[i], terms);
        }
    }
}

/// <summary>What one node knows of its residual's variance.</summary>
/// <param name="Variance">As it was measured.</param>
/// <param name="OfConstant">What a noise of variance 1 in every input adds to it.</param>
/// <param name="OfShape">What a noise with the variances of the <see cref="NoiseShapes"/> adds.</param>
/// <param name="OwnShape">The node's own number among those.</param>
internal sealed record NoiseGains(double Variance, double OfConstant, double OfShape, double OwnShape) : INodeState;
