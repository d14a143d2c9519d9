using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Samples at a node with terms of its own. The node's best gains are eliminated, as the taps are, so the cost depends
/// on the weights alone.
/// </summary>
internal sealed class ProjectedBlocks : SampleBlocks
{
    public static ProjectedBlocks Instance { get; } = new();

    public override void Observe(NodeKernel node, Span<Block> columns, YColumn y, bool isValidation, Workspace work)
    {
        base.Observe(node, columns, y, isValidation, work);
        (int first, int count) = node.Pass.Samples(isValidation);
        var terms = new OwnSpan(node.Signals.OwnTerms!, node.Factors, first, count);
        foreach (ref Block column in columns)
        {
            column = new Block(column.Span.ToArray());
            terms.Remove(column.Span);
        }
    }

    public override double Settle(NodeKernel node, Block residual, Workspace work)
    {
        node.Weigh(residual.Span);
        new OwnSpan(node.Signals.OwnTerms!, node.Factors, node.Pass.First, residual.Length).Remove(residual.Span);
        double cost = Simd.Dot(residual.Span, residual.Span);
        node.Weigh(residual.Span);
        return cost;
    }
}
