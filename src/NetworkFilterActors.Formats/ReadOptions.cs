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

    /// <summary>One row per node, followed by its neighbours.</summary>
    AdjacencyList,
}

/// <summary>Which number of a date such as 01/02/03 comes first.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year.</summary>
    DayFirst,

    /// <summary>Month, day, year.</summary>
    MonthFirst,

    /// <summary>Year, month, day.</summary>
    YearFirst,
}

/// <summary>Settles what a file leaves ambiguous. A null value means: work it out from the file.</summary>
public sealed record ReadOptions
{
    /// <summary>How the signals are laid out.</summary>
    public SignalLayout? Layout { get; init; }

    /// <summary>What a text or spreadsheet graph file holds.</summary>
    public GraphLayout? GraphLayout { get; init; }

    /// <summary>The two columns of an edge list that hold the ends, by heading or by number from 1.</summary>
    public IReadOnlyList<string>? Ends { get; init; }

    /// <summary>Whether the signals' first row is a header, even if it is all numbers.</summary>
    public bool? Header { get; init; }

    /// <summary>Whether a comma in a number is the decimal mark; if false, it groups thousands.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>More marks of a missing value in the signals, such as "0", "-999" or "mq".</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The column of a long table that holds the values, by heading or by number from 1.</summary>
    public string? Value { get; init; }

    /// <summary>Which slice of an array with three axes, counting from 0.</summary>
    public int? Feature { get; init; }

    /// <summary>How dates such as 01/02/2024 are written.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary>Takes the samples in the file's order as consecutive steps, whatever their times.</summary>
    public bool KeepOrder { get; init; }

    /// <summary>Rounds the times to multiples of this. Values that then share a time are averaged.</summary>
    public TimeSpan? RoundTimes { get; init; }

    /// <summary>Keeps only the rows of the signals in which these columns, by heading, have these values.</summary>
    public IReadOnlyList<(string Column, string Value)> Where { get; init; } = [];

    /// <summary>A node or a time that has no row counts as 0, and not as missing.</summary>
    public bool AreAbsentRowsZero { get; init; }

    /// <summary>In signals without times, a row with every value empty is a spacer, and no gap.</summary>
    public bool SkipEmptyRows { get; init; }

    /// <summary>The file is a list, whose lines may have spaces in them.</summary>
    internal bool AreLinesWhole { get; init; }

    /// <summary>A table of signals with more cells than this stays in a temporary file.</summary>
    internal long MostHeldCells { get; init; } = long.MaxValue;
}
