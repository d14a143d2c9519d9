namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'watch'.</summary>
internal sealed record WatchSettings
{
    public string? Model { get; init; }

    public bool Follows { get; init; }

    public long? FirstRow { get; init; }

    public WatchOptions Options { get; init; } = new();

    public static Setting<WatchSettings>[] Own =>
        [
            new(nameof(WatchSettings.Model), "The model.json to watch with. The data is then its stream.", "FILE"),
            new(
                nameof(WatchSettings.Follows),
                "Wait at the end of the files for more rows, until a signal comes.",
                key: "follow"
            ),
            new(
                "first-row",
                "N",
                "For a season or a trend: how many rows after the first training row the stream begins. Default: as "
                    + "its times show, or 0.",
                (watch, value) => watch with { FirstRow = value.OrNull?.Whole() }
            ),
        ];

    public static Setting<WatchOptions>[] Watching =>
        [
            new(
                nameof(WatchOptions.Calibrate),
                "The quiet rows at the start, from which the nodes learn their noise. Default 200.",
                "ROWS"
            ),
            new(
                nameof(WatchOptions.FalseAlarmRows),
                "The least mean number of rows between false alarms. Default 100000.",
                "N"
            ),
            new(
                nameof(WatchOptions.Block),
                "The rows that the nodes exchange at once. Default 3 at order 1, and else 8.",
                "ROWS"
            ),
        ];
}
