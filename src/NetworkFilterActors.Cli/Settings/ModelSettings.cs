namespace NetworkFilterActors.Cli.Settings;

/// <summary>The keys of the section 'solver' that widen the model.</summary>
internal static class ModelSettings
{
    /// <summary>The origin of the settings that the command 'forecast' gives itself.</summary>
    public static Setting<RunSettings>[] All => [.. Parts.Select(SolverSettings.OfFit), Known];

    private static Setting<FitOptions>[] Parts =>
        [
            new(
                "widen",
                Setting.SwitchHint,
                "Choose among directed, inverse, biased, scaled, lagged and seasonal models too.",
                (fit, value) => fit with { Widen = value.YesOrNo() }
            ),
            new("inverse", Setting.SwitchHint, "Fit x = h(S) y, as in power flow or steady heat.", (fit, value) =>
                fit with
                {
                    Inverse = value.OrNull?.YesOrNo(),
                }
            ),
            new("bias", Setting.SwitchHint, "Add a constant to each node's output.", (fit, value) =>
                fit with
                {
                    Bias = value.OrNull?.YesOrNo(),
                }
            ),
            new(
                "scale-nodes",
                Setting.SwitchHint,
                "Divide each node's signals by its spread, for nodes in different units.",
                (fit, value) => fit with { ScaleNodes = value.OrNull?.YesOrNo() }
            ),
            new("lags", "N|auto", "How many rows of inputs each output depends on. Default 1.", (fit, value) =>
                fit with
                {
                    ChoosesLags = value.IsAuto,
                    Lags = value.IsAuto ? null : value.OrNull?.Whole() ?? 1,
                }
            ),
            new(
                "season",
                "ROWS|auto|none",
                "The period of a series' cycle. Auto finds it from the times or the data.",
                (fit, value) =>
                    fit with
                    {
                        FindsSeason = value.IsAuto,
                        Season = value.IsAuto ? null : value.OrNull?.Number() ?? 0,
                    }
            ),
            new("horizon", "H", "Forecast a series this many steps beyond its last row.", (fit, value) =>
                fit with
                {
                    Horizon = value.OrNull?.Whole(),
                }
            ),
        ];

    private static Setting<RunSettings> Known =>
        new(
            "known",
            "FILE",
            "Weights of some edges. They fix the scale, so that all weights are in their units.",
            (run, value) => run with { KnownFile = value.File() }
        );
}
