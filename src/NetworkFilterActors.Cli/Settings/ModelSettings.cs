namespace NetworkFilterActors.Cli.Settings;

/// <summary>The keys of the section 'solver' that widen the model.</summary>
internal static class ModelSettings
{
    public static Setting<FitOptions>[] Parts =>
        [
            new(
                nameof(FitOptions.Widen),
                "Choose among directed, inverse, biased, scaled, lagged and seasonal models too."
            ),
            new(nameof(FitOptions.Inverse), "Fit x = h(S) y, as in power flow or steady heat."),
            new(nameof(FitOptions.Bias), "Add a constant to each node's output."),
            new(
                nameof(FitOptions.ScaleNodes),
                "Divide each node's signals by its spread, for nodes in different units."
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
            new(nameof(FitOptions.Trend), "Give each node of a series a trend, which levels off in forecasts."),
            new(
                nameof(FitOptions.Boundary),
                "Nodes that are moved from outside, and have no equation of their own.",
                "NODES"
            ),
            new(nameof(FitOptions.Horizon), "Forecast a series this many steps beyond its last row.", "H"),
            new(
                nameof(FitOptions.Noise),
                "Which signals are noisy. Default auto: both, where the residuals show it.",
                "auto|outputs|both"
            ),
            new(
                nameof(FitOptions.NodeNoise),
                "Default auto: quiet nodes count for more, where that shows.",
                "auto|equal"
            ),
        ];

    public static Setting<FitOptions>[] Physics =>
        [
            new(
                nameof(FitOptions.Dynamics),
                "Fit a series as heat flow, or as masses on springs, in continuous time.",
                "first-order|second-order"
            ),
            new(nameof(FitOptions.Leak), "First order: each node also loses to surroundings that are constant."),
            new(nameof(FitOptions.Step), "With --dynamics: the time between rows, where the series has no times."),
            new(
                nameof(FitOptions.Window),
                "With --dynamics: the rows over which the nodes smooth. Default auto.",
                "ROWS"
            ),
        ];

    public static Setting<RunSettings>[] Given =>
        [
            new(
                nameof(RunSettings.CapacitiesFile),
                "With --dynamics: heat capacities or masses by node. They put the weights in their units.",
                "FILE",
                key: "capacities"
            ),
            new(
                nameof(RunSettings.KnownFile),
                "Weights of some edges. They fix the scale, so that all weights are in their units.",
                "FILE",
                key: "known"
            ),
            new(
                "noise-x",
                "V",
                "The known deviation of the noise in X: a number, a share such as 1%, or a file by node.",
                (run, value) =>
                    run with
                    {
                        Fit = run.Fit with { NoiseX = DeviationOf(value) },
                        NoiseXFile = FileOf(value),
                    }
            ),
            new("noise-y", "V", "The same for Y.", (run, value) =>
                run with
                {
                    Fit = run.Fit with { NoiseY = DeviationOf(value) },
                    NoiseYFile = FileOf(value),
                }
            ),
        ];

    /// <summary>Null for 'auto' and for a file.</summary>
    private static Deviation? DeviationOf(Assignment value) =>
        value.OrNull?.Text() switch
        {
            [.. var percent, '%'] => Deviation.ShareOfSize((value with { Items = [percent] }).Number() / 100),
            { } text when double.TryParse(text, CultureInfo.InvariantCulture, out _) => Deviation.Of(value.Number()),
            _ => null,
        };

    private static string? FileOf(Assignment value) => DeviationOf(value) is null ? value.OrNull?.File() : null;
}
