using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>Each node keeps its cost on a block of samples. K hops.</summary>
internal sealed record BlockCostPass(Filter Filter) : FilteringPass(Filter)
{
    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Keep(new BlockCost(FormResidual(node, Outputs(node), work)));
}

/// <summary>
/// On the samples a node's variance is fixed, so a block's gradient lacks the term from that variance's derivative. A
/// condensed gradient under this state is that term alone.
/// </summary>
internal sealed record BlockCost(double Cost) : INodeState
{
    public void Enter(NodeKernel node) => ((NoisyBlocks)node.Blocks).HeldCost = Cost;
}
