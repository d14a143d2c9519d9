using System.Runtime.CompilerServices;

namespace NetworkFilterActors;

/// <summary>Answers passes hop by hop: every node reads its neighbours' blocks in place.</summary>
internal sealed class DirectNetwork(Topology topology, NodeSignals[] signals, CancellationToken cancellation) : INetwork
{
    /// <summary>Below this many multiply-adds per hop, waking a second thread costs more than it saves.</summary>
    private const long ParallelWork = 400_000;

    private readonly NodeKernel[] _nodes = Kernels(topology.Locality.Order, signals);
    private readonly Block[][] _outgoing = [new Block[topology.Count], new Block[topology.Count]];
    private readonly Collector _collector = new(topology);
    private Pass? _previous;
    private long _rounds;

    public Traffic Traffic => new() { Rounds = _rounds };

    public Task<PassResult> RunAsync(Pass pass)
    {
        _previous = pass = pass.After(_previous);
        _rounds++;
        _collector.Begin(pass.Spec);
        int parts = topology.SlotCount * pass.Spec.LargestBlock < ParallelWork ? 1 : 4 * Environment.ProcessorCount;
        for (int hop = -1; hop < pass.Spec.Hops; hop++)
        {
            cancellation.ThrowIfCancellationRequested();
            Chunks.Run(topology.Count, parts, (from, to) => Advance(pass, hop, from, to));
        }

        return Task.FromResult(_collector.Finish());
    }

    private static NodeKernel[] Kernels(int[] order, NodeSignals[] signals)
    {
        var pool = new BlockPool(signals.Length, signals[0].X.Length);
        return [.. order.Select((node, place) => new NodeKernel(node, signals[node], pool.Claim(place)))];
    }

    /// <summary>Takes a run of places through one hop; hop -1 begins the pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(Pass pass, int hop, int from, int to)
    {
        Workspace work = Workspace.Current;
        Block[] incoming = _outgoing[hop & 1], outgoing = _outgoing[(hop + 1) & 1];
        bool isLast = hop == pass.Spec.Hops - 1;
        (int[] order, int[] places) = (topology.Locality.Order, topology.Locality.Place);
        for (int place = from; place < to; place++)
        {
            (int node, NodeKernel kernel) = (order[place], _nodes[place]);
            if (hop < 0)
            {
                kernel.Begin(pass.Spec, topology.Row(pass.Shift, node), topology.Row(pass.Direction, node), work);
            }
            else
            {
                ReadOnlySpan<int> neighbours = topology.Neighbours(node);
                Span<Block> inbox = work.Inbox(neighbours.Length);
                for (int j = 0; j < neighbours.Length; j++)
                {
                    inbox[j] = incoming[places[neighbours[j]]];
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
