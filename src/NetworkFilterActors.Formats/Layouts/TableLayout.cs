using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>What a table of signals was found to be. Reading it takes no further judgement.</summary>
internal abstract record TableLayout
{
    /// <summary>Where the nodes' names, the times and the values are, in words.</summary>
    public required LayoutSummary Summary { get; init; }

    /// <summary>The labels of the rows that are read.</summary>
    public SampleTimes? Times { get; init; }
}

/// <summary>One column per node. For nodes in the file's rows, the grid is a transposed view.</summary>
/// <param name="Grid">The table.</param>
/// <param name="Names">The nodes' names, if the table has them.</param>
/// <param name="Nodes">The columns that are nodes.</param>
/// <param name="Samples">The rows that are samples.</param>
internal sealed record WideLayout(Grid Grid, string[]? Names, int[] Nodes, int[] Samples) : TableLayout;

/// <summary>One row per value.</summary>
/// <param name="Grid">The table.</param>
/// <param name="Node">The column of names.</param>
/// <param name="Value">The column of values.</param>
/// <param name="Records">The rows that are values.</param>
internal sealed record LongLayout(Grid Grid, int Node, int Value, int[] Records) : TableLayout
{
    /// <summary>
    /// Where a row has several times across: their columns, from <see cref="Value"/> on. The times are then those of
    /// each value.
    /// </summary>
    public int[]? Folded { get; init; }
}

/// <summary>A layout for people. Each part names lines or columns, and is null if the table has no such part.</summary>
internal sealed record LayoutSummary(SignalLayout Layout, string? Names, string? Times, string? Values)
{
    /// <summary>What is neither a sample nor a node, with the reason.</summary>
    public List<string> LeftOut { get; init; } = [];

    public List<string> Notes { get; init; } = [];

    public List<string> Warnings { get; init; } = [];

    /// <summary>Records some rows or columns as left out, if there are any.</summary>
    public void LeaveOut(string noun, int count, string names, string reason)
    {
        if (count > 0)
        {
            LeftOut.Add($"{Plural.Of(count, noun)} {reason}: {names}");
        }
    }
}
