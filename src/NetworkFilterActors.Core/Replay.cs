using NetworkFilterActors.Graphs;

namespace NetworkFilterActors;

/// <summary>A run on actors, sampled: a part of the graph at some of the rounds. Its size has a bound.</summary>
/// <param name="Nodes">The part's nodes, by their positions in the graph.</param>
/// <param name="Edges">Its edges, likewise.</param>
/// <param name="Frames">The moments, in order.</param>
internal sealed record Replay(int[] Nodes, int[] Edges, ReplayFrame[] Frames);

/// <summary>One moment, and the stretch since the one before.</summary>
/// <param name="Round">The round that was under way.</param>
/// <param name="Seconds">The time on the engine's clock.</param>
/// <param name="Load">
/// For each edge, the stretch's traffic in percent of the busiest edge's; empty if that is not known.
/// </param>
/// <param name="Loss">
/// For each edge, the percentage of the stretch's messages that were lost; empty if none was.
/// </param>
/// <param name="Parents">
/// For each node, the position among the part's of its next step toward the coordinator, or -1; empty without a tree.
/// </param>
internal sealed record ReplayFrame(long Round, double Seconds, int[] Load, int[] Loss, int[] Parents)
{
    /// <summary>The bytes on the stretch's busiest edge.</summary>
    public long MostBytes { get; init; }

    /// <summary>The solver's last step by then, if it had taken one.</summary>
    public ReplayStep? Step { get; init; }
}

/// <param name="Start">The start that took it.</param>
/// <param name="Nmse">Its training NMSE.</param>
/// <param name="Weights">
/// For each edge, the weight in percent of the mean magnitude; for two directions, their mean.
/// </param>
internal sealed record ReplayStep(string Start, double Nmse, int[] Weights);

/// <summary>
/// Keeps evenly spaced items of a sequence whose length is not known: whenever there are too many, every other one
/// goes.
/// </summary>
internal sealed class EvenSample<T>(int most)
{
    private readonly List<T> _items = [];
    private long _offered;
    private long _stride = 1;

    public IReadOnlyList<T> Items => _items;

    public void Offer(Func<T> item)
    {
        if (_offered++ % _stride != 0)
        {
            return;
        }

        _items.Add(item());
        if (_items.Count > most)
        {
            T[] kept = [.. _items.Where((_, index) => index % 2 == 0)];
            _items.Clear();
            _items.AddRange(kept);
            _stride *= 2;
        }
    }
}

/// <summary>The nodes and edges that a replay follows, in the topology's numbers.</summary>
internal sealed record ReplayPart(int[] Nodes, (int Low, int High)[] Edges)
{
    /// <summary>With the edges' limit, keeps the report of a large graph small enough for a browser.</summary>
    private const int MostNodes = 300;
    private const int MostEdges = 1400;

    public static ReplayPart Of(Topology topology)
    {
        int[] nodes = GraphPart.Of(topology, MostNodes);
        return new ReplayPart(nodes, [.. GraphPart.EdgesAmong(topology, nodes).Take(MostEdges)]);
    }
}

/// <summary>One message of a diagram. Its ends are positions in the graph, or -1 for the coordinator.</summary>
/// <param name="Id">As in the event log.</param>
/// <param name="From">The sender.</param>
/// <param name="To">The receiver.</param>
/// <param name="Label">What it is, in a few words.</param>
/// <param name="Sent">When it was sent.</param>
/// <param name="Arrived">When it arrived; null if it was lost.</param>
/// <param name="FollowsGap">Those just before it were not kept.</param>
internal sealed record SampledMessage(
    long Id,
    int From,
    int To,
    string Label,
    double Sent,
    double? Arrived,
    bool FollowsGap
);

internal sealed record MessageSample(SampledMessage[] Messages);
