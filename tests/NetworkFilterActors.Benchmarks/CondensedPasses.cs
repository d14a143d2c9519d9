using System.Diagnostics;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>The bytes and the time of a cost-and-gradient evaluation after the flood, at T and 10 T samples.</summary>
internal static class CondensedPasses
{
    private const int Rounds = 5;
    private const int Evaluations = 100;

    public static void Run()
    {
        int[] lengths = [1000, 10_000];
        var results = Enumerable
            .Range(0, Rounds)
            .SelectMany(_ => lengths)
            .Select(Measure)
            .ToLookup(result => result.Samples);
        double Seconds(int samples) => results[samples].Select(result => result.Seconds).Median();
        foreach (int samples in lengths)
        {
            double flood = results[samples].Select(result => result.FloodSeconds).Median();
            Console.WriteLine(
                $"T={samples}: flood {flood:0.00} s; then {1000 * Seconds(samples):0.00} ms and "
                    + $"{results[samples].First().Bytes:N0} bytes an evaluation"
            );
        }

        Console.WriteLine($"Ten times the samples take {Seconds(lengths[1]) / Seconds(lengths[0]):0.00} times as long");
    }

    private static (int Samples, double FloodSeconds, double Seconds, long Bytes) Measure(int samples)
    {
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 1000,
                    Samples = samples,
                    Order = 3,
                },
                0
            )
            .Problem;
        async Task<(int, double, double, long)> AskAsync(INetwork plain, Topology topology)
        {
            INetwork network = OnNetwork.InMode(
                plain,
                topology,
                PassMode.Condensed,
                new SamplePlan(samples, 0, 0, false)
            );
            var filter = Filter.FromTaps([1, 1, 1, 1]);
            var spec = new PassSpec(new TapSumsPass(filter.Basis), 0, samples);
            async Task EvaluateAsync()
            {
                double[] shift = [.. Enumerable.Repeat(0.1, topology.SlotCount)];
                await network.RunAsync(new Pass(spec, shift));
                await network.RunAsync(new Pass(spec with { Kind = new GradientPass(filter) }, shift));
            }

            var watch = Stopwatch.StartNew();
            await EvaluateAsync();
            double flood = watch.Elapsed.TotalSeconds;
            long bytes = network.Traffic.Bytes;
            watch.Restart();
            for (int i = 0; i < Evaluations; i++)
            {
                await EvaluateAsync();
            }

            return (
                samples,
                flood,
                watch.Elapsed.TotalSeconds / Evaluations,
                (network.Traffic.Bytes - bytes) / Evaluations
            );
        }

        return OnNetwork.Ask(new ActorEngine(), problem, AskAsync).Answer;
    }
}
