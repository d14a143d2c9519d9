namespace NetworkFilterActors.Passes.Vectors;

/// <summary>
/// What an elected leader tells the nodes beside a pass: vectors to compute, and those that the pass reads and leaves.
/// It names registers, so its size does not depend on the graph.
/// </summary>
internal sealed record RegisterOrders(Definition[] Definitions)
{
    /// <summary>The register and family that give the node's row of S; register 0 if the pass has none.</summary>
    public (int Register, ShiftFamily Family) Shift { get; init; }

    /// <summary>The register that gives its row of D, or 0.</summary>
    public int Direction { get; init; }

    /// <summary>The register that takes the pass's numbers by edge, or 0.</summary>
    public int Result { get; init; }

    /// <summary>The serial under which the nodes show the pass's rows to the observer, or 0.</summary>
    public int Showing { get; init; }

    public long Bytes => 16 + Definitions.Sum(definition => definition.Bytes);
}

/// <summary>Where a vector comes from.</summary>
internal enum Origin : byte
{
    Formula,
    Unit,
    UnitLaplacian,

    /// <summary>
    /// A row that takes the mean of the node's neighbours. An edge's ends differ, so it can only serve as a shift.
    /// </summary>
    NeighbourMean,

    /// <summary>Drawn from the scalars, a seed and an index, and from each edge's two ends.</summary>
    Random,
}

/// <summary>Fills a register.</summary>
internal sealed record Definition(
    int Register,
    bool IsSigned,
    Origin Origin,
    Formula Formula,
    double[] Scalars,
    int[] Inputs
)
{
    public long Bytes => 16 + sizeof(double) * Scalars.Length + sizeof(int) * Inputs.Length;
}

internal enum TotalKind : byte
{
    /// <summary>Over the unknowns, of Left times Right, and times Weight unless that is register 0.</summary>
    Product,

    /// <summary>Over the edges, of |Left|.</summary>
    Magnitude,

    /// <summary>Over the edges, of Left.</summary>
    Edges,

    /// <summary>Over the nodes, of Left's free diagonal.</summary>
    Diagonal,

    /// <summary>The trace of the S that Left gives.</summary>
    Trace,

    /// <summary>The trace of its square.</summary>
    SquareTrace,
}

/// <summary>A sum over the whole graph.</summary>
internal readonly record struct Total(TotalKind Kind, ShiftFamily Family, int Left, int Right = 0, int Weight = 0)
{
    public int[] Registers => [Left, Right, Weight];
}
