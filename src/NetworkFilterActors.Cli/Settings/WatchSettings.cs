namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'watch'.</summary>
internal sealed record WatchSettings
{
    public string? Model { get; init; }

    public bool Follows { get; init; }

    public long? FirstRow { get; init; }

    public WatchOptions Options { get; init; } = new();

    public static Setting<RunSettings>[] All =>
        [
            .. Own.Select(setting =>
                setting.Inside<RunSettings>(run => run.Watch, (run, watch) => run with { Watch = watch })
            ),
        ];

    private static Setting<WatchSettings>[] Own =>
        [
            new("model", "FILE", "The model.json to watch with. The data is then its stream.", (watch, value) =>
                watch with
                {
                    Model = value.File(),
                }
            ),
            new(
                "follow",
                Setting.SwitchHint,
                "Wait at the end of the files for more rows, until a signal comes.",
                (watch, value) => watch with { Follows = value.YesOrNo() }
            ),
            new(
                "calibrate",
                "ROWS",
                "The quiet rows at the start, from which the nodes learn their noise. Default 200.",
                (watch, value) => watch with { Options = watch.Options with { Calibrate = value.Whole() } }
            ),
            new(
                "false-alarm-rows",
                "N",
                "The least mean number of rows between false alarms. Default 100000.",
                (watch, value) => watch with { Options = watch.Options with { FalseAlarmRows = value.Number() } }
            ),
            new(
                "block",
                "ROWS",
                "The rows that the nodes exchange at once. Default 3 at order 1, and else 8.",
                (watch, value) => watch with { Options = watch.Options with { Block = value.OrNull?.Whole() } }
            ),
            new(
                "first-row",
                "N",
                "For a season or a trend: how many rows after the first training row the stream begins. Default: as "
                    + "its times show, or 0.",
                (watch, value) => watch with { FirstRow = value.OrNull?.Whole() }
            ),
        ];
}
