using System.IO.Hashing;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>run.json: what was asked for, whole, so that it can be resumed from anywhere.</summary>
/// <param name="Source">The scenario as the user named it, or "fit".</param>
/// <param name="Scenario">The scenario's text; empty for a fit.</param>
/// <param name="Folder">The folder that the command ran in.</param>
/// <param name="Flags">The settings given as flags.</param>
internal sealed record RunRecord(string Source, string Scenario, string Folder, Assignment[] Flags)
{
    /// <summary>Format 1 differs only in that its nodes count alike unless it says otherwise.</summary>
    public const int CurrentFormat = 2;

    public int Format { get; init; } = CurrentFormat;

    /// <summary>Each input file's checksum, by its name as given.</summary>
    public Dictionary<string, string> Inputs { get; init; } = [];

    public static string Checksum(string path) => InputFile.Read(path, _ =>
        {
            using FileStream stream = InputFile.OpenShared(path);
            var hash = new XxHash128();
            hash.Append(stream);
            return Convert.ToHexStringLower(hash.GetCurrentHash());
        });

    /// <summary>A stored record as it is seen from a shell, since its own folder may be relative.</summary>
    public RunRecord In(Shell shell) => this with { Folder = Path.Combine(shell.Folder, Folder) };

    /// <summary>
    /// The scenario and its runs. Paths stay as the user wrote them unless the current folder is another.
    /// </summary>
    public (Scenario Scenario, List<PlannedRun> Runs) Plan()
    {
        string start = Folder == Environment.CurrentDirectory ? "" : Folder;
        Scenario scenario =
            Scenario.Length == 0
                ? new Scenario(new Layer(Source, [], []))
                : new ScenarioReader(Source, Path.Combine(start, Path.GetDirectoryName(Source) ?? "")).Read(Scenario);
        Assignment[] implied = Format == 1 ? [new("solver.node-noise", ["equal"], Source)] : [];
        List<PlannedRun> runs = scenario.Plan([.. implied, .. Flags.Select(flag => flag with { Folder = start })]);
        runs.ForEach(ExpectedValues.RequirePossible);

        // A built-in scenario is an example to vary, and its expectations are for the run as it is written.
        bool isVaried =
            Flags.Any(flag => flag.Key is not ("network.events" or "print-warnings" or "jobs"))
            && ScenarioSource.IsBuiltIn(Scenario);
        const string Reason = "flags have changed the built-in scenario";
        PlannedRun Unchecked(PlannedRun run) =>
            run with
            {
                Expectations = [.. run.Expectations.Select(expected => expected with { SkippedBecause = Reason })],
            };
        return (scenario, isVaried ? runs.ConvertAll(Unchecked) : runs);
    }

    /// <summary>Whether both ask for the same runs on the same data. Where they run may differ.</summary>
    public bool IsSameJob(RunRecord other)
    {
        static IEnumerable<string> Settings(RunRecord record) =>
            record
                .Flags.Where(flag =>
                    flag.Key is not ("engine" or "jobs") && !flag.Key.StartsWith("cluster.", StringComparison.Ordinal)
                )
                .Select(flag => $"{flag}");
        return Scenario.ReplaceLineEndings() == other.Scenario.ReplaceLineEndings()
            && Settings(this).SequenceEqual(Settings(other))
            && Inputs.ToHashSet().SetEquals(other.Inputs);
    }

    /// <summary>A folder can come from anywhere, so what it says is never reason enough to start a program.</summary>
    public void RequireProgramAgain(Assignment[] given)
    {
        static bool IsProgram(Assignment flag) =>
            flag.Key.Equals(ProgramSettings.Key, StringComparison.OrdinalIgnoreCase);
        if (Flags.LastOrDefault(IsProgram) is { } stored && !given.Any(IsProgram))
        {
            throw new InputException(
                $"This run was of the program \"{stored.Items[0]}\", and a program is started only from the "
                    + "command line. Give --program again."
            );
        }
    }

    public void RequireUnchangedInputs()
    {
        foreach (
            (string path, string checksum) in Inputs.Select(input => (Path.Combine(Folder, input.Key), input.Value))
        )
        {
            if (Checksum(path) != checksum)
            {
                throw new InputException(
                    $"{path} has changed since the run began, so the checkpoint no longer belongs to it. "
                        + "Restore the file, or start a new run."
                );
            }
        }
    }
}
