using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving;

/// <summary>
/// What the solver may keep of one fit. Checkpoints store these spellings, so none may change, whatever the trace
/// shows.
/// </summary>
internal readonly record struct Entry
{
    private Entry(FormattableString stored) => Stored = FormattableString.Invariant(stored);

    public static Entry Periods => new($"periods");

    public string Stored { get; }

    public static Entry Descent(string start, int order) => new($"{start}/{order}");

    public static Entry PaperDescent(string start) => new($"paper/{start}");

    public static Entry PaperCandidate(int order) => new($"candidate/{order}");

    public static Entry Commutation(ShiftFamily family, int samples, int? order) =>
        new($"commutation/{family}/{samples}/{order}");

    public static Entry Reach(int samples, int? order) => new($"reach/{samples}/{order}");

    public static Entry FloorReached(string start, int order, int steps) => new($"floor {start}/{order}/{steps}");

    public static Entry Window(int rows) => new($"window/{rows}");

    public static Entry FloorMissed(int order, int rounds) => new($"floor missed/{order}/{rounds}");
}

/// <summary>One fit's part of the <see cref="SolverState"/>. Whatever is found here is not computed again.</summary>
internal sealed class Journal(SolverState state, Scope scope, Func<Traffic> traffic)
{
    public Descent? Find(Entry entry) => state.Descents.GetValueOrDefault(KeyOf(entry));

    /// <summary>Stores a descent's state. With a start's name, the state is also a line of the trace.</summary>
    public Descent Commit(Entry entry, Descent descent, string? start)
    {
        (Traffic sent, Point point) = (state.Traffic = traffic(), descent.Point);
        IterationRecord? line = start is null
            ? null
            : new(scope.Label(start), descent.Iteration, point.Nmse, point.Cost, sent.Messages, sent.Bytes);
        state.Record(KeyOf(entry), descent, line);
        return descent;
    }

    public async Task<EdgeVector> RememberAsync(Entry entry, Func<Task<EdgeVector>> compute)
    {
        if (!state.Vectors.ContainsKey(KeyOf(entry)))
        {
            state.Record(KeyOf(entry), await compute());
        }

        return state.Vectors[KeyOf(entry)];
    }

    public async Task<double[]> RememberNumbersAsync(Entry entry, Func<Task<double[]>> compute)
    {
        if (!state.Numbers.ContainsKey(KeyOf(entry)))
        {
            state.Record(KeyOf(entry), await compute());
        }

        return state.Numbers[KeyOf(entry)];
    }

    private StateKey KeyOf(Entry entry) => new(entry.Stored, scope);
}
