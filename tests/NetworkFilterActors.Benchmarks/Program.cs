using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace NetworkFilterActors.Benchmarks;

/// <summary>docs/reference/benchmarks.md explains each suite.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        var options = new Options(args);
        var suites = new Dictionary<string, Action>
        {
            ["kernels"] = () =>
                BenchmarkRunner.Run(
                    [typeof(KernelBenchmarks), typeof(PassBenchmarks)],
                    DefaultConfig.Instance.AddJob(
                        BenchmarkDotNet.Jobs.Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)
                    )
                ),
            ["passes"] = () => PassRatios.Run(options),
            ["condensed"] = CondensedPasses.Run,
            ["baseline"] = () => Baseline.Run(options),
            ["default-fit"] = () => DefaultFits.Run(options),
            ["scale"] = WholeRuns.Scale,
            ["million"] = WholeRuns.Million,
            ["startup"] = WholeRuns.Startup,
            ["checks"] = WholeRuns.CostOfChecks,
            ["reading"] = WholeRuns.Reading,
            ["cluster"] = WholeRuns.Cluster,
            ["rejoin"] = () => ClusterRuns.Rejoin(options),
            ["million-actors"] = () => ClusterRuns.Million(options),
            ["accuracy"] = () => new AccuracySweep(options).Run(),
            ["rough"] = () => new RoughSweep(options).Rough(),
            ["measured"] = () => new RoughSweep(options).Measured(),
            ["elected"] = () => new ElectedSweep(options).Accuracy(),
            ["leader"] = ElectedSweep.LeadersLoad,
            ["survival"] = () => new ElectedSweep(options).Survival(),
            ["radio"] = () => new RadioSweep(options).Bytes(),
            ["rare-loss"] = () => new RadioSweep(options).RareLoss(),
            ["csma"] = () => CsmaFigures.Run(options),
            ["jobs"] = WholeRuns.Jobs,
            ["programs"] = ProgramRuns.Speed,
            ["rounds"] = RoundRuns.Speed,
            ["leaderless"] = () => ProgramRuns.Accuracy(options),
            ["watch"] = () => new WatchSweep(options).Accuracy(),
            ["watch-cost"] = WatchSweep.Cost,
            ["physical"] = () => new PhysicalSweep(options).Accuracy(),
            ["physical-watch"] = () => new PhysicalSweep(options).Watch(),
            ["physical-speed"] = PhysicalSweep.Speed,
            ["watch-after"] = () => new AftermathSweep(options).Run(),
            ["series"] = () => SeriesSweep.Run(options),
        };
        string[] chosen = [.. args.TakeWhile(arg => !arg.StartsWith("--", StringComparison.Ordinal))];
        if (chosen.Length == 0 || !chosen.All(suites.ContainsKey))
        {
            Console.Error.WriteLine($"Name one or more suites: {string.Join(", ", suites.Keys)}.");
            return 2;
        }

        Array.ForEach(chosen, suite => suites[suite]());
        return 0;
    }
}

internal sealed class Options(string[] args)
{
    public string Optional(string name) => args.SkipWhile(arg => arg != name).Skip(1).FirstOrDefault();

    public int Number(string name, int fallback) =>
        Optional(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : fallback;

    /// <summary>The seeds of a suite, unless --first-seed or --seeds gives others.</summary>
    public IEnumerable<int> Seeds(int first, int count) =>
        Enumerable.Range(Number("--first-seed", first), Number("--seeds", count));
}
