using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>The answer of a <see cref="RegressionPass"/> from the ball's factor, with no hops.</summary>
internal sealed record FactorRegressionPass(int Radius) : PassKind
{
    public override int Order => Radius;

    public override DetailLayout Details => DetailLayout.Row;

    public override int Hops(PassSpec pass) => 0;

    public override int SumCount(PassSpec pass) => 1;

    public override long LargestBlock(PassSpec pass) => (long)pass.LargestBall * pass.LargestBall;

    public override BlockRole? RoleOf(PassSpec pass, int hop) => null;

    public override void Begin(NodeKernel node, Workspace work)
    {
        Ball ball = node.Kept<Ball>()!;
        TriangularFactor factor = ball.Factors.Of(node.Pass.Samples(isValidation: false), work);
        Block[] columns = factor.Columns(Ball.LevelOf(node.Pass.Order), work);
        node.Report = RegressionPass.Regress(ball.Members.AsSpan(0, columns.Length - 1), columns);
    }

    public override Block Outgoing(NodeKernel node, int hop) => default;

    public override void Step(NodeKernel node, int hop, Workspace work) { }
}
