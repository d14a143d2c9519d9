using System.Diagnostics;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>Times and sizes of the real program, as separate processes.</summary>
internal static class WholeRuns
{
    private const double GiB = 1 << 30;
    private const string Case = "--graph case/edges.csv --x case/x.csv --y case/y.csv";

    public static void Scale()
    {
        foreach (string method in new[] { "newton", "paper" })
        {
            (JsonNode small, double smallWhole) = Generated(
                10_000,
                32,
                $"--method {method} --max-iterations 10 --starts unit"
            );
            (JsonNode large, double largeWhole) = Generated(
                100_000,
                32,
                $"--method {method} --max-iterations 10 --starts unit"
            );
            Console.WriteLine(
                $"10,000 to 100,000 actors, {method}: fit {(double)small["seconds"]:0.0} s to "
                    + $"{(double)large["seconds"]:0.0} s, ratio "
                    + $"{(double)large["seconds"] / (double)small["seconds"]:0.0} "
                    + $"(whole process {largeWhole / smallWhole:0.0}); peak "
                    + $"{(long)large["peakMemoryBytes"] / GiB:0.00} GiB; "
                    + $"actors started in {(double)large["startupSeconds"]:0.0} s"
            );
        }
    }

    public static void Million()
    {
        (JsonNode summary, double whole) = Generated(1_000_000, 32, "--engine direct --max-iterations 20");
        Console.WriteLine(
            "1,000,000 nodes on direct, 20 steps from each default start: "
                + $"{whole:0} s, peak {(long)summary["peakMemoryBytes"] / GiB:0.00} GiB"
        );
    }

    public static void Cluster()
    {
        foreach (string steps in new[] { "--max-iterations 20 --starts unit", "--max-iterations 100 --starts unit" })
        {
            double actors = Generated(10_000, 200, steps).Seconds;
            (JsonNode summary, double cluster) = Generated(10_000, 200, $"{steps} --engine cluster --workers 2");
            Console.WriteLine(
                $"N=10,000, T=200, K=3, {steps}: "
                    + $"actors {actors:0.0} s, 2 workers {cluster:0.0} s, ratio {cluster / actors:0.00}; "
                    + $"edge cut {summary["edgeCut"]} of {summary["edges"]}, "
                    + $"{(long)summary["traffic"]["processBytes"] / 1e6:0} MB crossed"
            );
        }

        foreach (string kind in new[] { "kill-worker", "pause-worker", "cut-worker" })
        {
            JsonArray timeline = Generated(
                10_000,
                200,
                "--max-iterations 10 --starts unit --engine cluster --workers 3",
                $"faults: [{{kind: {kind}, from-round: 10}}]"
            )
                .Summary["timeline"]
                .AsArray();
            double struck = (double)
                timeline.First(entry => (string)entry["kind"] is "kill" or "pause" or "cut off")["seconds"];
            Console.WriteLine(
                $"Recovery from {kind}, N=10,000: "
                    + $"{(double)timeline.Last(entry => (string)entry["kind"] == "repeat")["seconds"] - struck:0.0} s"
            );
        }
    }

    public static void Startup()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "empty/empty.csproj",
            """
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
</Project>
"""
        );
        scratch.Write("empty/Program.cs", "return 0;");
        scratch
            .Run("dotnet", "build", "empty", "-c", "Release", "-o", "empty/out", "--disable-build-servers")
            .Succeeded();
        scratch.NfaProcess("generate --out case").Succeeded();
        double[][] rounds =
        [
            .. Enumerable
                .Range(0, 21)
                .Select(_ =>
                    new[]
                    {
                        scratch.Run(scratch["empty/out/empty"]).Seconds,
                        scratch.NfaProcess("--help").Succeeded().Seconds,
                        scratch
                            .NfaProcess($"fit {Case} --shift laplacian --order 5 --max-iterations 1 --out out --force")
                            .Succeeded()
                            .Seconds,
                    }
                ),
        ];
        double Median(int column) => rounds.Select(round => round[column]).Median();
        Console.WriteLine(
            $"Start-up: empty program {Median(0) * 1e3:0} ms; --help {Median(1) / Median(0):0.0} times that; "
                + $"a 30-node fit of one iteration {Median(2) / Median(0):0.0} times"
        );
    }

    public static void CostOfChecks()
    {
        using var scratch = new Scratch();
        foreach (
            (int nodes, string engine) in new[] { (30, "actors"), (300, "actors"), (1000, "actors"), (3000, "direct") }
        )
        {
            scratch.NfaProcess($"generate --nodes {nodes} --order 3 --snr-db 30 --out case --force").Succeeded();
            double Seconds(string checks) =>
                scratch
                    .NfaProcess(
                        $"fit {Case} --shift laplacian --order 3 --engine {engine} --checks {checks} --out out --force"
                    )
                    .Succeeded()
                    .Seconds;
            double[] ratios = [.. Enumerable.Range(0, 5).Select(_ => Seconds("yes") / Seconds("no"))];
            Console.WriteLine($"N={nodes} on {engine}: the checks take {ratios.Median():0.00} times the time");
        }
    }

    public static void Reading()
    {
        using var scratch = new Scratch();
        foreach ((int nodes, int samples) in new[] { (1000, 500), (1000, 5000), (10_000, 500), (100_000, 50) })
        {
            scratch
                .NfaProcess($"generate --nodes {nodes} --samples {samples} --order 1 --out case --force")
                .Succeeded();
            var files = new ProblemFiles
            {
                Graph = scratch["case/edges.csv"],
                X = scratch["case/x.csv"],
                Y = scratch["case/y.csv"],
            };
            double seconds = Enumerable
                .Range(0, 5)
                .Select(_ =>
                {
                    long start = Stopwatch.GetTimestamp();
                    files.Load();
                    return Stopwatch.GetElapsedTime(start).TotalSeconds;
                })
                .Median();
            double megabytes = new[] { files.Graph, files.X, files.Y }.Sum(file => new FileInfo(file).Length) / 1e6;
            Console.WriteLine(
                $"Reading N={nodes}, T={samples}: {megabytes:0} MB in {seconds:0.00} s, {megabytes / seconds:0} MB/s"
            );
        }
    }

    private static (JsonNode Summary, double Seconds) Generated(int nodes, int samples, string flags, string more = "")
    {
        using var scratch = new Scratch();
        scratch.Write(
            "run.yaml",
            $"generate: {{nodes: {nodes}, samples: {samples}, order: 3, snr-db: 40}}\nsolver: {{order: 3, shift: "
                + $"laplacian}}\n{more}"
        );
        double seconds = scratch.NfaProcess($"run run.yaml {flags} --out out").Succeeded().Seconds;
        return (scratch.Json("out/summary.json"), seconds);
    }

    /// <summary>A sweep of twenty simulated runs, one and two at a time. The whole process counts.</summary>
    public static void Jobs()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "sweep.yaml",
            "engine: simulated\nrepeats: 10\ngenerate: {order: 3, snr-db: 30}\nsolver: {order: 3, shift: laplacian}\n"
                + "sweep: {network.loss: [0, 0.1]}"
        );
        double Seconds(int jobs)
        {
            var watch = Stopwatch.StartNew();
            scratch.NfaProcess($"run sweep.yaml --jobs {jobs} --out out --force").Succeeded();
            return watch.Elapsed.TotalSeconds;
        }

        (double one, double two) = (Seconds(1), Seconds(2));
        Console.WriteLine(
            $"Twenty runs: {one:0.0} s with one job, {two:0.0} s with two, {one / two:0.00} times faster"
        );
    }
}
