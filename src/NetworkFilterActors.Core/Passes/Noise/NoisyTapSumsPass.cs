using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// For the best taps under a <see cref="NodeNoise"/>: the sums of <see cref="NoisyBlocks.AddTapSums"/> at a filter,
/// then its cost and its validation cost. Condensed, K hops.
/// </summary>
internal sealed record NoisyTapSumsPass(Filter Filter) : FilteringPass(Filter)
{
    public override bool ReusesShiftsOf(PassKind earlier) => earlier.Leaves(Basis);

    public override bool Leaves(Basis basis) => ReferenceEquals(basis, Basis);

    public override int SumCount(PassSpec pass) => Gram.Size(pass.Taps + 1) + 2;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        var blocks = (NoisyBlocks)node.Blocks;
        Span<double> report = node.Report.Span;
        Block row = Filtered(node, Outputs(node), targetFactor: 0, work);
        report[^1] = node.Pass.Validation > 0 ? blocks.ValidationCost(node, row, work) : 0;
        report[^2] = blocks.AddTapSums(node, row, ListColumns(node, Outputs(node), work), report[..^2], work);
    }
}
