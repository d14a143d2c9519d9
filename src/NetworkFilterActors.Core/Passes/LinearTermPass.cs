using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>The passes of the paper's candidates, whose model has a term D X: their target is Y - D X.</summary>
internal abstract class LinearTermPass : ShiftingPass
{
    protected static Block Target(NodeKernel node) => node.Pass.Form.Target(node);

    protected sealed override void OnNeighbourInputs(NodeKernel node, Workspace work)
    {
        int terms = work.SetRow(node.Direction, scale: -1, centre: 0, Shifted(node, 0));
        work.Set(terms++, 1, Outputs(node));
        work.Combine(terms, Target(node));
    }
}
