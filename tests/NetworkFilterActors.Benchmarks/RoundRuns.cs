using System.Diagnostics;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>A method in Python on the simulated network, beside a plain loop over the same generators.</summary>
internal static class RoundRuns
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests/python");

    public static void Speed()
    {
        using var scratch = new Scratch();
        scratch.NfaProcess("generate --nodes 300 --samples 20 --order 1 --out n300").Succeeded();
        scratch.NfaProcess("generate --nodes 3000 --samples 20 --order 1 --out n3000").Succeeded();
        (double Seconds, double Megabytes) OnNetwork(string data, int steps)
        {
            string[] files = ["--graph", $"{data}/edges.csv", "--x", $"{data}/x.csv", "--y", $"{data}/y.csv"];
            double seconds = Seconds(
                scratch,
                [
                    Repository.Nfa,
                    "fit",
                    .. files,
                    .. $"--engine simulated --out out --force --program-option steps={steps} --program".Split(' '),
                    $"{Python.Path} {Folder}/heavy.py",
                ]
            );
            return (seconds, (double)scratch.Json("out/summary.json")["peakMemoryBytes"] / 1e6);
        }

        string[] plain = [Python.Path, "-B", $"{Folder}/plain_loop.py", $"{Folder}/heavy.py", "n300", "1", "laplacian"];
        var pairs = Enumerable
            .Range(0, 3)
            .Select(_ => (Loop: Seconds(scratch, plain), Network: OnNetwork("n300", 30)))
            .ToArray();
        (double loop, double network) = (
            pairs.Select(pair => pair.Loop).Median(),
            pairs.Select(pair => pair.Network.Seconds).Median()
        );
        Console.WriteLine(
            $"N=300, 60 exchanges: {network:0.00} s, a plain loop {loop:0.00} s, "
                + $"{network / loop:0.0} times; {pairs[0].Network.Megabytes:0} MB"
        );
        (double longer, double megabytes) = OnNetwork("n300", 300);
        Console.WriteLine($"Ten times the rounds: {longer / network:0.0} times as long; {megabytes:0} MB");
        Console.WriteLine($"Ten times the nodes: {OnNetwork("n3000", 30).Seconds / network:0.0} times as long");
    }

    private static double Seconds(Scratch scratch, string[] command)
    {
        var watch = Stopwatch.StartNew();
        scratch.Run(command).Succeeded();
        return watch.Elapsed.TotalSeconds;
    }
}
