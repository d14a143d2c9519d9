using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Weight errors, intervals and verdicts on flawed data. The reference scripts make and score the cases.
/// </summary>
internal sealed class RoughSweep(Options options)
{
    private const string Pairs = "--x case/x.csv --y case/y.csv";
    private const string Flow = "--inverse --shift laplacian --order 1";
    private const string Filter = "--process filter --grid bus36";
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
        new("noisy-flow", 20, "--snr-db 30 --process flow", Flow),
    ];

    private static readonly Row[] MeasuredRows =
    [
        new("bus14", 10, "--grid bus14", Flow),
        new("bus14-unmetered", 10, "--grid bus14 --unmetered 4 9", Flow),
        new("bus36", 10, "--grid bus36", Flow),
        new("bus14-clean", 10, "--grid bus14 --clean", Flow),
        new("bus36-clean", 10, "--grid bus36 --clean", Flow),
        new("bus14-widen", 10, "--grid bus14", Widen),
        new("filter", 10, Filter, "--shift laplacian --order 2"),
        new("filter-clean", 10, Filter + " --clean", "--shift laplacian"),
        new(
            "house",
            10,
            "--process house",
            "--shift directed --order 1 --validation 0",
            "--series case/series.csv --drive case/heaters.csv --drive case/outdoor.csv"
        ),
    ];

    public void Rough() => Run(Rows, "make_rough_case", "--process FAMILY");

    public void Measured() => Run(MeasuredRows, "make_measured_case", "");

    private void Run(Row[] rows, string maker, string shape)
    {
        string[] only = options.Optional("--only")?.Split(',');
        foreach (
            Row row in rows.Where(row => only?.Contains(row.Name) != false && options.HasDataFor(row.Name, row.Case))
        )
        {
            IEnumerable<int> seeds = options.Seeds(first: 1000, row.Seeds).Take(row.Seeds);
            Result[] results =
            [
                .. seeds
                    .AsParallel()
                    .WithDegreeOfParallelism(options.Number("--at-once", Environment.ProcessorCount))
                    .Select(seed => Fit(row, seed, maker, shape)),
            ];
            Console.WriteLine($"{row.Name}: {Describe(results)}");
        }
    }

    private static string Describe(Result[] results)
    {
        Result[] wrong = Array.FindAll(results, result => result.Error > 0.1);
        Result[] sound = Array.FindAll(results, result => result.Coverage is not null && result.Verdict == "holds");
        Result[] unwarned = Array.FindAll(results, result => result is { Verdict: "holds", IsWarned: false });
        string[] parts =
        [
            $"{results.Count(result => result.Error <= 1e-6)} of {results.Length} exact",
            $"median error {results.Select(result => result.Error).Median():G3}",
            .. results.CountBy(result => result.Verdict).Select(verdict => $"{verdict.Value} {verdict.Key}"),
            $"{wrong.Count(result => result.Verdict == "doubtful")} doubtful of {wrong.Length} with an error over 0.1",
            $"coverage {sound.Select(result => result.Coverage).Mean():P1} in {sound.Length} that hold",
            $"{results.Select(result => result.Coverage).Mean():P1} in all",
            $"stated over actual {results.Select(result => result.Stated / result.Error).Median():0.00}",
            $"{unwarned.Count(result => result.Error > 2.5 * result.Stated)} unwarned over 2.5 times the stated",
            $"{unwarned.Count(result => result.Error > 0.2)} unwarned over 0.2",
            $"{results.Count(result => result.IsPlain)} plain models",
            $"median time {results.Select(result => result.Seconds).Median():0.0} s",
            $"median {results.Select(result => result.Bytes).Median() / 1e6:0.0} MB",
            $"median width {sound.Select(result => result.Width).Median():G3}",
        ];
        return string.Join("; ", parts);
    }

    private Result Fit(Row row, int seed, string maker, string shape)
    {
        using var scratch = new Scratch();
        string family = seed % 2 == 0 ? "laplacian" : "adjacency";
        scratch.CopyGrids(options);
        scratch.Script(maker, $"case {shape.Replace("FAMILY", family)} --seed {seed} {row.Case}");
        string flags = $"--engine {options.Optional("--engine") ?? "direct"} {row.Fit.Replace("FAMILY", family)}";
        Outcome fit = scratch.NfaProcess($"fit --graph case/edges.csv {row.Signals} --out out {flags}").Succeeded();
        Outcome grade = scratch.Script("grade_weights", "case out");
        return new Result(
            grade.Figure("weight_error").Value,
            grade.Figure("coverage"),
            grade.Figure("median_width"),
            (string)scratch.Json("out/summary.json")["verdict"],
            (int)scratch.Json("out/model.json")["format"] == 1,
            fit.Seconds,
            (double)scratch.Json("out/summary.json")["traffic"]["bytes"],
            (double?)scratch.Json("out/summary.json")["weightUncertainty"],
            fit.Errors.Contains("loose") || fit.Errors.Contains("does not determine")
        );
    }

    private sealed record Row(string Name, int Seeds, string Case, string Fit = Known, string Signals = Pairs);

    private sealed record Result(
        double Error,
        double? Coverage,
        double? Width,
        string Verdict,
        bool IsPlain,
        double Seconds,
        double Bytes,
        double? Stated,
        bool IsWarned
    );
}
