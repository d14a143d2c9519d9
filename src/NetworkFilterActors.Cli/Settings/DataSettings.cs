using NetworkFilterActors.Formats;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'data': the files, and how to read them.</summary>
internal static class DataSettings
{
    public static Setting<ProblemFiles>[] Files =>
        [
            new(
                nameof(ProblemFiles.Graph),
                "The support: an edge list, a matrix, GraphML, GML, GAL, JSON or a MATPOWER case.",
                "FILE"
            ),
            new(nameof(ProblemFiles.X), "The input signals. FILE:NAME picks a variable or sheet.", "FILE"),
            new(nameof(ProblemFiles.Y), "The output signals.", "FILE"),
            new(
                nameof(ProblemFiles.Series),
                "One series, in place of x and y: fits x(t) to x(t+1) about the training means.",
                "FILE"
            ),
            new(
                "drive",
                "FILE...",
                "An outside input of a series, with a column for each node or one for all. It can be repeated.",
                (files, value) => files with { Drives = value.Files() }
            ),
            new(
                nameof(ProblemFiles.Coordinates),
                "Node positions, for the plots. Without a graph, nearest neighbours are the support.",
                "FILE"
            ),
            new(
                "neighbours",
                "N",
                "How many nearest neighbours: of coordinates (default 6), or in a graph of distances.",
                (files, value) => files with { Neighbours = value.Whole() }
            ),
            new(
                nameof(ProblemFiles.Strongest),
                "Keep each node's N strongest edges, in a graph whose weights grow with closeness."
            ),
            new(nameof(ProblemFiles.MaxDistance), "Keep the pairs of a graph of distances up to D.", "D"),
            new(nameof(ProblemFiles.Ids), "The node names, in order, for signals or a matrix without names.", "FILE"),
            new(
                nameof(ProblemFiles.KeepDirections),
                "Fit a directed shift on only the directions that the graph file gives."
            ),
            new(nameof(ProblemFiles.DropUnmeasured), "Leave out the graph's nodes that have no signal."),
        ];

    public static Setting<ReadOptions>[] Values =>
        [
            new(nameof(ReadOptions.Missing), "More marks of a missing value, such as 0,-999,mq.", "LIST"),
            new(nameof(ReadOptions.Value), "The column of values in a long table.", "COLUMN"),
            new(
                "where",
                "COLUMN=VALUE...",
                "Keep only the rows of the signals that have this value, such as parameter=pm25.",
                (options, value) =>
                    options with
                    {
                        Where =
                        [
                            .. value.Items.Select(item =>
                                item.Split('=', 2, StringSplitOptions.TrimEntries) is [var column, var wanted]
                                    ? (column, wanted)
                                    : throw value.Bad("COLUMN=VALUE")
                            ),
                        ],
                    }
            ),
            new(
                nameof(ReadOptions.AreAbsentRowsZero),
                "A node or a time that has no row counts as 0, as in counts of cases.",
                key: "absent-is-zero"
            ),
            new(
                nameof(ReadOptions.SkipEmptyRows),
                "In signals without times, a row of empty cells is a spacer, and no gap."
            ),
            new(nameof(ReadOptions.Feature), "Which slice of an array with three axes, from 0."),
        ];

    public static Setting<ReadOptions>[] Times =>
        [
            new(
                nameof(ReadOptions.Dates),
                "How dates such as 01/02/2024 are written, if the file does not show it.",
                "day-first|month-first|year-first"
            ),
            new(nameof(ReadOptions.KeepOrder), "Take the samples in the file's order, whatever their times."),
            new(
                "round-times",
                "TIME",
                "Round the times to a step, such as 5min or 1d, and average the values that meet.",
                (options, value) => options with { RoundTimes = Step(value) }
            ),
        ];

    public static Setting<ReadOptions>[] Layouts =>
        [
            new(
                nameof(ReadOptions.Layout),
                "Where the nodes are in the signals, if the file does not show it.",
                "columns|rows|records"
            ),
            new(
                nameof(ReadOptions.GraphLayout),
                "What a graph table holds, if the file does not show it.",
                "edges|matrix|adjacency-list"
            ),
            new(
                nameof(ReadOptions.Ends),
                "The two columns of an edge list that hold the ends, by heading or by number from 1.",
                "FROM,TO"
            ),
            new(nameof(ReadOptions.Header), "Whether the signals' first row of numbers is node ids."),
            new("decimal", "point|comma", "The decimal mark, if the file does not show it.", (options, value) =>
                options with
                {
                    DecimalComma = value.Choice<DecimalMark>() == DecimalMark.Comma,
                }
            ),
        ];

    public static Setting<RunSettings>[] Others =>
        [
            new(
                nameof(RunSettings.TruthFile),
                "True weights to compare with: a weighted graph or a model.",
                "FILE",
                key: "truth"
            ),
        ];

    private static TimeSpan Step(Assignment value) =>
        value.Duration() is { Ticks: > 0 } step ? step : throw value.Bad("longer than 0");

    private enum DecimalMark
    {
        Point,
        Comma,
    }
}
