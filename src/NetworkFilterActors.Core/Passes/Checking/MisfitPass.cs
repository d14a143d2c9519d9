using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Condensing;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>
/// How much of its residual each node could explain by a free regression on its nearest inputs. It reads its
/// <see cref="NodeMisfit"/> off the ball's factor, so it is always condensed. K hops.
/// </summary>
internal sealed record MisfitPass(Filter Filter) : FilteringPass(Filter)
{
    /// <summary>The regression leaves at least this share of the samples to measure the noise.</summary>
    private const double SpareShare = 0.3;

    public override DetailLayout Details => DetailLayout.Row;

    public static int MostRegressors(int samples) => (int)((1 - SpareShare) * samples);

    public override int SumCount(PassSpec pass) => MisfitSums.Count;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        PassSpec pass = node.Pass;
        Block product = ((ResponseBlocks)node.Blocks).Explainable(
            node,
            Filtered(node, Outputs(node), targetFactor: -1, work),
            work
        );

        // The factor is triangular, so its first rows are what the first inputs can explain.
        Ball ball = node.Kept<Ball>()!;
        int samples = ball.SamplesIn(pass);
        int inputs = Math.Min(ball.Within(pass.Order), MostRegressors(samples));
        Span<double> explained = product.Span[..inputs];
        Span<double> rest = product.Span[inputs..];
        var misfit = new NodeMisfit(Simd.Dot(explained, explained), Simd.Dot(rest, rest), inputs, samples);
        node.Report = new Block([.. misfit.Terms(), .. misfit.Row()]);
    }
}
