namespace NetworkFilterActors.Graphs;

/// <summary>
/// An order in which every run of nodes is a compact patch, by recursive bisection along breadth-first fronts. Memory
/// is laid out and visited in this order, and threads and workers get runs of it. It never affects a result.
/// </summary>
internal sealed class Locality
{
    /// <summary>A patch of this size fits in the cache, so cutting it further would only cost time.</summary>
    private const int SmallestPatch = 256;

    /// <summary>What a node's step costs whatever its degree, counted in neighbours.</summary>
    private const int NodeWork = 10;

    private readonly Topology _topology;

    public Locality(Topology topology)
    {
        _topology = topology;
        Order = [.. Enumerable.Range(0, topology.Count)];
        Place = [.. Enumerable.Range(0, topology.Count)];

        // The numbering is itself breadth-first, so the first cut needs no search.
        Bisect(0, topology.Count, new int[topology.Count], new bool[topology.Count]);
    }

    /// <summary>The nodes.</summary>
    public int[] Order { get; }

    /// <summary>Each node's position in the order.</summary>
    public int[] Place { get; }

    /// <summary>
    /// Each node's part, counting from 0, when the order is cut into runs with equal shares of the work.
    /// </summary>
    public int[] Split(int parts)
    {
        int[] part = new int[Order.Length];
        long before = 0;
        long total = _topology.SlotCount + (long)NodeWork * Order.Length;
        foreach (int node in Order)
        {
            part[node] = (int)(before * parts / total);
            before += _topology.Degree(node) + 1 + NodeWork;
        }

        return part;
    }

    private void Bisect(int from, int to, int[] queue, bool[] seen)
    {
        if (to - from > SmallestPatch)
        {
            int middle = (from + to) / 2;
            foreach ((int first, int end) in (ReadOnlySpan<(int, int)>)[(from, middle), (middle, to)])
            {
                // The first search ends at a far node; the second, from there, sweeps the patch lengthwise.
                Sweep(first, end, queue, seen);
                Sweep(first, end, queue, seen);
                Bisect(first, end, queue, seen);
            }
        }
    }

    /// <summary>Reorders a run breadth-first from its last node, one connected piece after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int from, int to, int[] queue, bool[] seen)
    {
        for (int seed = to - 1, head = from, tail = from; tail < to; seed--)
        {
            if (!seen[Order[seed]])
            {
                seen[Order[seed]] = true;
                queue[tail++] = Order[seed];
            }

            for (; head < tail; head++)
            {
                foreach (int next in _topology.Neighbours(queue[head]))
                {
                    if (!seen[next] && Place[next] >= from && Place[next] < to)
                    {
                        seen[next] = true;
                        queue[tail++] = next;
                    }
                }
            }
        }

        for (int place = from; place < to; place++)
        {
            Order[place] = queue[place];
            Place[queue[place]] = place;
            seen[queue[place]] = false;
        }
    }
}
