using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Election;

/// <summary>The spanning tree, as its root sees it.</summary>
internal interface ITree
{
    int Term { get; }

    /// <summary>See <see cref="INetwork.LostLinks"/>.</summary>
    int LostLinks { get; }

    /// <summary>
    /// Runs a pass and returns its sums. An entry that goes with it is then held by every node, which commits it.
    /// </summary>
    Task<double[]> RunAsync(PassSpec pass, RegisterOrders orders, LogEntry? entry);
}

/// <summary>
/// Answers an elected leader's solver. New vectors and commits wait for the next pass, and travel with it.
/// </summary>
internal sealed class LeaderNetwork : INetwork
{
    private readonly ITree _tree;
    private readonly List<Definition> _definitions = [];
    private readonly List<StateChange> _changes = [];
    private readonly List<EdgeVector> _kept = [];
    private int _logLength;
    private int _showings;
    private Pass? _previous;

    /// <param name="tree">The nodes.</param>
    /// <param name="log">What all of them hold.</param>
    public LeaderNetwork(ITree tree, ReplicatedLog log)
    {
        _tree = tree;
        _logLength = log.Length;
        var state = new LeaderState();
        foreach (StateChange change in log.FromTheFirst().SelectMany(entry => entry.Changes))
        {
            change.ApplyTo(state, vector => vector);
        }

        State = state;
        Registers.Commit(VectorsOfState);
        state.Write = Write;
    }

    public SolverState State { get; }

    public Registers Registers { get; } = new();

    /// <summary>The observer counts the traffic.</summary>
    public Traffic Traffic { get; } = new();

    public int LostLinks => _tree.LostLinks;

    private IEnumerable<EdgeVector> VectorsOfState =>
        State.Descents.Values.SelectMany(descent => descent.Vectors()).Concat(State.Vectors.Values);

    public void Define(Definition definition) => _definitions.Add(definition);

    /// <summary>Shows a vector to the observer with the next pass.</summary>
    public EdgeVector Publish(EdgeVector vector)
    {
        _kept.Add(vector);
        return vector;
    }

    public Task<double[]> SumAsync(params Total[] totals)
    {
        _previous = null;
        return OrderAsync(new PassSpec(new TotalsPass(totals), 0, 0) { Stage = State.Stage }, new RegisterOrders([]));
    }

    public async Task<PassResult> RunAsync(Pass pass)
    {
        PassKind kind = pass.Spec.Kind;
        bool gathers = kind.Details is DetailLayout.PerNode or DetailLayout.PerSlot;
        EdgeVector result = gathers ? Registers.Allocate(ShiftFamily.Symmetric) : default;
        PassSpec spec = pass.After(_previous).Spec with
        {
            Kind = gathers ? new GatheringPass(kind, pass.Shift.Family) : kind,
        };
        _previous = pass;

        var orders = new RegisterOrders([])
        {
            Shift = (pass.Shift.Register, pass.Shift.Family),
            Direction = pass.Direction?.Register ?? 0,
            Result = result.Register,
            Showing = kind.Details == DetailLayout.Row ? ++_showings : 0,
        };
        var rows = new NodeRows(Held: null, orders.Showing, kind.RowOfLostNode(spec));
        return new PassResult(await OrderAsync(spec, orders), [], rows) { Gathered = result };
    }

    private async Task<double[]> OrderAsync(PassSpec spec, RegisterOrders orders)
    {
        bool hasNews = _changes.Count + _kept.Count > 0;
        LogEntry? entry = hasNews
            ? new(_logLength++, _tree.Term, [.. _changes], [.. _kept.DistinctBy(vector => vector.Register)])
            : null;
        orders = orders with { Definitions = [.. _definitions] };
        _definitions.Clear();
        _changes.Clear();
        _kept.Clear();

        double[] sums = await _tree.RunAsync(spec, orders, entry);
        Registers.Acknowledge();
        return sums;
    }

    private void Write(StateChange change)
    {
        _changes.Add(change);
        _kept.AddRange(Registers.Commit(VectorsOfState));
    }

    /// <summary>A solver state that tells of each change. The trace is the observer's.</summary>
    private sealed class LeaderState : SolverState
    {
        public Action<StateChange>? Write { get; set; }

        public override void Record(StateKey key, Descent descent, IterationRecord? iteration)
        {
            var change = StateChange.Of(key, descent, Descents.GetValueOrDefault(key), iteration?.Start);
            Descents[key] = descent;
            Write?.Invoke(change);
        }

        public override void Record(StateKey key, EdgeVector vector)
        {
            Vectors[key] = vector;
            Write?.Invoke(new StateChange(key, Descent: null, vector, Start: null));
        }

        public override void Record(StateKey key, double[] numbers)
        {
            Numbers[key] = numbers;
            Write?.Invoke(StateChange.Of(key, numbers));
        }
    }
}
