using NetworkFilterActors.Formats;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'data': the files, and how to read them.</summary>
internal static class DataSettings
{
    public static Setting<RunSettings>[] All =>
        [.. Files.Select(OfFiles), .. Reading.Select(OfOptions).Select(OfFiles), .. Others];

    private static Setting<ProblemFiles>[] Files =>
        [
            new(
                "graph",
                "FILE",
                "The support: an edge list, a matrix, GraphML, JSON, .mtx, .npy, .npz, .mat or .xlsx.",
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
                "coordinates",
                "FILE",
                "Node positions, for the plots. Without a graph, nearest neighbours are the support.",
                (files, value) => files with { Coordinates = value.File() }
            ),
            new("neighbours", "N", "How many nearest neighbours. Default 6.", (files, value) =>
                files with
                {
                    Neighbours = value.Whole(),
                }
            ),
        ];

    private static Setting<ReadOptions>[] Reading =>
        [
            new(
                "layout",
                "columns|rows|records",
                "Where the nodes are in the signals, if the file does not show it.",
                (options, value) => options with { Layout = value.OrNull?.Choice<SignalLayout>() }
            ),
            new(
                "graph-layout",
                "edges|matrix",
                "What a graph table holds, if the file does not show it.",
                (options, value) => options with { GraphLayout = value.OrNull?.Choice<GraphLayout>() }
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
