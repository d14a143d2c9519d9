using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>What a fit of 30 nodes sends over slow links. The figures are counts, the same on any machine.</summary>
internal sealed class RadioSweep(Options options)
{
    public void Bytes()
    {
        foreach (string flags in new[] { "--coordinator fixed", "--precision 16", "--coordinator elected" })
        {
            JsonNode[] fits = Fits($"--radio 802.15.4 {flags}");
            Console.WriteLine(
                $"{flags}: median {fits.Select(BytesOf).Median() / 1e6:0.0} MB, "
                    + $"weight error {fits.Select(fit => (double)fit["truth"]["weightError"]).Median():G3}"
            );
            JsonNode first = fits[0]["traffic"];
            Console.WriteLine(
                $"  The first seed: {BytesOf(fits[0]) / 1e6:0.0} MB, against "
                    + $"{(double)first["collectBytes"] / 1e6:0.00} for collecting; {first["stages"].ToJsonString()}"
            );
        }
    }

    public void RareLoss()
    {
        const string Slow = "--bandwidth 250kbit/s --checks no";
        JsonNode[] lossless = Fits(Slow);
        foreach (string loss in new[] { "0.0001", "0.01" })
        {
            JsonNode[] lossy = Fits($"{Slow} --loss {loss}");
            double Worst(Func<JsonNode, double> figure) => lossy.Zip(lossless, (a, b) => figure(a) / figure(b)).Max();
            Console.WriteLine(
                $"Loss {loss}: at worst {Worst(BytesOf):0.00} times the bytes, and "
                    + $"{Worst(fit => (double)fit["virtualSeconds"]):0.0} times the virtual time"
            );
        }
    }

    private static double BytesOf(JsonNode summary) => (double)summary["traffic"]["bytes"];

    private static JsonNode Fit(string flags, int seed)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "run.yaml",
            "engine: simulated\ngenerate: {order: 2, snr-db: 30}\nsolver: {order: 2, shift: laplacian}"
        );
        scratch.NfaProcess($"run run.yaml {flags} --seed {seed} --out out").Succeeded();
        return scratch.Json("out/summary.json");
    }

    private JsonNode[] Fits(string flags) =>
        [.. options.Seeds(first: 0, count: 10).AsParallel().AsOrdered().Select(seed => Fit(flags, seed))];
}
