using System.Globalization;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Cli.Runs;

namespace NetworkFilterActors.Cli.Commands;

internal static class ChaosCommand
{
    public static string[] Define(CommandBuilder command)
    {
        Func<string?> seeds = command.Text(
            "--seeds",
            "A..B",
            "The seeds to run, both ends included. Each draws a graph and a fault plan.",
            required: true
        );
        Func<string?> events = command.Text(
            "--events",
            "FILE",
            "With one seed, write its messages and faults as JSON Lines."
        );
        command.Run(stop =>
        {
            int[] ends =
            [
                .. seeds()!
                    .Split("..")
                    .Select(end =>
                        int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out int seed) ? seed : -1
                    ),
            ];
            InputException.Require(
                ends.Length <= 2 && ends[0] >= 0 && ends[^1] >= ends[0] && ends[^1] < int.MaxValue,
                "--seeds",
                $"'{seeds()}'",
                "one seed, or a range such as 1..100"
            );
            InputException.Require(
                events() is null || ends[0] == ends[^1],
                "--events",
                events(),
                "used with a single seed"
            );
            using TextWriter? log = events() is { } path
                ? new StreamWriter(OutputFolder.Claim(path, force: false))
                : null;
            var gate = new Lock();
            int failed = 0;
            FaultCounts faults = new FaultCounts();
            Parallel.For(
                ends[0],
                ends[^1] + 1,
                new ParallelOptions
                {
                    MaxDegreeOfParallelism = Environment.ProcessorCount,
                    CancellationToken = stop.Token,
                },
                seed =>
                {
                    ChaosCase chaos = ChaosCase.Draw(seed);
                    (string? violation, FitResult? result) = Invariants.Check(
                        chaos,
                        new SimulatedEngine(chaos.Network with { EventLog = log }),
                        stop.Token
                    );
                    lock (gate)
                    {
                        faults = faults.Plus(result?.Statistics.Faults ?? new FaultCounts());
                        if (violation is not null)
                        {
                            failed++;
                            Console.WriteLine(
                                $"Seed {seed}: {violation}\n  Replay it with: "
                                    + $"nfa chaos --seeds {seed} --events chaos-{seed}.jsonl"
                            );
                        }
                    }
                }
            );
            Console.WriteLine(
                $"Injected {faults.Dropped:N0} drops, {faults.Duplicated:N0} duplicates, "
                    + $"{faults.Reordered:N0} reorderings and {faults.Crashes:N0} crashes."
            );
            Console.WriteLine($"{ends[^1] - ends[0] + 1 - failed} passed, {failed} failed");
            return failed == 0 ? ExitCode.Success : ExitCode.Defect;
        });
        return ["nfa chaos --seeds 1..1000", "nfa chaos --seeds 417 --events chaos-417.jsonl"];
    }
}
