using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary></summary>
/// <summary>What a model has beyond the paper's. The default has nothing.</summary>
internal sealed record ModelForm
{
    /// <summary>What the nodes do to their signals. Which rows they learn from is left to each window.</summary>
    public SignalView View { get; init; }

    public Inversion? Inversion { get; init; }

    /// <summary>The family, where the search for the form has settled it.</summary>
    public ShiftFamily? Family { get; init; }

    public bool IsInverse => Inversion is not null;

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
            (IsInverse, Inversion is { IsSingular: true } ? "singular inverse" : "inverse"),
            (View.IsCentred, "bias"),
            (View.IsScaled, "scaled"),
            (Lags > 1, $"{Lags} lags"),
            .. View.Seasons.Select(season =>
                (true, FormattableString.Invariant($"season {season.Period:G6} x{season.Harmonics}"))
            ),
        ];
        return parts.Where(part => part.IsPresent).Select(part => part.Words);
    }
}

/// <summary>How x = h(S) y is solved for y.</summary>
/// <param name="IsSingular">S is a Laplacian and h0 is 0, so each sample's y is known only up to a constant.</param>
/// <param name="KnowsOutputs">No output is missing, so the measured ones can supply that constant.</param>
internal sealed record Inversion(bool IsSingular, bool KnowsOutputs);
