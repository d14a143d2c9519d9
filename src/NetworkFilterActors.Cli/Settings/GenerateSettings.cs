using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'generate': a synthetic case.</summary>
internal static class GenerateSettings
{
    public static Setting<CaseOptions>[] Shape =>
        [
            new(
                nameof(CaseOptions.Kind),
                "sensor (default), erdos-renyi, barabasi-albert, stochastic-block, grid, ring or tree.",
                "KIND",
                key: "graph"
            ),
            new(nameof(CaseOptions.Nodes), "Default 30."),
            new(nameof(CaseOptions.Samples), "Default 500, and 5000 with dynamics.", "T"),
            new(nameof(CaseOptions.Order), "The order of random taps. Default 5.", "K"),
            new(nameof(CaseOptions.Shift), "adjacency, laplacian (default), symmetric or directed.", "FAMILY"),
            new("taps", "h0,h1,...", "The taps, in place of random ones.", (shape, value) =>
                shape with
                {
                    Taps = value.List(item => item.Number()),
                }
            ),
            new(nameof(CaseOptions.SnrDb), "Adds Gaussian noise to the outputs at this signal-to-noise ratio.", "DB"),
            new(
                nameof(CaseOptions.Degree),
                "Nearest neighbours of a sensor graph, or the mean degree of a random one. Default 6."
            ),
            new(nameof(CaseOptions.Blocks), "The communities of a stochastic block graph. Default 3."),
            new(nameof(CaseOptions.Mixing), "The share of its edges between communities. Default 0.1.", "P"),
            new(nameof(CaseOptions.Decades), "Spreads the weights log-uniformly over this many decades.", "D"),
            new(nameof(CaseOptions.FalseEdges), "The share of the support whose true weight is 0.", "P"),
            new(
                nameof(CaseOptions.IsInverse),
                "The filter gives x from y. With --taps 0,1 that is power flow.",
                key: "inverse"
            ),
            new(nameof(CaseOptions.HasBias), "Each output has a constant added.", key: "bias"),
            new(nameof(CaseOptions.HasScales), "Each node has its own unit.", key: "scale-nodes"),
            new(nameof(CaseOptions.Lags), "The rows of inputs that each output depends on. Default 1."),
            new(nameof(CaseOptions.IsSeries), "One series driven by noise, in place of x and y.", key: "series"),
            new(
                nameof(CaseOptions.Dynamics),
                "A physical network whose boundary is n0. Adds push.csv and capacities.csv.",
                "first-order|second-order"
            ),
            new(nameof(CaseOptions.Season), "A series with a cycle of this period.", "ROWS"),
            new(
                "change",
                "KIND",
                "Adds a stream to watch after the samples, in which this happens: none, cut, halved, drift or stuck.",
                (shape, value) => shape with { Change = value.Choice<ChangeKind>() }
            ),
            new(nameof(CaseOptions.StreamRows), "The rows of that stream. Default 4000."),
        ];
}
