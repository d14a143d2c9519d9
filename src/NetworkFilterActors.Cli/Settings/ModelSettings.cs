using System.Globalization;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The keys of the section 'solver' that widen the model.</summary>
internal static class ModelSettings
{
    public static Setting<RunSettings>[] All => [.. Parts.Select(SolverSettings.OfFit), Known, .. Noise];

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
            new(
                "trend",
                Setting.SwitchHint,
                "Give each node of a series a trend, which levels off in forecasts.",
                (fit, value) => fit with { Trend = value.OrNull?.YesOrNo() }
            ),
            new("horizon", "H", "Forecast a series this many steps beyond its last row.", (fit, value) =>
                fit with
                {
                    Horizon = value.OrNull?.Whole(),
                }
            ),
        ];

    private static Setting<RunSettings>[] Noise =>
        [
            SolverSettings.OfFit(
                new(
                    "noise",
                    "auto|outputs|both",
                    "Which signals are noisy. Default auto: both, where the residuals show it.",
                    (fit, value) => fit with { Noise = value.OrNull?.Choice<NoisySignals>() }
                )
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

    private static Setting<RunSettings> Known =>
        new(
            "known",
            "FILE",
            "Weights of some edges. They fix the scale, so that all weights are in their units.",
            (run, value) => run with { KnownFile = value.File() }
        );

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
