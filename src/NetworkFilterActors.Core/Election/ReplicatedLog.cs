using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Election;

/// <summary>
/// What the leader's solver has added to its state since the entry before. Every node keeps the whole chain, so any of
/// them can lead next. It has registers in place of vectors.
/// </summary>
/// <param name="Index">Its position in the chain, from 0.</param>
/// <param name="Term">The term of the leader that wrote it.</param>
/// <param name="Changes">The changes, in order.</param>
/// <param name="Kept">The vectors that are new in it, which the nodes show the observer.</param>
internal sealed record LogEntry(int Index, int Term, StateChange[] Changes, EdgeVector[] Kept)
{
    public long Bytes => 16 + Changes.Sum(change => change.Bytes) + 8 * Kept.Length;
}

/// <summary>A descent's new state, some numbers, or else a vector, under its key.</summary>
/// <param name="Key">Its key in the solver state.</param>
/// <param name="Descent">Of its costs, it has only those that are new.</param>
/// <param name="Vector">Counts if there is nothing else.</param>
/// <param name="Start">The start's name, if this is also a line of the trace.</param>
internal sealed record StateChange(StateKey Key, Descent? Descent, EdgeVector Vector, string? Start)
{
    public double[]? Numbers { get; init; }

    public long Bytes =>
        16
        + $"{Key}".Length
        + sizeof(double) * (Numbers?.Length ?? 0)
        + (Start?.Length ?? 0)
        + (Descent is null ? 0 : BytesOf(Descent));

    public static StateChange Of(StateKey key, double[] numbers) =>
        new(key, Descent: null, EdgeVector.Empty, Start: null) { Numbers = numbers };

    public static StateChange Of(StateKey key, Descent descent, Descent? earlier, string? start)
    {
        int known = earlier?.Costs.Length ?? 0;
        return new StateChange(
            key,
            descent with
            {
                Costs = descent.Costs[known..],
                Validations = descent.Validations[known..],
            },
            EdgeVector.Empty,
            start
        );
    }

    /// <summary>The changes that make a whole state from nothing.</summary>
    public static IEnumerable<StateChange> AllOf(SolverState state, Func<EdgeVector, EdgeVector> replace) =>
        state
            .Descents.Select(entry => Of(entry.Key, entry.Value.With(replace), earlier: null, start: null))
            .Concat(state.Vectors.Select(entry => new StateChange(entry.Key, null, replace(entry.Value), null)))
            .Concat(state.Numbers.Select(entry => Of(entry.Key, entry.Value)));

    public void ApplyTo(SolverState state, Func<EdgeVector, EdgeVector> replace)
    {
        if (Numbers is not null)
        {
            state.Record(Key, Numbers);
            return;
        }

        if (Descent is null)
        {
            state.Record(Key, replace(Vector));
            return;
        }

        Descent? earlier = state.Descents.GetValueOrDefault(Key);
        Descent whole = Descent.With(replace) with
        {
            Costs = [.. earlier?.Costs ?? [], .. Descent.Costs],
            Validations = [.. earlier?.Validations ?? [], .. Descent.Validations],
        };
        Point point = whole.Point;
        IterationRecord? line = Start is null
            ? null
            : new(Start, whole.Iteration, point.Nmse, point.Cost, state.Traffic.Messages, state.Traffic.Bytes);
        state.Record(Key, whole, line);
    }

    private static long BytesOf(Descent descent)
    {
        const int Scalars = 11;
        Filter filter = descent.Point.Filter;
        return sizeof(double)
            * (
                Scalars
                + 3 * filter.Order
                + filter.Coefficients.Length
                + 2 * descent.Costs.Length
                + 2 * descent.Memory.Length
            );
    }
}

/// <summary>A chain of entries, by its last. It never changes, so the nodes of one process share it.</summary>
internal sealed class ReplicatedLog
{
    private readonly ReplicatedLog? _earlier;

    /// <summary>The chain that was last made from this one.</summary>
    private ReplicatedLog? _longer;

    public ReplicatedLog() { }

    private ReplicatedLog(ReplicatedLog earlier, LogEntry last)
    {
        _earlier = earlier;
        Last = last;
    }

    public LogEntry? Last { get; }

    public int Length => Last is null ? 0 : Last.Index + 1;

    public ReplicatedLog With(LogEntry entry) =>
        _longer is { Last: { } known } longer && known.Term == entry.Term && known.Index == entry.Index
            ? longer
            : _longer = new ReplicatedLog(this, entry);

    /// <summary>The first so many entries.</summary>
    public ReplicatedLog Prefix(int length)
    {
        ReplicatedLog prefix = this;
        while (prefix.Length > length)
        {
            prefix = prefix._earlier!;
        }

        return prefix;
    }

    public IEnumerable<LogEntry> FromTheFirst()
    {
        var entries = new Stack<LogEntry>();
        for (ReplicatedLog chain = this; chain.Last is { } entry; chain = chain._earlier!)
        {
            entries.Push(entry);
        }

        return entries;
    }
}
