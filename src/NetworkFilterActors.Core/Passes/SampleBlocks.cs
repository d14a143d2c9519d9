using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>Blocks that hold one number for each sample, after those of the history that the lags need.</summary>
/// <remarks>
/// The node's buffers hold Z_1..Z_K and B_K..B_1. B_k takes the place of Z_k, which every neighbour has used by then,
/// unless the node keeps every hop.
/// </remarks>
internal class SampleBlocks : BlockForm
{
    /// <summary>A line's blocks are wider than the others, so they have the buffers after theirs.</summary>
    private const int FirstLineBuffer = 2 * Limits.Order + 2;

    [MethodImpl(Hot)]
    public override int Length(NodeKernel node, int k) => node.Pass.Count + node.Pass.History;

    [MethodImpl(Hot)]
    public override Block Shifted(NodeKernel node, int k) =>
        k == 0
            ? Inputs(node)
            : node.Shifts?.Shifted[k - 1].Slice(node.Pass.First, Width(node)) ?? node.Buffers.Get(k - 1, Width(node));

    [MethodImpl(Hot)]
    public override Block Adjoint(NodeKernel node, int k)
    {
        int buffer = node.KeepsEveryHop ? 2 * node.Pass.Order - k : Math.Max(0, k - 1);
        return node.Buffers.Get(buffer, Length(node, k));
    }

    [MethodImpl(Hot)]
    public override Block Outputs(NodeKernel node) => node.Outputs.Slice(node.Pass.First, node.Pass.Width);

    public override Block Target(NodeKernel node) => node.Buffers.Get(node.Pass.Order + 1, node.Pass.Width);

    public override Block Coefficients(NodeKernel node, int k) =>
        k == 0 ? Shifted(node, 0) : node.Buffers.Get(FirstLineBuffer + k, (k + 1) * node.Pass.Count, width: k + 1);

    [MethodImpl(Hot)]
    public override void Observe(NodeKernel node, Span<Block> columns, YColumn y, bool isValidation, Workspace work)
    {
        (int first, int count) = node.Pass.Samples(isValidation);
        foreach (ref Block column in columns)
        {
            column.Offset += first - node.Pass.First;
            column.Length = count;
        }

        Gram.Mask(columns, node.Factors, first, work);
    }

    [MethodImpl(Hot)]
    public override double Settle(NodeKernel node, Block residual, Workspace work)
    {
        node.Weigh(residual.Span);
        double cost = Simd.Dot(residual.Span, residual.Span);
        node.Weigh(residual.Span);
        return cost;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Width(NodeKernel node) => node.Pass.Width + node.Pass.History;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Block Inputs(NodeKernel node) =>
        node.StandInInputs is { } standIn
            ? new Block(standIn, 0, Width(node))
            : node.Signals.X.Slice(node.Pass.First, Width(node));
}
