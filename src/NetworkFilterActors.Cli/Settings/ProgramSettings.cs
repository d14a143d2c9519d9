namespace NetworkFilterActors.Cli.Settings;

/// <summary>The settings of a user's node program.</summary>
internal static class ProgramSettings
{
    public const string Key = "solver.program";

    public static Setting<RunSettings>[] All =>
        [
            new(
                "program",
                "COMMAND",
                "Your own node program: a command that speaks the line protocol, or FILE.dll[:TYPE].",
                (run, value) =>
                    value.Origin == "--program"
                        ? run with
                        {
                            Program = new ProgramText(value.Text(), value.Folder),
                        }
                        : throw new InputException(
                            "a scenario cannot start a program. Give it on the command line, with --program."
                        )
            ),
            SolverSettings.OfFit(
                new("program-option", "KEY=VALUE...", "Passed to a node program. May be repeated.", (fit, value) =>
                    fit with
                    {
                        ProgramOptions = WithOptions(fit.ProgramOptions, value),
                    }
                )
            ),
        ];

    private static SortedDictionary<string, string> WithOptions(
        IReadOnlyDictionary<string, string> earlier,
        Assignment given
    )
    {
        var options = new SortedDictionary<string, string>(earlier.ToDictionary(), StringComparer.Ordinal);
        foreach (string[] pair in given.Items.Select(item => item.Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            options[pair[0]] = pair is [{ Length: > 0 }, var value] ? value : throw given.Bad("KEY=VALUE");
        }

        return options;
    }
}
