using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Cli.Chaos;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Commands;

internal static class ChaosCommand
{
    public static string[] Define(CommandBuilder command)
    {
        Func<string?> scenario = command.OptionalArgument(
            "SCENARIO",
            "Draw faults for this scenario, and check its expectations. Without one, the problems are drawn too."
        );
        Func<string?> output = command.Path(
            "--out",
            "DIR",
            "Where a scenario's failure.yaml goes. The default is a new folder under out/."
        );
        Func<string[]?> sets = command.Texts("--set", "KEY=VALUE", "Override any scenario key. May be repeated.");
        command.Settings(key => key is ProgramSettings.Key or "solver.program-option" or "solver.method");
        Func<string?> seeds = command.Text(
            "--seeds",
            "A..B",
            "The seeds to run, both ends included. Each draws a plan of faults.",
            required: true
        );
        Func<string?> events = command.Path(
            "--events",
            "FILE",
            "With one seed, write its messages and faults as JSON Lines."
        );
        Func<Assignment?> coordinator = command.Value(
            "--coordinator",
            "fixed|elected",
            "Run each seed under this one only. Default: under both."
        );
        command.Run(shell =>
        {
            CoordinatorKind[] coordinators = coordinator() is { } only
                ? [only.Choice<CoordinatorKind>()]
                : Enum.GetValues<CoordinatorKind>();
            (int first, int last) = ParseRange(seeds()!);
            Assignment[] flags = [.. (sets() ?? []).Select(RunCommands.ParseOverride), .. command.Assignments];
            if (scenario() is { } name)
            {
                InputException.Require(
                    events() is null,
                    "--events",
                    events(),
                    "given to the run of failure.yaml instead"
                );
                flags = coordinator() is { } chosen ? [.. flags, chosen with { Key = "network.coordinator" }] : flags;
                return new ScenarioChaos(
                    new RunRecord(name, ScenarioSource.Read(name, shell.Folder), shell.FullFolder, flags),
                    output(),
                    shell
                ).Run(first, last);
            }

            InputException.Require(flags is [], flags.FirstOrDefault()?.Origin ?? "", "given", "used with a SCENARIO");
            InputException.Require(events() is null || first == last, "--events", events(), "used with a single seed");
            using TextWriter? log = events() is { } path
                ? new StreamWriter(OutputFolder.Claim(path, force: false))
                : null;
            return Check(first, last, coordinators, log, shell);
        });
        return
        [
            "nfa chaos my-test.yaml --seeds 1..200 --program \"python3 mine.py\" --out out/chaos",
            "nfa chaos --seeds 1..1000",
            "nfa chaos --seeds 417 --events chaos-417.jsonl",
        ];
    }

    private static (int First, int Last) ParseRange(string text)
    {
        static int Seed(string end) =>
            int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out int seed) ? seed : -1;

        int[] ends = Array.ConvertAll(text.Split(".."), Seed);
        bool isRange = ends.Length <= 2 && ends[0] >= 0 && ends[^1] >= ends[0] && ends[^1] < int.MaxValue;
        InputException.Require(isRange, "--seeds", $"'{text}'", "one seed, or a range such as 1..100");
        return (ends[0], ends[^1]);
    }

    private static int Check(int first, int last, CoordinatorKind[] coordinators, TextWriter? log, Shell shell)
    {
        (FaultCounts faults, int failed) = (new FaultCounts(), 0);
        (FaultCounts Faults, bool Holds)[] Runs(int seed, Shell own) =>
            Array.ConvertAll(coordinators, coordinator => Check(seed, coordinator, log, own));
        foreach ((FaultCounts Faults, bool Holds)[] runs in SideBySide.Run(first, last, shell, Runs))
        {
            faults = runs.Aggregate(faults, (sum, run) => sum.Plus(run.Faults));
            failed += runs.All(run => run.Holds) ? 0 : 1;
        }

        shell.Screen.Print(
            $"Injected {faults.Dropped:N0} drops, {faults.Duplicated:N0} duplicates, {faults.Reordered:N0} "
                + $"reorderings and {faults.Crashes:N0} crashes, and held {faults.Elections:N0} elections.",
            $"{last - first + 1 - failed} passed, {failed} failed"
        );
        return failed == 0 ? ExitCode.Success : ExitCode.Defect;
    }

    private static (FaultCounts Faults, bool Holds) Check(
        int seed,
        CoordinatorKind coordinator,
        TextWriter? log,
        Shell shell
    )
    {
        ChaosCase chaos = ChaosCase.Draw(seed, coordinator);
        (Violation? Violation, FitResult? Result) Under(NetworkOptions network) =>
            Invariants.Check(chaos with { Network = network }, new SimulatedEngine(network), shell.Cancellation);
        (Violation? violation, FitResult? result) = Under(chaos.Network with { EventLog = log });
        if (violation is not null)
        {
            bool FailsAlike(Fault[] plan) =>
                Under(chaos.Network with { Faults = plan }).Violation?.Rule == violation.Rule;
            Fault[] smallest = new Shrinker(chaos.Problem.Graph, rounds: 200, FailsAlike).Shrink([
                .. chaos.Network.Faults,
            ]);
            string flags = $"--seeds {seed} --coordinator {DisplayText.Word(coordinator)}";
            shell.Screen.Print([
                $"Seed {seed}: {violation}",
                "  These faults are enough:",
                .. smallest.Select(fault => $"  - {FaultTable.Write(fault)}"),
                $"  Replay it with: nfa chaos {flags} --events chaos-{seed}.jsonl",
            ]);
        }

        return (result?.Statistics.Faults ?? new FaultCounts(), violation is null);
    }
}
