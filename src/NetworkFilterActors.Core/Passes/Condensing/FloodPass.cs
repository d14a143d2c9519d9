using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// One chunk of the inputs goes to every node within K hops, once and along a shortest path. Each node takes its
/// ball's chunk into a factor, and keeps nothing else of it.
/// </summary>
/// <param name="Radius">That of the survey before.</param>
/// <param name="LargestBall">The most nodes in any node's ball.</param>
/// <param name="Segment">The factor that the chunk's samples belong to.</param>
internal sealed record FloodPass(int Radius, int LargestBall, int Segment) : PassKind
{
    public override int Order => Radius;
    public override bool IsSetup => true;

    public override bool IsAddressed => true;

    public override bool ContinuesThePassBefore => true;

    public override bool CanRun(NodeKernel node, PassSpec pass) => node.Kept<Ball>()?.Factors.Samples == pass.First;

    public override long LargestBlock(PassSpec pass) => (long)LargestBall * pass.Count;

    public override Narrowing NarrowingOf(PassSpec pass, int hop) => Narrowing.Exact;

    public override void Begin(NodeKernel node, Workspace work)
    {
        // The chunk before leaves its room to this one.
        Chunk chunk =
            node.Recall<Chunk>() is { } earlier && earlier.MostSamples >= node.Pass.Count
                ? earlier
                : new Chunk(node.Kept<Ball>()!, node.Pass.Count);
        node.Remember(chunk);
        chunk.Inputs[0] = node.Signals.X.Slice(node.Pass.First, node.Pass.Count);
        chunk.Pack(hop: 0);
    }

    public override Block OutgoingTo(NodeKernel node, int hop, int neighbour) =>
        node.Recall<Chunk>()!.Messages[hop][neighbour];

    /// <summary>Each input that any neighbour wants goes once, after the name of its node.</summary>
    public override long SharedLength(NodeKernel node, int hop) =>
        node.Kept<Ball>()!.Routes.Sent[hop].SelectMany(places => places).Distinct().Count() * (node.Pass.Count + 1L);

    [MethodImpl(Hot)]
    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        Chunk chunk = node.Recall<Chunk>()!;
        int samples = node.Pass.Count;
        Span<Block> inbox = work.Inbox(node.Degree);
        for (int j = 0; j < inbox.Length; j++)
        {
            int[] places = chunk.Ball.Routes.Received[hop][j];
            for (int i = 0; i < places.Length; i++)
            {
                chunk.Inputs[places[i]].Become(inbox[j].Slice(i * samples, samples));
            }
        }

        if (hop + 1 < node.Pass.Order)
        {
            chunk.Pack(hop + 1);
        }
        else
        {
            Absorb(node, chunk.Inputs, work);
        }
    }

    [MethodImpl(Hot)]
    private void Absorb(NodeKernel node, Block[] inputs, Workspace work)
    {
        PassSpec pass = node.Pass;
        double[][] terms = pass.View.Parts.Have(PartTraits.HasOwnTerms) ? node.Signals.OwnTerms! : [];
        Block[] sources =
        [
            .. terms.Select(term => new Block(term, pass.First, pass.Count)),
            .. inputs,
            node.Outputs.Slice(pass.First, pass.Count),
        ];
        Block room = work.Scratch(sources.Length * pass.Count);
        Span<Block> columns = work.Inbox(sources.Length);
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i].Become(room.Slice(i * pass.Count, pass.Count));
            sources[i].Span.CopyTo(columns[i].Span);
            node.Weigh(columns[i].Span);
        }

        node.Kept<Ball>()!.Factors.Absorb(columns, Segment, work);
    }

    private sealed class Chunk(Ball ball, int mostSamples)
    {
        /// <summary>By hop, room for the messages that carry more than one input.</summary>
        private readonly double[]?[] _room = new double[ball.Radius][];

        public Ball Ball => ball;

        public int MostSamples => mostSamples;

        /// <summary>By place in the ball.</summary>
        public Block[] Inputs { get; } = new Block[ball.Members.Length];

        /// <summary>By hop and then by neighbour.</summary>
        public Block[][] Messages { get; } = Array.ConvertAll(ball.Routes.Sent, hop => new Block[hop.Length]);

        [MethodImpl(Hot)]
        public void Pack(int hop)
        {
            int samples = Inputs[0].Length;
            int[][] routes = ball.Routes.Sent[hop];
            double[] room = _room[hop] ??= GC.AllocateUninitializedArray<double>(
                routes.Sum(places => places.Length > 1 ? places.Length : 0) * mostSamples
            );
            for (int j = 0, at = 0; j < routes.Length; j++)
            {
                if (routes[j] is [var only])
                {
                    Messages[hop][j] = Inputs[only];
                    continue;
                }

                Messages[hop][j] = new Block(room, at, routes[j].Length * samples);
                foreach (int place in routes[j])
                {
                    Inputs[place].Span.CopyTo(room.AsSpan(at));
                    at += samples;
                }
            }
        }
    }
}
