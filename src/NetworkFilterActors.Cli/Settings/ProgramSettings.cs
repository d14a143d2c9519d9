namespace NetworkFilterActors.Cli.Settings;

/// <summary>The settings of a user's node program.</summary>
internal static class ProgramSettings
{
    public const string Key = "solver.program";

    public static Setting<RunSettings>[] All =>
        [
            new(
                "program",
                "[NAME=]COMMAND...",
                "Your own node program: a command, or FILE.dll[:TYPE]. Repeat it with names to compare several.",
                (run, value) =>
                    value.Origin == "--program"
                        ? run with
                        {
                            Program = Chosen(run, ProgramText.AllOf(value)),
                        }
                        : throw new InputException(
                            "a scenario cannot start a program. Give it on the command line, with --program."
                        )
            ),
            new("program-option", "KEY=VALUE...", "Passed to a node program. May be repeated.", (run, value) =>
                run with
                {
                    Fit = WithOptions(run.Fit, value),
                }
            ),
        ];

    /// <summary>A resumed run is given its programs again, and takes the one that has its name.</summary>
    private static ProgramText Chosen(RunSettings run, ProgramText[] given) =>
        run is { Fit.Method: FitMethod.Program, Program.Name: var name }
            ? Array.Find(given, program => program.IsCalled(name))
                ?? throw new InputException($"a run is of the program '{name}', which was not given.")
            : given[0];

    private static FitOptions WithOptions(FitOptions fit, Assignment given)
    {
        var options = new SortedDictionary<string, string>(fit.ProgramOptions.ToDictionary(), StringComparer.Ordinal);
        foreach (string[] pair in given.Items.Select(item => item.Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            options[pair[0]] = pair is [{ Length: > 0 }, var value] ? value : throw given.Bad("KEY=VALUE");
        }

        return fit with
        {
            ProgramOptions = options,
        };
    }
}
