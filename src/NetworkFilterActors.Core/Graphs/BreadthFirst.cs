namespace NetworkFilterActors.Graphs;

/// <summary>Repeated searches, each at a cost proportional to what it reaches.</summary>
internal sealed class BreadthFirst(Topology topology)
{
    private readonly int[] _queue = new int[topology.Count];
    private readonly int[] _seenIn = new int[topology.Count];
    private readonly int[] _distance = new int[topology.Count];
    private int _search;

    /// <summary>The nodes within a radius, nearest first. The span holds until the next search.</summary>
    public ReadOnlySpan<int> From(int origin, int radius = int.MaxValue, Predicate<int>? allowed = null)
    {
        int count = 1;
        _queue[0] = origin;
        _seenIn[origin] = ++_search;
        _distance[origin] = 0;
        for (int head = 0; head < count && _distance[_queue[head]] < radius; head++)
        {
            foreach (int next in topology.Neighbours(_queue[head]))
            {
                if (_seenIn[next] != _search && (allowed is null || allowed(next)))
                {
                    (_seenIn[next], _distance[next]) = (_search, _distance[_queue[head]] + 1);
                    _queue[count++] = next;
                }
            }
        }

        return _queue.AsSpan(0, count);
    }

    /// <summary>The hops to a node that the last search reached.</summary>
    public int Distance(int node) => _distance[node];

    /// <summary>Those of the last search's nodes that are within a smaller radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Within(ReadOnlySpan<int> reached, int radius)
    {
        int count = 0;
        while (count < reached.Length && _distance[reached[count]] <= radius)
        {
            count++;
        }

        return reached[..count];
    }
}
