using System.Globalization;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Reports;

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
        Func<Assignment?> coordinator = command.Value(
            "--coordinator",
            "fixed|elected",
            "Run each seed under this one only. Default: under both."
        );
        command.Run(stop =>
        {
            CoordinatorKind[] coordinators = coordinator() is { } only
                ? [only.Choice<CoordinatorKind>()]
                : Enum.GetValues<CoordinatorKind>();
            (int first, int last) = ParseRange(seeds()!);
            InputException.Require(events() is null || first == last, "--events", events(), "used with a single seed");
            using TextWriter? log = events() is { } path
                ? new StreamWriter(OutputFolder.Claim(path, force: false))
                : null;
            return Check(first, last, coordinators, log, stop.Token);
        });
        return ["nfa chaos --seeds 1..1000", "nfa chaos --seeds 417 --events chaos-417.jsonl"];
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

    private static int Check(
        int first,
        int last,
        CoordinatorKind[] coordinators,
        TextWriter? log,
        CancellationToken cancellation
    )
    {
        var gate = new Lock();
        var faults = new FaultCounts();
        int failed = 0;
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        Parallel.For(first, last + 1, options, CheckSeed);

        Console.WriteLine(
            $"Injected {faults.Dropped:N0} drops, {faults.Duplicated:N0} duplicates, "
                + $"{faults.Reordered:N0} reorderings and {faults.Crashes:N0} "
                + $"crashes, and held {faults.Elections:N0} elections."
        );
        Console.WriteLine($"{last - first + 1 - failed} passed, {failed} failed");
        return failed == 0 ? ExitCode.Success : ExitCode.Defect;

        void CheckSeed(int seed) =>
            Interlocked.Add(ref failed, coordinators.All(coordinator => Holds(seed, coordinator)) ? 0 : 1);

        bool Holds(int seed, CoordinatorKind coordinator)
        {
            ChaosCase chaos = ChaosCase.Draw(seed, coordinator);
            var engine = new SimulatedEngine(chaos.Network with { EventLog = log });
            (string? violation, FitResult? result) = Invariants.Check(chaos, engine, cancellation);
            lock (gate)
            {
                faults = faults.Plus(result?.Statistics.Faults ?? new FaultCounts());
                if (violation is not null)
                {
                    string flags = $"--seeds {seed} --coordinator {DisplayText.Word(coordinator)}";
                    Console.WriteLine($"Seed {seed}: {violation}");
                    Console.WriteLine($"  Replay it with: nfa chaos {flags} --events chaos-{seed}.jsonl");
                }
            }

            return violation is null;
        }
    }
}
