namespace NetworkFilterActors.Cli.Settings;

/// <summary>Every setting of a run.</summary>
internal static class RunSettingsTable
{
    public static IReadOnlyList<Setting<RunSettings>> All { get; } =
    [
        .. Section("data", DataSettings.All),
        .. Section("generate", GenerateSettings.All),
        .. Section("solver", SolverSettings.All),
        .. Section("solver", ModelSettings.All),
        .. Section("solver", ProgramSettings.All),
        .. Section("watch", WatchSettings.All),
        .. TopLevel,
        .. Section("network", NetworkSettings.All),
        .. Section("cluster", ClusterSettings.All),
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

    private static IEnumerable<Setting<RunSettings>> Section(string name, Setting<RunSettings>[] settings) =>
        settings.Select(setting => setting with { Key = $"{name}.{setting.Key}" });
}
