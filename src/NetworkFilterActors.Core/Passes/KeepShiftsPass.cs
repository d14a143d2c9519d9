using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Leaves the <see cref="KeptShifts"/> of all the samples, so that the checks of one fit shift them once. K hops.
/// </summary>
internal sealed record KeepShiftsPass(Basis Basis) : ShiftingPass(Basis)
{
    protected override bool BearsRounding(PassSpec pass) => true;

    public override void Begin(NodeKernel node, Workspace work)
    {
        var kept = new KeptShifts([.. Basis.Steps.Select(_ => new Block(new double[node.Pass.BlockLength]))]);
        node.Keep(kept);
        kept.Enter(node);
    }

    /// <summary>Inputs never change, so the blocks can be kept as they are.</summary>
    protected override void OnNeighbourInputs(NodeKernel node, Workspace work) =>
        node.Shifts!.NeighbourInputs = work.Inbox(node.Degree).ToArray();

    protected override void ApplyLoss(NodeKernel node, Workspace work) { }
}

/// <summary>A node's Z_1..Z_K, from the first sample on.</summary>
internal sealed record KeptShifts(Block[] Shifted) : INodeState
{
    public Block[] NeighbourInputs { get; set; } = [];

    public void Enter(NodeKernel node) => node.Shifts = this;
}
