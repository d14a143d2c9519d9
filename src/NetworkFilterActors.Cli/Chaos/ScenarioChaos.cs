using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Output;

namespace NetworkFilterActors.Cli.Chaos;

/// <summary>
/// Draws plans of faults for a user's scenario, until one breaks its expectations. The scenario's own faults and seed
/// stay as they are.
/// </summary>
internal sealed class ScenarioChaos(RunRecord record, string? folder, Shell shell)
{
    private const string FailureFile = "failure.yaml";

    public int Run(int first, int last)
    {
        (Scenario scenario, List<PlannedRun> runs) = record.Plan();
        Lazy<ChaosSubject>[] subjects =
        [
            .. runs.Select(run => new Lazy<ChaosSubject>(() =>
                Scenario.Within(run.Place, () => new ChaosSubject(run, shell.Cancellation))
            )),
        ];
        try
        {
            TellWhatIsLeftOut(runs, first, last);
            return Search(
                seed => subjects[RunOf(seed, runs.Count)].Value,
                first,
                last,
                scenario.Base.Name,
                runs.Count > 1
            );
        }
        finally
        {
            subjects.Where(subject => subject.IsValueCreated).ToList().ForEach(subject => subject.Value.Dispose());
        }
    }

    /// <summary>The runs take turns from seed 1 on, so a seed has the same one in every range.</summary>
    private static int RunOf(int seed, int runs) => (int)((seed + (long)runs - 1) % runs);

    private void TellWhatIsLeftOut(List<PlannedRun> runs, int first, int last)
    {
        IEnumerable<int> reached = Enumerable
            .Range(first, Math.Min(runs.Count, last - first + 1))
            .Select(seed => RunOf(seed, runs.Count));
        if (
            Enumerable.Range(0, runs.Count).Except(reached).Select(index => $"'{runs[index].Title}'").ToArray()
            is [_, ..] others
        )
        {
            shell.Screen.Print(
                $"SKIPPED {Plural.FirstFew(others)}: no seed of this range runs it. "
                    + $"It takes {runs.Count} seeds to run all."
            );
        }

        if (
            runs.SelectMany(run => run.Expectations)
                .Where(expected => !ChaosSubject.Checks(expected))
                .Select(expected => expected.Key)
                .Distinct()
                .ToArray()
            is [_, ..] keys
        )
        {
            shell.Screen.Print(
                $"SKIPPED {string.Join(", ", keys)}: chaos adds faults of its own, "
                    + "or flags have changed a built-in scenario."
            );
        }
    }

    private int Search(Func<int, ChaosSubject> subjectOf, int first, int last, string name, bool hasCases)
    {
        bool Passes(int seed, Shell _) => subjectOf(seed).Failures(subjectOf(seed).Draw(seed)) is [];
        int passed = SideBySide.Run(first, last, shell, Passes).TakeWhile(passes => passes).Count();
        if (first + passed <= last)
        {
            return Explain(subjectOf(first + passed), first + passed, passed, name, hasCases);
        }

        shell.Screen.Print([$"{last - first + 1} passed, 0 failed"]);
        return ExitCode.Success;
    }

    private int Explain(ChaosSubject subject, int seed, int passed, string name, bool hasCases)
    {
        Fault[] drawn = subject.Draw(seed);
        if (subject.Failures(drawn) is not [var failure, ..])
        {
            shell.Screen.Print([
                $"Seed {seed} failed once and then passed, so the program does not follow from its events "
                    + "and its seed alone.",
            ]);
            return ExitCode.ExpectationFailed;
        }

        shell.Screen.Log.Information(
            "Seed {Seed} fails with {Faults:l}. Shrinking them",
            seed,
            Plural.Of(drawn.Length, "fault")
        );
        bool FailsAlike(Fault[] plan) => subject.Failures(plan).Any(other => other.Key == failure.Key);
        var shrinker = new Shrinker(subject.Graph, subject.Rounds, FailsAlike);
        Fault[] smallest = FailsAlike([]) ? [] : shrinker.Shrink(drawn);
        string path = OutputFolder.Claim(
            Path.Combine(
                folder ?? OutputFolder.NamesFor($"{name}-chaos", shell).First(free => !Path.Exists(free)),
                FailureFile
            ),
            force: true
        );
        string where = hasCases ? $": {subject.Run.Title}" : "";
        string program = subject.Run.Settings.Program?.Text is { } text ? $" --program \"{text}\"" : "";
        OutputFile.WriteText(path, file =>
            file.Write(subject.AsScenario(smallest, $"Chaos seed {seed} of {name}, shrunk."))
        );
        shell.Screen.Print([
            .. subject.Failures(smallest).Select(result => $"FAILED [chaos seed {seed}{where}] {result}"),
            smallest is []
                ? "It fails with no drawn fault at all."
                : $"Shrunk from {Plural.Of(drawn.Length, "fault")} in "
                    + Plural.Of(shrinker.Trials, "run")
                    + (shrinker.WasCutShort ? $", as far as {Shrinker.Patience.TotalSeconds} s allowed, to:" : ", to:"),
            .. smallest.Select(fault => $"  - {FaultTable.Write(fault)}"),
            $"Replay it with: nfa run {path}{program}",
            $"{passed} passed, 1 failed",
        ]);
        return ExitCode.ExpectationFailed;
    }
}
