using NetworkFilterActors.Formats;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'data': the files, and how to read them.</summary>
internal static class DataSettings
{
    public static Setting<RunSettings>[] All =>
        [
            .. Files.Select(OfFiles),
            .. Values.Concat(Times).Concat(Layouts).Select(OfOptions).Select(OfFiles),
            .. Others,
        ];

    private static Setting<ProblemFiles>[] Files =>
        [
            new(
                "graph",
                "FILE",
                "The support: an edge list, a matrix, GraphML, GML, GAL, JSON or a MATPOWER case.",
                (files, value) => files with { Graph = value.File() }
            ),
            new("x", "FILE", "The input signals. FILE:NAME picks a variable or sheet.", (files, value) =>
                files with
                {
                    X = value.File(),
                }
            ),
            new("y", "FILE", "The output signals.", (files, value) => files with { Y = value.File() }),
            new(
                "series",
                "FILE",
                "One series, in place of x and y: fits x(t) to x(t+1) about the training means.",
                (files, value) => files with { Series = value.File() }
            ),
            new(
                "drive",
                "FILE...",
                "An outside input of a series, with a column for each node or one for all. It can be repeated.",
                (files, value) => files with { Drives = value.Files() }
            ),
            new(
                "coordinates",
                "FILE",
                "Node positions, for the plots. Without a graph, nearest neighbours are the support.",
                (files, value) => files with { Coordinates = value.File() }
            ),
            new(
                "neighbours",
                "N",
                "How many nearest neighbours: of coordinates (default 6), or in a graph of distances.",
                (files, value) => files with { Neighbours = value.Whole() }
            ),
            new(
                "strongest",
                "N",
                "Keep each node's N strongest edges, in a graph whose weights grow with closeness.",
                (files, value) => files with { Strongest = value.OrNull?.Whole() }
            ),
            new("max-distance", "D", "Keep the pairs of a graph of distances up to D.", (files, value) =>
                files with
                {
                    MaxDistance = value.OrNull?.Number(),
                }
            ),
            new("ids", "FILE", "The node names, in order, for signals or a matrix without names.", (files, value) =>
                files with
                {
                    Ids = value.File(),
                }
            ),
            new(
                "keep-directions",
                Setting.SwitchHint,
                "Fit a directed shift on only the directions that the graph file gives.",
                (files, value) => files with { KeepDirections = value.YesOrNo() }
            ),
            new(
                "drop-unmeasured",
                Setting.SwitchHint,
                "Leave out the graph's nodes that have no signal.",
                (files, value) => files with { DropUnmeasured = value.YesOrNo() }
            ),
        ];

    private static Setting<ReadOptions>[] Values =>
        [
            new("missing", "LIST", "More marks of a missing value, such as 0,-999,mq.", (options, value) =>
                options with
                {
                    Missing = value.List(),
                }
            ),
            new("value", "COLUMN", "The column of values in a long table.", (options, value) =>
                options with
                {
                    Value = value.Text(),
                }
            ),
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
                "absent-is-zero",
                Setting.SwitchHint,
                "A node or a time that has no row counts as 0, as in counts of cases.",
                (options, value) => options with { AreAbsentRowsZero = value.YesOrNo() }
            ),
            new(
                "skip-empty-rows",
                Setting.SwitchHint,
                "In signals without times, a row of empty cells is a spacer, and no gap.",
                (options, value) => options with { SkipEmptyRows = value.YesOrNo() }
            ),
            new("feature", "N", "Which slice of an array with three axes, from 0.", (options, value) =>
                options with
                {
                    Feature = value.OrNull?.Whole(),
                }
            ),
        ];

    private static Setting<ReadOptions>[] Times =>
        [
            new(
                "dates",
                "day-first|month-first|year-first",
                "How dates such as 01/02/2024 are written, if the file does not show it.",
                (options, value) => options with { Dates = value.OrNull?.Choice<DateOrder>() }
            ),
            new(
                "keep-order",
                Setting.SwitchHint,
                "Take the samples in the file's order, whatever their times.",
                (options, value) => options with { KeepOrder = value.YesOrNo() }
            ),
            new(
                "round-times",
                "TIME",
                "Round the times to a step, such as 5min or 1d, and average the values that meet.",
                (options, value) => options with { RoundTimes = Step(value) }
            ),
        ];

    private static Setting<ReadOptions>[] Layouts =>
        [
            new(
                "layout",
                "columns|rows|records",
                "Where the nodes are in the signals, if the file does not show it.",
                (options, value) => options with { Layout = value.OrNull?.Choice<SignalLayout>() }
            ),
            new(
                "graph-layout",
                "edges|matrix|adjacency-list",
                "What a graph table holds, if the file does not show it.",
                (options, value) => options with { GraphLayout = value.OrNull?.Choice<GraphLayout>() }
            ),
            new(
                "ends",
                "FROM,TO",
                "The two columns of an edge list that hold the ends, by heading or by number from 1.",
                (options, value) => options with { Ends = value.List() }
            ),
            new(
                "header",
                Setting.SwitchHint,
                "Whether the signals' first row of numbers is node ids.",
                (options, value) => options with { Header = value.OrNull?.YesOrNo() }
            ),
            new("decimal", "point|comma", "The decimal mark, if the file does not show it.", (options, value) =>
                options with
                {
                    DecimalComma = value.Choice<DecimalMark>() == DecimalMark.Comma,
                }
            ),
        ];

    private static Setting<RunSettings>[] Others =>
        [
            new("truth", "FILE", "True weights to compare with: a weighted graph or a model.", (run, value) =>
                run with
                {
                    TruthFile = value.File(),
                }
            ),
        ];

    private static TimeSpan Step(Assignment value) =>
        value.Duration() is { Ticks: > 0 } step ? step : throw value.Bad("longer than 0");

    private static Setting<RunSettings> OfFiles(Setting<ProblemFiles> setting) =>
        setting.Inside<RunSettings>(run => run.Files, (run, files) => run with { Files = files });

    private static Setting<ProblemFiles> OfOptions(Setting<ReadOptions> setting) =>
        setting.Inside<ProblemFiles>(files => files.Options, (files, options) => files with { Options = options });

    private enum DecimalMark
    {
        Point,
        Comma,
    }
}
