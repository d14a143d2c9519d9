using System.Diagnostics;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>What a node program costs, and what the leaderless methods reach.</summary>
internal static class ProgramRuns
{
    /// <summary>
    /// Messages a second beside the pass protocol's, then ten times the messages, then 100,000 nodes in a process of
    /// their own.
    /// </summary>
    public static void Speed()
    {
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 1000,
                    Samples = 32,
                    Order = 3,
                    SnrDb = 30,
                },
                0
            )
            .Problem;
        var passes = new FitOptions
        {
            Order = 3,
            Shift = ShiftFamily.Laplacian,
            Starts = [StartKind.Unit],
            Checks = false,
            MaxIterations = 20,
        };
        FitOptions Beats(int beats) =>
            new()
            {
                Program = UserProgram.Of<Averaging>(),
                ProgramOptions = new Dictionary<string, string> { ["beats"] = $"{beats}" },
                Checks = false,
            };
        double Rate(FitOptions options)
        {
            var watch = Stopwatch.StartNew();
            return Identification.FitAsync(problem, options, new SimulatedEngine()).Result.Statistics.Traffic.Messages
                / watch.Elapsed.TotalSeconds;
        }

        double[] rates = PassRatios.Compare(() => Rate(passes), () => Rate(Beats(200)), () => Rate(Beats(2000)));
        Console.WriteLine(
            $"N=1000, T=32, messages a second: passes {rates[0]:N0}, averaging {rates[1]:N0}, ratio "
                + $"{rates[1] / rates[0]:0.00}"
        );
        Console.WriteLine($"Ten times the messages take {10 * rates[1] / rates[2]:0.0} times as long");

        using var scratch = new Scratch();
        scratch.Write("large.yaml", "engine: simulated\ngenerate: {nodes: 100000, samples: 32, order: 1}");
        scratch
            .NfaProcess($"run large.yaml --program {typeof(Averaging).Assembly.Location}:Averaging --out out")
            .Succeeded();
        var summary = scratch.Json("out/summary.json");
        Console.WriteLine(
            $"N=100,000: {(double)summary["peakMemoryBytes"] / (1 << 30):0.00} GiB, "
                + $"{(double)summary["traffic"]["messages"] / (double)summary["seconds"]:N0} messages a second"
        );
    }

    /// <summary>
    /// Cases from the reference generator, with N=60 at 30 dB. Even seeds are Laplacian, and odd ones adjacency.
    /// </summary>
    public static void Accuracy(Options options)
    {
        string[] plain = ["newton", "diffusion", "tracking"];
        (int Order, int Samples, string[] Methods)[] rows =
        [
            (1, 4800, [.. plain, "diffusion --loss 0.1", "tracking --loss 0.1"]),
            (2, 9600, [.. plain, "diffusion --loss 0.1"]),
            (3, 9600, ["newton", "diffusion", "tracking --program-option steps=300"]),
        ];
        foreach (
            (int order, int samples, string[] methods) in rows.Where(row =>
                options.Number("--order", row.Order) == row.Order
            )
        )
        {
            Result[][] results =
            [
                .. options
                    .Seeds(first: 1000, count: 10)
                    .AsParallel()
                    .Select(seed => Fit(order, samples, methods, seed)),
            ];
            foreach ((int index, string method) in methods.Index())
            {
                Result[] own = Array.ConvertAll(results, seed => seed[index]);
                Result[] far = Array.FindAll(own, result => result.Error > 0.1);
                Console.WriteLine(
                    $"K={order}, {method}: median error {own.Select(result => result.Error).Median():G3}; "
                        + $"{far.Length} of {own.Length} over 0.1, "
                        + $"{far.Count(result => result.IsDoubted)} of those doubtful; "
                        + $"{own.Select(result => result.Bytes).Median() / 1e6:N0} MB"
                );
            }
        }
    }

    private static Result[] Fit(int order, int samples, string[] methods, int seed)
    {
        using var scratch = new Scratch();
        string model = $"--order {order} --shift {(seed % 2 == 0 ? "laplacian" : "adjacency")} --seed {seed}";
        scratch.Script("make_case", $"c {model} --nodes 60 --samples {samples} --snr-db 30");
        return Array.ConvertAll(methods, method =>
        {
            scratch
                .NfaProcess(
                    "fit --graph c/edges.csv --x c/x.csv --y c/y.csv --truth c/truth.json --engine simulated "
                        + $"{model} --method {method} --out out --force"
                )
                .Succeeded();
            var summary = scratch.Json("out/summary.json");
            return new Result(
                (double)summary["truth"]["weightError"],
                (double)summary["traffic"]["bytes"],
                (string)summary["verdict"] == "doubtful"
            );
        });
    }

    private sealed record Result(double Error, double Bytes, bool IsDoubted);
}
