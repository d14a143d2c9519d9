namespace NetworkFilterActors.Programs;

/// <summary>What had been spent by some moment. The time is the true one.</summary>
internal readonly record struct Spending(long Messages, long Bytes, long Round, double Seconds, double? Joules);

/// <summary>One node at the end of an iteration that its program has named.</summary>
internal sealed record Milestone(int Node, int Iteration, NodeEstimate Estimate, Spending Spent);

/// <summary>The whole network at the end of one iteration, which each node reaches at a time of its own.</summary>
internal sealed record Snapshot(int Iteration, NodeEstimate[] Estimates, Spending Spent);

/// <summary>Puts the nodes' milestones together, and keeps none for longer than the slowest node makes it.</summary>
internal sealed class Iterations(int nodes)
{
    private const int ShownInFull = 1000;

    /// <summary>Beyond those, one is shown each time that their count has grown by this factor.</summary>
    private const double Thinning = 1.02;

    private readonly Queue<Milestone>?[] _waiting = new Queue<Milestone>?[nodes];
    private readonly Milestone?[] _passed = new Milestone?[nodes];
    private readonly int[] _reached = [.. Enumerable.Repeat(-1, nodes)];
    private readonly SortedSet<int> _open = [];
    private long _closed;
    private long _closedWhenShown;

    public bool AreNamed => _closed + _open.Count > 0;

    /// <summary>The last that has been put together.</summary>
    public int Latest { get; private set; } = -1;

    /// <summary>A node that has begun again counts only once it is as far as it was.</summary>
    public void Note(Milestone milestone)
    {
        if (milestone.Iteration < _reached[milestone.Node])
        {
            return;
        }

        _reached[milestone.Node] = milestone.Iteration;
        (_waiting[milestone.Node] ??= new()).Enqueue(milestone);
        if (milestone.Iteration > Latest)
        {
            _open.Add(milestone.Iteration);
        }
    }

    /// <summary>Those that every living node has reached, or at the end of the run all that are left.</summary>
    public IEnumerable<Snapshot> TakeReady(IReadOnlySet<int> dead, bool isEnd)
    {
        int ready =
            isEnd || _open.Count == 0
                ? int.MaxValue
                : _reached.Where((_, node) => !dead.Contains(node)).DefaultIfEmpty(int.MaxValue).Min();
        while (_open.Count > 0 && _open.Min <= ready)
        {
            Close(_open.Min);
            if (_closed <= ShownInFull || _closed >= Thinning * _closedWhenShown)
            {
                yield return Show(dead);
            }
        }

        if (isEnd && _closedWhenShown < _closed)
        {
            yield return Show(dead);
        }
    }

    private void Close(int iteration)
    {
        _open.Remove(iteration);
        (Latest, _closed) = (iteration, _closed + 1);
        for (int node = 0; node < nodes; node++)
        {
            while (_waiting[node]?.TryPeek(out Milestone? next) == true && next.Iteration <= iteration)
            {
                _passed[node] = _waiting[node]!.Dequeue();
            }
        }
    }

    private Snapshot Show(IReadOnlySet<int> dead)
    {
        _closedWhenShown = _closed;
        NodeEstimate EstimateOf(Milestone? own) =>
            own is null || (dead.Contains(own.Node) && _reached[own.Node] < Latest) ? NodeEstimate.None : own.Estimate;
        Spending[] spent = [.. _passed.OfType<Milestone>().Select(own => own.Spent)];
        var total = new Spending(
            spent.Sum(own => own.Messages),
            spent.Sum(own => own.Bytes),
            spent.Max(own => own.Round),
            spent.Max(own => own.Seconds),
            spent[0].Joules is null ? null : spent.Sum(own => own.Joules)
        );
        return new Snapshot(Latest, Array.ConvertAll(_passed, EstimateOf), total);
    }
}
