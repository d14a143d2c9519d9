namespace NetworkFilterActors.Solvers;

/// <summary>
/// The solver's durable state: every descent and every computed start, by name. The solver looks here before it works,
/// so running it again from the top, after a crash or in another process, repeats no finished iteration.
/// </summary>
internal sealed class SolverState
{
    /// <summary>Raised after each change, on the solver's thread, with the iteration that it added, if any.</summary>
    public event Action<IterationRecord?>? Changed;

    public Dictionary<string, Descent> Descents { get; } = [];

    /// <summary>Computed starting weights and other small results. An empty array records that there is none.</summary>
    public Dictionary<string, double[]> Vectors { get; } = [];

    public List<IterationRecord> Trace { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>The traffic up to the last change, that of earlier processes included.</summary>
    public Traffic Traffic { get; set; } = new();

    /// <summary>It was stored by release 0.1.0, which prepared some data otherwise.</summary>
    public bool IsOfFirstRelease { get; init; }

    public void Note(string note)
    {
        if (!Notes.Contains(note))
        {
            Notes.Add(note);
        }
    }

    public void Record(string key, Descent descent, IterationRecord? iteration)
    {
        Descents[key] = descent;
        if (iteration is { } row)
        {
            Trace.Add(row);
        }

        Changed?.Invoke(iteration);
    }

    public async Task<double[]> RememberAsync(string key, Func<Task<double[]>> compute)
    {
        if (!Vectors.TryGetValue(key, out double[]? vector))
        {
            Vectors[key] = vector = await compute();
            Changed?.Invoke(null);
        }

        return vector;
    }
}
