namespace NetworkFilterActors.Cli.Settings;

/// <summary>Every setting of a run.</summary>
internal static class RunSettingsTable
{
    public static IReadOnlyList<Setting<RunSettings>> All { get; } =
    [
        .. Section("data", DataSettings.Files),
        .. Section("data", [.. DataSettings.Values, .. DataSettings.Times, .. DataSettings.Layouts]),
        .. Section("data", DataSettings.Others),
        .. Section("generate", GenerateSettings.Shape),
        .. Section("solver", SolverSettings.Fit),
        .. Section("solver", SolverSettings.Files),
        .. Section("solver", [.. ModelSettings.Parts, .. ModelSettings.Physics]),
        .. Section("solver", [.. ModelSettings.Given, .. ProgramSettings.All]),
        .. Section("watch", WatchSettings.Own),
        .. Section("watch", WatchSettings.Watching),
        .. TopLevel,
        .. Section("network", [.. NetworkSettings.Faults, .. RadioSettings.Choice]),
        .. Section("network", RadioSettings.Constants),
        .. Section("network", NetworkSettings.Links),
        .. Section("cluster", ClusterSettings.Workers),
        .. Section("cluster", ClusterSettings.Listening),
    ];

    private static Setting<RunSettings>[] TopLevel =>
        [
            new("seed", "N", "Seeds every random choice. Default 0.", (run, value) =>
                run with
                {
                    Fit = run.Fit with { Seed = value.Whole() },
                }
            ),
            new(nameof(RunSettings.Repeats), "Runs per case, on consecutive seeds. Default 1."),
            new(
                nameof(RunSettings.Jobs),
                "The runs of a sweep that go on at once. Default: the cores, as far as memory allows."
            ),
            new(
                nameof(RunSettings.PrintsWarnings),
                "No leaves a run's warnings and notes to its summary and report. Default yes.",
                key: "print-warnings"
            ),
            new(nameof(RunSettings.Engine), "actors (default), simulated, cluster or direct.", "ENGINE"),
        ];

    public static RunSettings Apply(IEnumerable<Assignment> assignments) =>
        assignments.Aggregate(new RunSettings(), All.Apply);

    private static IEnumerable<Setting<RunSettings>> Section<T>(string name, Setting<T>[] settings) =>
        settings.Select(setting => setting.Inside<RunSettings>() with { Key = $"{name}.{setting.Key}" });
}
