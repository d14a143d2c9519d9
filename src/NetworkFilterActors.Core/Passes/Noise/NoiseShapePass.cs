using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// Each node learns one number of every node in its ball: the variance of the noise in its input if that was given, and
/// else the input's mean square. K hops.
/// </summary>
internal sealed record NoiseShapePass(int Radius) : PassKind
{
    public override int Order => Radius;

    public override long LargestBlock(PassSpec pass) => pass.BlockLength;

    public override void Begin(NodeKernel node, Workspace work)
    {
        Span<double> inputs = node.Signals.X.Span;
        double[] shapes = new double[node.Blocks.Length(node, Radius)];
        shapes[0] = node.Signals.InputNoise ?? Simd.Dot(inputs, inputs) / inputs.Length;
        node.Keep(new NoiseShapes(shapes));
    }

    public override Block Outgoing(NodeKernel node, int hop) =>
        new(node.Kept<NoiseShapes>()!.OfMembers, 0, node.Blocks.Length(node, hop));

    /// <summary>The members at the next distance are new, and some neighbour has named each.</summary>
    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        double[] shapes = node.Kept<NoiseShapes>()!.OfMembers;
        node.Blocks.Align(node, hop + 1, work);
        foreach (Block heard in work.Inbox(node.Degree))
        {
            for (int place = node.Blocks.Length(node, hop); place < heard.Length; place++)
            {
                shapes[place] = Math.Max(shapes[place], heard.Span[place]);
            }
        }
    }
}

internal sealed record NoiseShapes(double[] OfMembers) : INodeState;
