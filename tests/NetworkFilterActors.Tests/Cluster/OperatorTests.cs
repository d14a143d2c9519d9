using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>The cluster on links, hosts and memory that are not those of a fast loopback.</summary>
public class OperatorTests : ClusterCase
{
    [Fact]
    public void No_worker_is_lost_behind_a_slow_link()
    {
        const string Heavy =
            "generate: {nodes: 100, samples: 2500, order: 1}\n"
            + "solver: {order: 1, shift: laplacian, starts: [unit], max-iterations: 1, checks: no}\n";
        Scratch.Write("run.yaml", Heavy);
        using var link = new SlowLink(ports: 2, bitsPerSecond: 3e6);
        using Running run = Scratch.Begin(
            $"run run.yaml --engine cluster --wait-for 1 {SlowLink.Flags} --port {link.Ports[0]} --out out"
        );
        using Running worker = Scratch.Begin(
            $"worker --join 127.0.0.3:{link.Ports[0]} {SlowLink.Flags} --port {link.Ports[1]}"
        );

        run.Wait().Succeeded();

        Assert.Equal(0, (int)Scratch.Json("out/summary.json")["faults"]["workersLost"]);
        AssertSameAsActors("out", Heavy);
    }

    [Fact]
    public void A_coordinator_passes_on_more_signals_than_it_can_hold_and_again_after_a_loss()
    {
        const int Nodes = 1000;
        const int Samples = 5000;
        const string Large =
            "data: {graph: edges.csv, x: x.npy, y: y.npy}\n"
            + "solver: {order: 1, shift: laplacian, starts: [unit], max-iterations: 1, checks: no}\n";
        Scratch.Write(
            "edges.csv",
            string.Concat(Enumerable.Range(1, Nodes - 1).Select(node => $"{node - 1},{node}\n"))
        );
        foreach ((int seed, string name) in "x.npy y.npy".Split(' ').Index())
        {
            using FileStream file = File.Create(Scratch[name]);
            file.Write(Formats.Tests.Samples.Npy("<f8", $"{Samples}, {Nodes}", []));
            file.Write(MemoryMarshal.AsBytes<double>(new SeededRandom(seed).Gaussians(Nodes * Samples, 1)));
        }

        Scratch.Write("run.yaml", Large + "faults: [{kind: cut-worker, worker: 1, from-round: 3, duration: 0}]");
        int port = Ports.Free();
        using Child run = Scratch.Start(
            $"run run.yaml --engine cluster --wait-for 1 --port {port} --out out",
            HeapOf(mebibytes: 72)
        );
        using Running worker = Scratch.Begin($"worker --join 127.0.0.1:{port}");

        run.Wait().Succeeded();

        Assert.Equal(1, (int)Scratch.Json("out/summary.json")["faults"]["workersLost"]);
        AssertSameAsActors("out", Large);
    }

    [Fact]
    public void A_worker_with_too_little_memory_says_how_many_would_do()
    {
        Scratch.Write("run.yaml", "generate: {nodes: 1000, samples: 5000, order: 2}\nsolver: {order: 2}\n");
        int port = Ports.Free();
        using Running run = Scratch.Begin($"run run.yaml --engine cluster --wait-for 1 --port {port} --out out");
        using Child worker = Scratch.Start($"worker --join 127.0.0.1:{port} --name small", HeapOf(mebibytes: 100));

        Outcome outcome = run.Wait();

        Assert.Equal(2, outcome.Code);
        Assert.Matches(
            @"small needs about \d+ MiB for its 1,000 nodes, and has 100 MiB. About \d workers",
            outcome.Errors
        );
    }

    [LinuxFact]
    public void Workers_return_to_a_coordinator_that_was_frozen()
    {
        Scratch.Write("run.yaml", Small + "network: {delay: 5ms}");
        using Child run = Scratch.Start("run run.yaml --engine cluster --workers 2 --out out");
        run.WaitUntil(() => Scratch.CountLines("out/trace.csv") > 3);
        Child.Signal(run.Id, "STOP");
        Thread.Sleep(TimeSpan.FromSeconds(11));
        Child.Signal(run.Id, "CONT");

        Assert.Contains("will join again", run.Wait(90).Succeeded().Errors);
        AssertSameAsActors("out");
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX2")]
    [LongData("DOTNET_EnableAVX512")]
    public void A_worker_with_narrower_registers_gives_the_same_bytes(string instructions)
    {
        int port = Ports.Free();
        Scratch.Write("run.yaml", Small);
        using Running run = Scratch.Begin(
            $"run run.yaml --engine cluster --workers 1 --wait-for 2 --port {port} --out out"
        );
        using Child worker = Scratch.Start(
            $"worker --join 127.0.0.1:{port}",
            new Dictionary<string, string> { [instructions] = "0" }
        );

        Assert.DoesNotContain("rounds otherwise", run.Wait().Succeeded().Errors);
        AssertSameAsActors("out");
    }

    [SkippableFact]
    public void A_worker_whose_library_rounds_otherwise_is_named()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && System.Runtime.Intrinsics.X86.Fma.IsSupported, "Needs glibc on x64.");
        int port = Ports.Free();
        Scratch.Write("run.yaml", Small);
        using Running run = Scratch.Begin($"run run.yaml --engine cluster --wait-for 1 --port {port} --out out");
        using Child worker = Scratch.Start(
            $"worker --join 127.0.0.1:{port} --name odd",
            new Dictionary<string, string> { ["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4" }
        );

        run.Wait().Succeeded();

        JsonArray warnings = Scratch.Json("out/summary.json")["warnings"].AsArray();
        Assert.Contains(warnings, warning =>
            ((string)warning).StartsWith("odd rounds otherwise", StringComparison.Ordinal)
        );
    }

    private static Dictionary<string, string> HeapOf(long mebibytes) =>
        new() { ["DOTNET_GCHeapHardLimit"] = $"{mebibytes << 20:X}" };
}
