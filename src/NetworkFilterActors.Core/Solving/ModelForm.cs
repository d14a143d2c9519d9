using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>What a model has beyond the paper's. The default has nothing.</summary>
internal sealed record ModelForm
{
    /// <summary>What the nodes do to their signals. Which rows they learn from is left to each window.</summary>
    public SignalView View { get; init; }

    public Equation Equation { get; init; } = Equation.Forward;

    /// <summary>The family, where the search for the form has settled it.</summary>
    public ShiftFamily? Family { get; init; }

    public bool CanCondense => View.CanCondense && Equation.TakesOnePass;

    public int Complexity => Parts().Count();

    public int Lags => View.History + 1;

    /// <summary>
    /// The parts in words, as the trace and the list of trials show them; empty for the paper's model.
    /// </summary>
    public string Name => string.Join(", ", Parts());

    /// <summary>Null for the paper's model.</summary>
    public string? Label => Name is "" ? null : Name;

    public ModelForm With(Func<SignalView, SignalView> change) => this with { View = change(View) };

    private IEnumerable<string> Parts()
    {
        (bool IsPresent, string Words)[] parts =
        [
            (Family == ShiftFamily.Directed, "directed"),
            (Equation.Name is not null, $"{Equation.Name}"),
            (View.IsCentred, "bias"),
            (View.IsScaled, "scaled"),
            (Lags > 1, $"{Lags} lags"),
            (View.HasTrend, "trend"),
            .. View.Seasons.Select(season =>
                (true, FormattableString.Invariant($"season {season.Period:G6} x{season.Harmonics}"))
            ),
        ];
        return parts.Where(part => part.IsPresent).Select(part => part.Words);
    }
}
