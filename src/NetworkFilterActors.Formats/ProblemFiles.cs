using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats;

/// <summary>The files of one problem. Give a graph or coordinates, and X with Y or a series.</summary>
/// <remarks>A name such as <c>data.mat:X</c> picks a variable, array or sheet.</remarks>
public sealed record ProblemFiles
{
    private readonly int? _neighbours;

    /// <summary>The support, in any graph format.</summary>
    public string? Graph { get; init; }

    /// <summary>Node positions. Without a graph, each node's nearest neighbours are the support.</summary>
    public string? Coordinates { get; init; }

    /// <summary>How many nearest neighbours; 6 unless set. If set, it also thins a graph of distances.</summary>
    public int Neighbours
    {
        get => _neighbours ?? 6;
        init => _neighbours = value;
    }

    /// <summary>Keeps only the pairs of a graph of distances that are at most this far apart.</summary>
    public double? MaxDistance { get; init; }

    /// <summary>Keeps each node's so many strongest edges, in a graph whose weights grow with closeness.</summary>
    public int? Strongest { get; init; }

    /// <summary>The node names, in order, for signals or a matrix that have none.</summary>
    public string? Ids { get; init; }

    /// <summary>Leaves out the graph's nodes that have no signal, with their edges.</summary>
    public bool DropUnmeasured { get; init; }

    /// <summary>
    /// For a directed shift, keeps only the directions that the graph file gives: from an edge's first node to its
    /// second, and from a matrix's row to its column.
    /// </summary>
    public bool KeepDirections { get; init; }

    /// <summary>The input signals.</summary>
    public string? X { get; init; }

    /// <summary>The output signals.</summary>
    public string? Y { get; init; }

    /// <summary>One series, in place of X and Y.</summary>
    public string? Series { get; init; }

    /// <summary>The outside inputs of a series, each with a column for each node or one for all.</summary>
    public IReadOnlyList<string> Drives { get; init; } = [];

    /// <summary>Settles what the files leave ambiguous.</summary>
    public ReadOptions Options { get; init; } = new();

    internal Thinning Thinning => new(Strongest ?? _neighbours, MaxDistance) { KeepsStrongest = Strongest is not null };

    /// <summary>Reads the files and joins them by node name.</summary>
    /// <exception cref="InputException">A file cannot be read, is ambiguous, or does not match the others.</exception>
    public LoadedProblem Load()
    {
        bool hasSignals = Series is null ? X is not null && Y is not null : X is null && Y is null;
        if (!hasSignals || (Graph ?? Coordinates) is null)
        {
            throw new InputException("Give --graph (or --coordinates), and either --x with --y, or --series.");
        }

        return new ProblemReader(this).Load();
    }
}

/// <summary>A problem, and how its files were understood.</summary>
public sealed class LoadedProblem
{
    internal LoadedProblem(
        Problem problem,
        IReadOnlyList<double>? weights,
        IReadOnlyList<string> notes,
        IReadOnlyList<string> warnings
    )
    {
        Problem = problem;
        Weights = weights;
        Notes = notes;
        Warnings = warnings;
    }

    /// <summary>The problem. Its nodes have the order and spelling of the input signals.</summary>
    public Problem Problem { get; }

    /// <summary>
    /// The weights in the graph file, if it has any. They can serve as a start, or as the truth to compare with.
    /// </summary>
    public IReadOnlyList<double>? Weights { get; }

    /// <summary>What was merged, skipped or assumed.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What may not be what you meant.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// For a series with times, the periods that they suggest, as <see cref="FitOptions.LikelySeasons"/> takes
    /// them.
    /// </summary>
    public IReadOnlyList<double> LikelySeasons => Calendar?.LikelySeasons ?? [];

    /// <summary>For a series with times, when its rows are, as <see cref="FitOptions.Clock"/> takes it.</summary>
    public SeriesClock? Clock => Calendar?.Clock;

    internal SeriesCalendar? Calendar { get; init; }

    internal double[][]? Positions { get; init; }

    /// <summary>The positions are longitudes and latitudes.</summary>
    internal bool IsGeographic { get; init; }

    /// <summary>The positions as they are drawn.</summary>
    internal double[][]? PositionsOnMap =>
        IsGeographic && Positions is not null ? MapProjection.Of(Positions) : Positions;

    /// <summary>The label of each row of the outputs, if the file has labels.</summary>
    internal IReadOnlyList<string>? Times { get; init; }
}
