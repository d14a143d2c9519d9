using System.Diagnostics;
using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>Long runs on worker processes.</summary>
internal static class ClusterRuns
{
    /// <summary>
    /// Freezes coordinators again and again, several at once, and counts the rounds after which the fit moves on.
    /// </summary>
    public static void Rejoin(Options options)
    {
        int clusters = options.Number("--clusters", 8);
        int rounds = options.Number("--rounds", 200) / clusters;
        Task<int>[] runs =
        [
            .. Enumerable
                .Range(0, clusters)
                .Select(_ =>
                    Task.Factory.StartNew(
                        () => RoundsSurvived(rounds),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        Console.WriteLine($"Both workers came back in {runs.Sum(run => run.Result)} of {rounds * clusters} rounds");
    }

    public static void Million(Options options)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "run.yaml",
            $"generate: {{nodes: {options.Number("--nodes", 1_000_000)}, samples: 32, order: 2, snr-db: 30}}\n"
                + "solver: {order: 2, shift: laplacian, starts: [unit], max-iterations: 3, checks: no}\n"
        );
        foreach (string coordinator in options.Optional("--only")?.Split(',') ?? ["fixed", "elected"])
        {
            Outcome outcome = scratch
                .NfaProcess(
                    $"run run.yaml --engine cluster --workers 4 --coordinator {coordinator} --out {coordinator}"
                )
                .Succeeded();
            JsonNode summary = scratch.Json($"{coordinator}/summary.json");
            JsonNode[] processes = [summary, .. summary["workers"].AsArray()];
            string Each(string key, double unit) =>
                string.Join(", ", processes.Select(process => $"{(double)process[key] / unit:0.00}"));
            Console.WriteLine(
                $"{coordinator}: {outcome.Seconds:0} s, of which {(double)summary["startupSeconds"]:0} s to "
                    + $"place the nodes and {(double)summary["seconds"]:0} s in the engine"
            );
            Console.WriteLine(
                $"  Coordinator, then workers: {Each("peakMemoryBytes", 1 << 30)} "
                    + $"GiB; {Each("processorSeconds", 1)} processor seconds"
            );
            Console.WriteLine($"  {summary["traffic"].ToJsonString()} {summary["faults"].ToJsonString()}");
        }
    }

    private static int RoundsSurvived(int rounds)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "run.yaml",
            "generate: {nodes: 12, samples: 60, order: 2, snr-db: 20}\nnetwork: {latency: 40ms}\n"
                + "solver: {order: 2, shift: laplacian, method: paper, starts: [L], random-starts: 10000}\n"
        );
        using Child run = scratch.Start("run run.yaml --engine cluster --workers 2 --out out");
        run.WaitUntil(() => scratch.CountLines("out/trace.csv") > 2);
        for (int round = 0; round < rounds; round++)
        {
            Child.Signal(run.Id, "STOP");
            Thread.Sleep(TimeSpan.FromSeconds(10));
            int known = run.Errors.Length;
            Child.Signal(run.Id, "CONT");
            if (!Within(60, () => run.Errors[known..].Contains("on worker-1, worker-2")) || !MovesOn(scratch))
            {
                Console.WriteLine($"A hang in round {round + 1}:\n{run.Errors[known..]}");
                return round;
            }
        }

        return rounds;
    }

    private static bool MovesOn(Scratch scratch)
    {
        int lines = scratch.CountLines("out/trace.csv");
        return Within(60, () => scratch.CountLines("out/trace.csv") > lines);
    }

    private static bool Within(int seconds, Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition() && waited.Elapsed.TotalSeconds < seconds; )
        {
            Thread.Sleep(100);
        }

        return condition();
    }
}
