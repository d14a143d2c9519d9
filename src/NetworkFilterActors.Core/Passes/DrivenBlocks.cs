using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Samples of a driven series. The node's best gains are eliminated, as the taps are, so the cost depends on the
/// weights alone.
/// </summary>
internal sealed class DrivenBlocks : SampleBlocks
{
    public static DrivenBlocks Instance { get; } = new();

    public override void Observe(
        NodeKernel node,
        Span<Block> columns,
        (int Column, double Factor) outputs,
        bool isValidation,
        Workspace work
    )
    {
        base.Observe(node, columns, outputs, isValidation, work);
        (int first, int count) = node.Pass.Samples(isValidation);
        var drives = new DriveSpan(node.Signals.Drives!, node.Factors, first, count);
        foreach (ref Block column in columns)
        {
            column = new Block(column.Span.ToArray());
            drives.Remove(column.Span);
        }
    }

    public override double Settle(NodeKernel node, Block residual, Workspace work)
    {
        node.Weigh(residual.Span);
        new DriveSpan(node.Signals.Drives!, node.Factors, node.Pass.First, residual.Length).Remove(residual.Span);
        double cost = Simd.Dot(residual.Span, residual.Span);
        node.Weigh(residual.Span);
        return cost;
    }
}
