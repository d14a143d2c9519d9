namespace NetworkFilterActors.Solving;

/// <summary>
/// Which of a run's fits something belongs to. The default is the first fit of the paper's model, on the whole graph.
/// </summary>
/// <param name="Form">What the model has beyond the paper's, in words.</param>
/// <param name="Refit">How often the samples had been weighed anew.</param>
/// <param name="LostLinks">How many links had been written off.</param>
/// <param name="Reach">How far from those the outputs were left out.</param>
internal readonly record struct Scope(string? Form, int Refit, int LostLinks, int Reach)
{
    /// <summary>A name as the trace shows it.</summary>
    public string Label(string name) =>
        name
        + (Form is null ? "" : $" [{Form}]")
        + (Refit == 0 ? "" : $" (refit {Refit})")
        + (LostLinks == 0 ? "" : $" (links lost: {LostLinks}, reach {Reach})");
}

/// <summary>Where the <see cref="SolverState"/> keeps something.</summary>
internal readonly record struct StateKey(string Name, Scope Scope = default)
{
    public override string ToString() => Scope.Label(Name);
}
