using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving;

/// <summary>The part of a model that says which side the filter is on. This one is the paper's, y = h(S) x.</summary>
internal record Equation
{
    public static Equation Forward { get; } = new();

    /// <summary>In words; null for the paper's.</summary>
    public virtual string? Name => null;

    /// <summary>
    /// One pass evaluates the cost. Such passes can be condensed, and further starts and trials cost little.
    /// </summary>
    public virtual bool TakesOnePass => true;

    /// <summary>An evaluation takes at least as long as this many of the paper's model.</summary>
    public virtual double Work => 1;

    public virtual Objective ObjectiveOn(SolverContext context, Unknowns unknowns, int order, SampleWindow window) =>
        window.Noise is null
            ? new Objective(context, unknowns, order, window)
            : new NoisyObjective(context, unknowns, order, window);

    /// <summary>A pass about the model's filter, as the nodes can answer it.</summary>
    public virtual Pass Put(Pass pass) => pass;

    /// <summary>The samples on which a filter is linear in its taps.</summary>
    public virtual Task<SampleWindow> LinearAsync(SolverContext context, SampleWindow window) =>
        Task.FromResult(window);
}
