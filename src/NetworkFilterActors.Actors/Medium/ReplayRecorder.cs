using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// Counts the traffic on the links of a part of the graph, and copies the counts at some of the rounds.
/// </summary>
internal sealed class ReplayRecorder
{
    /// <summary>Keeps the report small, however long the run.</summary>
    private const int MostEvenFrames = 70;

    /// <summary>Frames at faults and recoveries, which evenly spaced ones could miss.</summary>
    private const int MostPinnedFrames = 30;

    private readonly Topology _topology;
    private readonly ReplayPart _part;

    /// <summary>By node, for those of the part.</summary>
    private readonly NodeCounts?[] _counts;
    private readonly EvenSample<Moment> _even = new(MostEvenFrames);
    private readonly List<Moment> _pinned = [];
    private readonly Lock _gate = new();
    private int _taken;

    public ReplayRecorder(Topology topology, ReplayPart part)
    {
        _topology = topology;
        _part = part;
        _counts = new NodeCounts?[topology.Count];
        foreach (int node in part.Nodes)
        {
            _counts[node] = new NodeCounts([.. topology.Neighbours(node)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Broadcast(int from, long bytes) => _counts[from]?.ToAll.Add(bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sent(int from, int to, long bytes)
    {
        if (from >= 0 && to >= 0 && _counts[from] is { } counts)
        {
            counts.To(to).Add(bytes);
        }
    }

    public void Dropped(int from, int to)
    {
        if (from >= 0 && to >= 0 && _counts[from] is { } counts)
        {
            counts.To(to).Dropped++;
        }
    }

    /// <summary>A leader is its own uplink, and has no parent.</summary>
    public void NoteUplink(int node, int uplink) =>
        _counts[node]?.Uplink = uplink == node ? Message.Coordinator : uplink;

    public void LeaveTree(int node) => NoteUplink(node, Message.Coordinator);

    public void BeginRound(long round, double seconds)
    {
        lock (_gate)
        {
            _even.Offer(() => Take(round, seconds));
        }
    }

    public void Pin(long round, double seconds)
    {
        lock (_gate)
        {
            if (_pinned.Count < MostPinnedFrames && _pinned.LastOrDefault()?.Seconds != seconds)
            {
                _pinned.Add(Take(round, seconds));
            }
        }
    }

    public Replay Finish(long round, double seconds)
    {
        lock (_gate)
        {
            Moment[] moments = [.. _even.Items.Concat(_pinned).OrderBy(moment => moment.Serial), Take(round, seconds)];
            IEnumerable<Counts[]> before = moments
                .Select(moment => moment.Edges)
                .Prepend(new Counts[_part.Edges.Length]);
            int EdgeInGraph((int Low, int High) edge) =>
                _topology.Graph.IndexOfEdge(_topology.GraphIndex[edge.Low], _topology.GraphIndex[edge.High]);
            return new Replay(
                Array.ConvertAll(_part.Nodes, node => _topology.GraphIndex[node]),
                Array.ConvertAll(_part.Edges, EdgeInGraph),
                [.. moments.Zip(before, FrameOf)]
            );
        }
    }

    private static int[] InPercent(Counts[] edges, Func<Counts, (long Part, long Whole)> share)
    {
        int[] percent =
        [
            .. edges
                .Select(share)
                .Select(pair =>
                    pair.Part == 0 ? 0 : (int)Math.Clamp(100 * pair.Part / Math.Max(1, pair.Whole), 1, 100)
                ),
        ];
        return percent.Any(value => value > 0) ? percent : [];
    }

    private ReplayFrame FrameOf(Moment moment, Counts[] before)
    {
        Counts[] stretch = [.. moment.Edges.Zip(before, (now, then) => now.Plus(then, sign: -1))];
        long most = stretch.Select(edge => edge.Bytes).DefaultIfEmpty().Max();
        int[] parents = Array.ConvertAll(moment.Uplinks, (uplink) => Array.IndexOf(_part.Nodes, uplink));
        return new ReplayFrame(
            moment.Round,
            moment.Seconds,
            Load: InPercent(stretch, edge => (edge.Bytes, most)),
            Loss: InPercent(stretch, edge => (edge.Dropped, edge.Messages)),
            parents.Any(parent => parent >= 0) ? parents : []
        )
        {
            MostBytes = most,
        };
    }

    private Moment Take(long round, double seconds)
    {
        Counts From(int node, int other) => _counts[node]!.To(other).Plus(_counts[node]!.ToAll);

        Counts[] edges = Array.ConvertAll(_part.Edges, edge =>
            From(edge.Low, edge.High).Plus(From(edge.High, edge.Low))
        );
        return new Moment(
            _taken++,
            round,
            seconds,
            edges,
            Array.ConvertAll(_part.Nodes, node => _counts[node]!.Uplink)
        );
    }

    private sealed record Moment(int Serial, long Round, double Seconds, Counts[] Edges, int[] Uplinks);

    private record struct Counts(long Messages, long Bytes, long Dropped)
    {
        public void Add(long bytes)
        {
            Messages++;
            Bytes += bytes;
        }

        public readonly Counts Plus(Counts other, int sign = 1) =>
            new(Messages + sign * other.Messages, Bytes + sign * other.Bytes, Dropped + sign * other.Dropped);
    }

    /// <summary>
    /// What one node has sent. Only that node writes it, and a frame may read it a message early or late.
    /// </summary>
    private sealed class NodeCounts(int[] neighbours)
    {
        private readonly Counts[] _counts = new Counts[neighbours.Length + 1];

        public int Uplink { get; set; } = Message.Coordinator;

        /// <summary>What went to every neighbour alike.</summary>
        public ref Counts ToAll => ref _counts[^1];

        public ref Counts To(int neighbour) => ref _counts[neighbours.AsSpan().BinarySearch(neighbour)];
    }
}
