using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Weight errors, intervals and verdicts on flawed data. An outside generator and grader make and score the cases.
/// </summary>
internal sealed class RoughSweep(Options options)
{
    private const string Known = "--order 3 --shift FAMILY";
    private const string Widen = "--widen";

    private static readonly Row[] Rows =
    [
        new("no-noise", 100, ""),
        new("30-dB", 100, "--snr-db 30"),
        new("20-dB", 40, "--snr-db 20"),
        new("uneven-30-dB", 100, "--snr-db 30 --uneven"),
        new("uneven-20-dB", 40, "--snr-db 20 --uneven"),
        new("long", 20, "--snr-db 30 --samples 5000"),
        new("outliers", 20, "--snr-db 30 --outliers 0.02"),
        new("gaps", 100, "--snr-db 30 --missing 0.02"),
        new("exact-gaps", 20, "--nodes 300 --missing 0.02"),
        new("complete", 20, "--nodes 100 --snr-db 30"),
        new("many-gaps", 20, "--nodes 100 --snr-db 30 --missing 0.1"),
        new("directed", 20, "--snr-db 50 --process directed", Fit: ""),
        new("random-walk", 20, "--snr-db 50 --process random-walk", Fit: ""),
        new("flow", 20, "--snr-db 50 --process flow", Fit: ""),
        new("smoothing", 20, "--snr-db 50 --process smoothing", Fit: ""),
        new("bias", 20, "--snr-db 50 --bias", Fit: ""),
        new("local-minima", 40, "--nodes 1000 --samples 32", Known + " --random-starts 0"),
        new("large", 6, "--nodes 3000 --snr-db 30"),
        new("widen-directed", 20, "--process directed", Widen),
        new("widen-random-walk", 20, "--process random-walk", Widen),
        new("widen-flow", 20, "--process flow", Widen),
        new("widen-smoothing", 20, "--process smoothing", Widen),
        new("widen-bias", 20, "--bias", Widen),
        new("widen-plain", 20, "--snr-db 30", Widen),
        new("widen-noisy-directed", 20, "--snr-db 30 --process directed", Widen),
        new("widen-noisy-bias", 20, "--snr-db 30 --bias", Widen),
        new("noisy-flow", 20, "--snr-db 30 --process flow", "--inverse --shift laplacian --order 1"),
    ];

    public void Run()
    {
        string[] only = options.Optional("--only")?.Split(',');
        foreach (Row row in Rows.Where(row => only?.Contains(row.Name) != false))
        {
            IEnumerable<int> seeds = Enumerable.Range(
                options.Number("--first-seed", 1000),
                Math.Min(row.Seeds, options.Number("--seeds", row.Seeds))
            );
            Result[] results = [.. seeds.AsParallel().Select(seed => Fit(row, seed))];
            Console.WriteLine($"{row.Name}: {Describe(results)}");
        }
    }

    private static string Describe(Result[] results)
    {
        Result[] wrong = Array.FindAll(results, result => result.Error > 0.1);
        Result[] sound = Array.FindAll(results, result => result.Coverage is not null && result.Verdict == "holds");
        string[] parts =
        [
            $"{results.Count(result => result.Error <= 1e-6)} of {results.Length} exact",
            $"median error {results.Select(result => result.Error).Median():G3}",
            .. results.CountBy(result => result.Verdict).Select(verdict => $"{verdict.Value} {verdict.Key}"),
            $"{wrong.Count(result => result.Verdict == "doubtful")} doubtful of {wrong.Length} with an error over 0.1",
            $"coverage {sound.Select(result => result.Coverage).Mean():P1} in {sound.Length} that hold",
            $"{results.Select(result => result.Coverage).Mean():P1} in all",
            $"{results.Count(result => result.IsPlain)} plain models",
            $"median time {results.Select(result => result.Seconds).Median():0.0} s",
            $"median width {sound.Select(result => result.Width).Median():G3}",
        ];
        return string.Join("; ", parts);
    }

    private Result Fit(Row row, int seed)
    {
        using var scratch = new Scratch();
        string family = seed % 2 == 0 ? "laplacian" : "adjacency";
        string[] flaws = row.Case.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        scratch
            .Run([.. options.Command("--make-rough-case"), "case", "--seed", $"{seed}", "--process", family, .. flaws])
            .Succeeded();
        string flags = $"--engine {options.Optional("--engine") ?? "direct"} {row.Fit.Replace("FAMILY", family)}";
        Outcome fit = scratch
            .Nfa($"fit --graph case/edges.csv --x case/x.csv --y case/y.csv --out out {flags}")
            .Succeeded();
        JsonNode grade = JsonNode.Parse(
            scratch.Run([.. options.Command("--grade-weights"), "case", "out"]).Succeeded().Output
        );
        return new Result(
            (double)grade["weight_error"],
            (double?)grade["coverage"],
            (double?)grade["median_width"],
            (string)scratch.Json("out/summary.json")["verdict"],
            (int)scratch.Json("out/model.json")["format"] == 1,
            fit.Seconds
        );
    }

    private sealed record Row(string Name, int Seeds, string Case, string Fit = Known);

    private sealed record Result(
        double Error,
        double? Coverage,
        double? Width,
        string Verdict,
        bool IsPlain,
        double Seconds
    );
}
