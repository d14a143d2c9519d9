namespace NetworkFilterActors.Formats.Layouts;

/// <summary>What an edge list's rows and columns are. A column that it lacks is -1.</summary>
/// <param name="Skipped">The rows above the first edge.</param>
/// <param name="Headings">The header; empty without one.</param>
/// <param name="From">One end.</param>
/// <param name="To">The other.</param>
internal sealed record EdgeColumns(int Skipped, string[] Headings, int From, int To)
{
    public int Weight { get; init; } = -1;

    /// <summary>Gephi's column that says whether an edge is directed.</summary>
    public int Type { get; init; } = -1;

    public string Name(int column) =>
        Headings.ElementAtOrDefault(column) is { Length: > 0 } heading ? heading : $"column {column + 1}";
}
