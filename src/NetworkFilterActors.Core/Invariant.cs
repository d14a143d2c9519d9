namespace NetworkFilterActors;

/// <summary>A run after one of its iterations.</summary>
/// <param name="Iteration">Its row of the trace. For a node program, that has the nodes' disagreement.</param>
/// <param name="Weights">
/// The weights of that start, in the order of <see cref="FilterModel.Edges"/>. For a node program, the mean of each
/// edge's two ends.
/// </param>
public sealed record RunStep(IterationRecord Iteration, IReadOnlyList<double> Weights);

/// <summary>
/// Something that must be true after every iteration. Give it in <see cref="FitOptions.Invariants"/>.
/// </summary>
/// <param name="Name">What it says, in words.</param>
/// <param name="Holds">The check. It is called on the engine's thread, one step at a time.</param>
public sealed record Invariant(string Name, Func<RunStep, bool> Holds);

/// <summary>An <see cref="NetworkFilterActors.Invariant"/> was broken, and the run was ended there.</summary>
/// <param name="invariant">The one that was broken.</param>
/// <param name="step">The step that broke it.</param>
public sealed class InvariantException(Invariant invariant, RunStep step)
    : Exception(
        string.Create(
            CultureInfo.InvariantCulture,
            $"The invariant '{invariant.Name}' was broken in round {step.Iteration.Round}, at "
                + $"{step.Iteration.Seconds:0.######} s."
        )
    )
{
    /// <summary>The one that was broken.</summary>
    public Invariant Invariant => invariant;

    /// <summary>The step that broke it.</summary>
    public RunStep Step => step;
}
