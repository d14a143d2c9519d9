using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// Sets the nodes' <see cref="ResidualMoments"/> against what noise would give. With variance v_k in the input of node
/// k, the residuals of i and j have the covariance sum over k of H_ik H_jk v_k. The sums are two Gram matrices, of the
/// covariances and of the variances. Each has a column for every one of the <see cref="NoiseTerms"/>, and one for what
/// was measured. Condensed, K + 1 hops.
/// </summary>
internal sealed record NoiseMatchPass(Filter Filter) : FilteringPass(Filter)
{
    public override int SumCount(PassSpec pass) => 2 * NoiseTerms.GramSize;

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
        Span<double> covariances = node.Report.Span[..NoiseTerms.GramSize];
        Span<Block> rows = work.Inbox(node.Degree);
        for (int j = 0; j < rows.Length; j++)
        {
            Add(
                covariances,
                new(Simd.Dot(row.Span, rows[j].Span), Simd.Dot(shaped, rows[j].Span), 0, 0),
                moments.WithNeighbours[j],
                share: 0.5
            );
        }

        Add(covariances, new(-row.Span[0], -shaped[0], 0, 0), moments.InTurn, share: 1);

        // Chance moves a variance twice as much as a covariance.
        Span<double> outputs = node.Signals.Y.Span;
        var gains = new NoiseTerms(
            Simd.Dot(row.Span, row.Span),
            Simd.Dot(shaped, row.Span),
            1,
            Simd.Dot(outputs, outputs) / outputs.Length
        );
        Add(node.Report.Span[NoiseTerms.GramSize..], gains, moments.Own, share: 0.5);
        node.Keep(new NoiseGains(moments.Own.Covariance, gains, shapes[0]));
    }

    private static void Add(Span<double> gram, NoiseTerms gains, Moment moment, double share)
    {
        ReadOnlySpan<double> terms = [.. gains.ToArray(), moment.Covariance];
        for (int i = 0; i < terms.Length; i++)
        {
            Simd.AddScaled(gram.Slice(Gram.Size(i), i + 1), share * moment.Precision * terms[i], terms);
        }
    }
}

/// <summary>What one node knows of its residual's variance.</summary>
/// <param name="Variance">As it was measured.</param>
/// <param name="Gains">What a level of 1 in each form adds to it.</param>
/// <param name="OwnShape">The node's own number among those.</param>
internal sealed record NoiseGains(double Variance, NoiseTerms Gains, double OwnShape) : INodeState;
