using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Solving;

/// <summary>What a model has beyond the paper's. The default has nothing.</summary>
internal sealed record ModelForm
{
    public ModelParts Parts { get; init; }

    public Equation Equation { get; init; } = Equation.Forward;

    /// <summary>The family, where the search for the form has settled it.</summary>
    public ShiftFamily? Family { get; init; }

    public bool CanCondense => Parts.CanCondense && Equation.TakesOnePass;

    public int Complexity => Labels.Count();

    public int Lags => Parts.History + 1;

    /// <summary>As the trace and the list of trials show it; null for the paper's model.</summary>
    public string? Label => Labels.Any() ? string.Join(", ", Labels) : null;

    private IEnumerable<string> Labels =>
        Parts
            .All.Select(part => part.Label)
            .Prepend(Equation.Name)
            .Prepend(Family == ShiftFamily.Directed ? "directed" : null)
            .OfType<string>();
}
