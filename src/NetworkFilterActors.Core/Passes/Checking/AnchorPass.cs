using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>
/// Each node keeps the model's output, which anchored passes then take in place of Y. Their cost has no residual at
/// the model, so its curvature there is that of Gauss and Newton, which is never negative. K hops.
/// </summary>
internal sealed record AnchorPass(Filter Filter) : FilteringPass(Filter)
{
    protected override void ApplyLoss(NodeKernel node, Workspace work) =>
        node.Keep(new AnchoredOutputs([.. Filtered(node, Outputs(node), targetFactor: 0, work).Span]));
}

internal sealed record AnchoredOutputs(double[] Values) : INodeState
{
    public void Enter(NodeKernel node) => node.StandInOutputs = Values;
}
