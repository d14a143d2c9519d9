using NetworkFilterActors.Curvature;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>Each node reports its <see cref="BallInputs"/>, from the factor that the flood left. No hops.</summary>
internal sealed record BallInputsPass(int Radius) : PassKind
{
    public override int Order => Radius;

    public override DetailLayout Details => DetailLayout.Row;

    public override int Hops(PassSpec pass) => 0;

    public override int SumCount(PassSpec pass) => 0;

    public override long LargestBlock(PassSpec pass) => (long)pass.LargestBall * pass.LargestBall;

    public override BlockRole? RoleOf(PassSpec pass, int hop) => null;

    public override void Begin(NodeKernel node, Workspace work)
    {
        int[] members = node.Kept<Ball>()!.Members[..node.Blocks.Length(node, Radius)];
        node.Report = new Block(new BallInputs(members, ((ResponseBlocks)node.Blocks).InputFactor(node, work)).Pack());
    }

    public override Block Outgoing(NodeKernel node, int hop) => default;

    public override void Step(NodeKernel node, int hop, Workspace work) { }
}
