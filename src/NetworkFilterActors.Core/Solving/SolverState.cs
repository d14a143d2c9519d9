using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The solver's durable state: every descent and every computed start, by name. The solver looks here before it works,
/// so running it again from the top, after a crash or in another process, repeats no finished iteration.
/// </summary>
internal class SolverState
{
    private static readonly StateKey WrittenOffKey = new("written off");

    /// <summary>Raised after each change, on the solver's thread, with the iteration that it added, if any.</summary>
    public event Action<IterationRecord?>? Changed;

    public Dictionary<StateKey, Descent> Descents { get; } = [];

    /// <summary>Starting weights and other vectors over the graph. An empty one records that there is none.</summary>
    public Dictionary<StateKey, EdgeVector> Vectors { get; } = [];

    /// <summary>Small results that took many passes, such as a series' periods.</summary>
    public Dictionary<StateKey, double[]> Numbers { get; } = [];

    public List<IterationRecord> Trace { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>The traffic up to the last change, that of earlier processes included.</summary>
    public Traffic Traffic { get; set; } = new();

    /// <summary>It was stored by release 0.1.0, which prepared some data otherwise.</summary>
    public bool IsOfFirstRelease { get; init; }

    /// <summary>
    /// The nodes and links that the run has done without so far. They only ever grow, so their count names them in a
    /// <see cref="Scope"/>.
    /// </summary>
    public Losses WrittenOff
    {
        get => Numbers.TryGetValue(WrittenOffKey, out double[]? pairs) ? Losses.FromPairs(pairs) : Losses.None;
        set => _ = value.IsEmpty ? null : Numbers[WrittenOffKey] = value.AsPairs();
    }

    /// <summary>The descent that was recorded last.</summary>
    public Descent? Latest { get; private set; }

    /// <summary>What the solver is busy with, for a display of progress.</summary>
    public string Phase { get; set; } = "starting the nodes";

    /// <summary>The same, for counting the bytes.</summary>
    public Stage Stage { get; private set; }

    /// <summary>Completes each row of the trace, given its weights.</summary>
    public Func<IterationRecord, EdgeVector, IterationRecord>? Measure { get; set; }

    /// <summary>For a run that has all its nodes again. It may lose as many links as before, and other ones.</summary>
    public void ForgetLosses()
    {
        Numbers.Remove(WrittenOffKey);
        Forget(Descents);
        Forget(Vectors);
        Forget(Numbers);

        static void Forget<T>(Dictionary<StateKey, T> entries) =>
            entries.Keys.Where(key => key.Scope.LostLinks > 0).ToList().ForEach(key => entries.Remove(key));
    }

    public void Enter(Stage stage, string phase) => (Stage, Phase) = (stage, phase);

    public void Note(string note)
    {
        if (!Notes.Contains(note))
        {
            Notes.Add(note);
        }
    }

    public virtual void Record(StateKey key, Descent descent, IterationRecord? iteration)
    {
        Descents[key] = descent;
        Latest = descent;
        if (iteration is { } row)
        {
            iteration = Measure?.Invoke(row, descent.Point.Weights) ?? row;
            Trace.Add(iteration.Value);
        }

        Changed?.Invoke(iteration);
    }

    public virtual void Record(StateKey key, EdgeVector vector)
    {
        Vectors[key] = vector;
        Changed?.Invoke(null);
    }

    public virtual void Record(StateKey key, double[] numbers)
    {
        Numbers[key] = numbers;
        Changed?.Invoke(null);
    }
}
