using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'generate': a synthetic case.</summary>
internal static class GenerateSettings
{
    public static Setting<RunSettings>[] All => [.. Shape.Select(OfShape)];

    private static Setting<CaseOptions>[] Shape =>
        [
            new(
                "graph",
                "KIND",
                "sensor (default), erdos-renyi, barabasi-albert, stochastic-block, grid, ring or tree.",
                (shape, value) => shape with { Kind = value.Choice<GraphKind>() }
            ),
            new("nodes", "N", "Default 30.", (shape, value) => shape with { Nodes = value.Whole() }),
            new("samples", "T", "Default 500.", (shape, value) => shape with { Samples = value.Whole() }),
            new("order", "K", "The order of random taps. Default 5.", (shape, value) =>
                shape with
                {
                    Order = value.Whole(),
                }
            ),
            new("shift", "FAMILY", "adjacency, laplacian (default), symmetric or directed.", (shape, value) =>
                shape with
                {
                    Shift = value.Choice<ShiftFamily>(),
                }
            ),
            new("taps", "h0,h1,...", "The taps, in place of random ones.", (shape, value) =>
                shape with
                {
                    Taps = value.List(item => item.Number()),
                }
            ),
            new("snr-db", "DB", "Adds Gaussian noise to the outputs at this signal-to-noise ratio.", (shape, value) =>
                shape with
                {
                    SnrDb = value.OrNull?.Number(),
                }
            ),
            new(
                "degree",
                "N",
                "Nearest neighbours of a sensor graph, or the mean degree of a random one. Default 6.",
                (shape, value) => shape with { Degree = value.Whole() }
            ),
            new("blocks", "N", "The communities of a stochastic block graph. Default 3.", (shape, value) =>
                shape with
                {
                    Blocks = value.Whole(),
                }
            ),
            new("mixing", "P", "The share of its edges between communities. Default 0.1.", (shape, value) =>
                shape with
                {
                    Mixing = value.Number(),
                }
            ),
            new("decades", "D", "Spreads the weights log-uniformly over this many decades.", (shape, value) =>
                shape with
                {
                    Decades = value.OrNull?.Number(),
                }
            ),
            new("false-edges", "P", "The share of the support whose true weight is 0.", (shape, value) =>
                shape with
                {
                    FalseEdges = value.Number(),
                }
            ),
            new(
                "inverse",
                Setting.SwitchHint,
                "The filter gives x from y. With --taps 0,1 that is power flow.",
                (shape, value) => shape with { IsInverse = value.YesOrNo() }
            ),
            new("bias", Setting.SwitchHint, "Each output has a constant added.", (shape, value) =>
                shape with
                {
                    HasBias = value.YesOrNo(),
                }
            ),
            new("scale-nodes", Setting.SwitchHint, "Each node has its own unit.", (shape, value) =>
                shape with
                {
                    HasScales = value.YesOrNo(),
                }
            ),
            new("lags", "N", "The rows of inputs that each output depends on. Default 1.", (shape, value) =>
                shape with
                {
                    Lags = value.Whole(),
                }
            ),
            new("series", Setting.SwitchHint, "One series driven by noise, in place of x and y.", (shape, value) =>
                shape with
                {
                    IsSeries = value.YesOrNo(),
                }
            ),
            new("season", "ROWS", "A series with a cycle of this period.", (shape, value) =>
                shape with
                {
                    Season = value.OrNull?.Number(),
                }
            ),
            new(
                "change",
                "KIND",
                "Adds a stream to watch after the samples, in which this happens: none, cut, halved, drift or stuck.",
                (shape, value) => shape with { Change = value.Choice<ChangeKind>() }
            ),
            new("stream-rows", "N", "The rows of that stream. Default 4000.", (shape, value) =>
                shape with
                {
                    StreamRows = value.Whole(),
                }
            ),
        ];

    private static Setting<RunSettings> OfShape(Setting<CaseOptions> setting) =>
        setting.Inside<RunSettings>(
            run => run.Generate ?? new CaseOptions(),
            (run, shape) => run with { Generate = shape }
        );
}
