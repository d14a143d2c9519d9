using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Answers passes in loops, in the order of a <see cref="Wavefront"/>: every node reads its neighbours' blocks in
/// place.
/// </summary>
internal sealed class DirectNetwork(Topology topology, NodeSignals[] signals, CancellationToken cancellation) : INetwork
{
    /// <summary>Below this many multiply-adds per hop, waking a second thread costs more than it saves.</summary>
    private const long ParallelWork = 400_000;

    private readonly NodeKernel[] _nodes = Kernels(topology.Locality.Order, signals);
    private readonly int[][] _neighbourPlaces = NeighbourPlaces(topology);
    private readonly Block[][] _outgoing = [new Block[topology.Count], new Block[topology.Count]];
    private readonly Wavefront _alone = new(topology, 1, signals[0].X.Length);
    private readonly Wavefront _shared = new(topology, Environment.ProcessorCount, signals[0].X.Length);
    private readonly Collector _collector = new(topology);
    private Pass? _previous;
    private long _rounds;

    public Traffic Traffic => new() { Rounds = _rounds };

    public Task<PassResult> RunAsync(Pass pass)
    {
        pass = pass.After(_previous);
        _previous = pass;
        _rounds++;
        _collector.Begin(pass.Spec);

        Wavefront front = IsWorthSharing(pass, topology.Count) ? _shared : _alone;
        front.Plan(pass.Spec.Hops);
        ParallelRanges.Run(front.Seams, front.Lanes, (from, to) => RunTiles(pass, front, from, to));
        RunSeams(pass, front);
        return Task.FromResult(_collector.Finish());
    }

    private bool IsWorthSharing(Pass pass, int nodes) =>
        (double)topology.SlotCount * nodes / topology.Count * pass.Spec.LargestBlock >= ParallelWork;

    private void RunSeams(Pass pass, Wavefront front)
    {
        for (int hop = -1; hop < pass.Spec.Hops; hop++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlyMemory<int> seams = front.Places(front.Seams, hop);
            int parts = IsWorthSharing(pass, seams.Length) ? 16 * front.Lanes : 1;
            ParallelRanges.Run(seams.Length, parts, (from, to) => Advance(pass, hop, seams.Span[from..to]));
        }
    }

    /// <summary>Stops early on cancellation, which the caller then finds.</summary>
    private void RunTiles(Pass pass, Wavefront front, int from, int to)
    {
        for (int tile = from; tile < to && !cancellation.IsCancellationRequested; tile++)
        {
            for (int hop = -1; hop < pass.Spec.Hops; hop++)
            {
                Advance(pass, hop, front.Places(tile, hop).Span);
            }
        }
    }

    private static NodeKernel[] Kernels(int[] order, NodeSignals[] signals)
    {
        var pool = new BlockPool(signals.Length, signals[0].X.Length);
        return [.. order.Select((node, place) => new NodeKernel(node, signals[node], pool.Claim(place)))];
    }

    private static int[][] NeighbourPlaces(Topology topology)
    {
        int[] place = topology.Locality.Place;
        int[] PlacesAround(int node) => Array.ConvertAll(topology.Neighbours(node).ToArray(), other => place[other]);
        return Array.ConvertAll(topology.Locality.Order, PlacesAround);
    }

    private Block AddressedTo(int node, int senderPlace, int hop)
    {
        NodeKernel sender = _nodes[senderPlace];
        return sender.OutgoingTo(hop, topology.Neighbours(sender.Number).BinarySearch(node));
    }

    /// <summary>Takes some places through one hop; hop -1 begins the pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Pass pass, int hop, ReadOnlySpan<int> stepping)
    {
        Workspace work = Workspace.Current;
        Block[] incoming = _outgoing[hop & 1];
        Block[] outgoing = _outgoing[(hop + 1) & 1];
        bool isLast = hop == pass.Spec.Hops - 1;
        bool isAddressed = pass.Spec.Kind.IsAddressed;
        int[] order = topology.Locality.Order;
        foreach (int place in stepping)
        {
            int node = order[place];
            NodeKernel kernel = _nodes[place];
            if (hop < 0)
            {
                Block row = topology.Row(pass.Shift.Values, node);
                kernel.Begin(pass.Spec, row, topology.Row(pass.Direction?.Values, node), keepsEveryHop: false, work);
            }
            else
            {
                int[] neighbours = _neighbourPlaces[place];
                Span<Block> inbox = work.Inbox(neighbours.Length);
                for (int j = 0; j < neighbours.Length; j++)
                {
                    inbox[j].Become(isAddressed ? AddressedTo(node, neighbours[j], hop) : incoming[neighbours[j]]);
                }

                kernel.Step(hop, work);
            }

            if (isLast)
            {
                _collector.Add(node, kernel.Report.Span);
            }
            else
            {
                outgoing[place] = kernel.Outgoing(hop + 1);
            }
        }
    }
}
