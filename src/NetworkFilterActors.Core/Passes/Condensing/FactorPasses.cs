using NetworkFilterActors.Curvature;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>A question that each node answers with a row, from the factor that the flood left. No hops.</summary>
internal abstract record FactorPass(int Radius) : PassKind
{
    public override int Order => Radius;

    public override DetailLayout Details => DetailLayout.Row;

    public override int Hops(PassSpec pass) => 0;

    public override long LargestBlock(PassSpec pass) => (long)pass.LargestBall * pass.LargestBall;

    public override void Step(NodeKernel node, int hop, Workspace work) { }
}

/// <summary>Each node reports its <see cref="BallInputs"/>.</summary>
internal sealed record BallInputsPass(int Radius) : FactorPass(Radius)
{
    public override void Begin(NodeKernel node, Workspace work)
    {
        int[] members = node.Kept<Ball>()!.Members[..node.Blocks.Length(node, Radius)];
        node.Report = new Block(new BallInputs(members, ((ResponseBlocks)node.Blocks).InputFactor(node, work)).Pack());
    }
}

/// <summary>The answer of a <see cref="RegressionPass"/>.</summary>
internal sealed record FactorRegressionPass(int Radius) : FactorPass(Radius)
{
    public override int SumCount(PassSpec pass) => 1;

    public override void Begin(NodeKernel node, Workspace work)
    {
        Ball ball = node.Kept<Ball>()!;
        TriangularFactor factor = ball.Factors.Of(node.Pass.Samples(isValidation: false), work);
        Block[] columns = factor.Columns(Ball.LevelOf(node.Pass.Order), work);
        node.Report = RegressionPass.Regress(ball.Members.AsSpan(0, columns.Length - 1), columns);
    }
}
