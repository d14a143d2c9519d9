namespace NetworkFilterActors.Formats;

/// <summary>How a table of signals is laid out.</summary>
public enum SignalLayout
{
    /// <summary>One column per node.</summary>
    Columns,

    /// <summary>One row per node.</summary>
    Rows,

    /// <summary>One row per value: time, node, value.</summary>
    Records,
}

/// <summary>What a table in a graph file holds.</summary>
public enum GraphLayout
{
    /// <summary>One row per edge.</summary>
    Edges,

    /// <summary>A dense matrix.</summary>
    Matrix,
}

/// <summary>Settles what a file leaves ambiguous. A null value means: work it out from the file.</summary>
public sealed record ReadOptions
{
    /// <summary>How the signals are laid out.</summary>
    public SignalLayout? Layout { get; init; }

    /// <summary>What a text or spreadsheet graph file holds.</summary>
    public GraphLayout? GraphLayout { get; init; }

    /// <summary>Whether the signals' first row is a header, even if it is all numbers.</summary>
    public bool? Header { get; init; }

    /// <summary>Whether a comma in a number is the decimal mark; if false, it groups thousands.</summary>
    public bool? DecimalComma { get; init; }
}
