using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// Leaves out all outputs of the nodes within K hops of one that has lost a link. Hop k carries whether such a node is
/// within k hops. The report counts the nodes that would remain at each distance from 0 to K.
/// </summary>
internal sealed record MutingPass(int Reach) : PassKind
{
    private static readonly Block Near = new([1]);
    private static readonly Block Far = new([0]);

    public override int Order => Reach;

    public override int SumCount(PassSpec pass) => pass.Order + 1;

    public override long LargestBlock(PassSpec pass) => 1;

    public override void Begin(NodeKernel node, Workspace work) => Record(node, distance: 0, node.HasLostLinks);

    public override Block Outgoing(NodeKernel node, int hop) => node.Report.Span[hop] == 0 ? Near : Far;

    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        bool isNear = node.Report.Span[hop] == 0;
        foreach (Block neighbour in work.Inbox(node.Degree))
        {
            isNear |= neighbour.Span[0] > 0;
        }

        Record(node, hop + 1, isNear);
    }

    private static void Record(NodeKernel node, int distance, bool isNear)
    {
        node.Report.Span[distance] = isNear ? 0 : 1;
        if (distance == node.Pass.Order)
        {
            node.Keep(new Muting(isNear));
        }
    }
}

/// <summary>A muted node's outputs all count as missing.</summary>
internal sealed class Muting(bool isMuted) : INodeState
{
    private double[] _nothing = [];

    public void Enter(NodeKernel node)
    {
        if (isMuted)
        {
            _nothing = _nothing.Length == node.Signals.Y.Length ? _nothing : new double[node.Signals.Y.Length];
            node.Read(node.Signals with { Y = new Block(_nothing), Observed = _nothing });
        }
    }
}
