using System.Diagnostics;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>The time of one cost-and-gradient pass, compared across engines, graphs and sizes in one process.</summary>
internal static class PassRatios
{
    private const int Rounds = 7;

    public static Pass GradientPass(Topology topology, int samples, int order)
    {
        var space = new ShiftSpace(topology, ShiftFamily.Laplacian);
        double[] shift = space.Spread(space.Unit());
        var filter = new Filter(Basis.OrthogonalOn(topology, shift, order), [.. Enumerable.Repeat(1.0, order + 1)]);
        return new Pass(new PassSpec(new GradientPass(filter), 0, samples), shift);
    }

    public static void Run(Options options)
    {
        const int Nodes = 10_000;
        const int Samples = 200;
        const int Order = 5;
        Graph sensors = Sensors(Nodes);
        Problem problem = Noise(sensors, Samples);
        double[] times = Compare(
            () => Time(new DirectEngine(), problem, Order).Seconds,
            () => Time(new ActorEngine(), problem, Order).Seconds,
            Triad
        );
        Console.WriteLine(
            $"Pass, N={Nodes}, T={Samples}, K={Order}: direct {times[0] * 1e3:0.0} ms, "
                + $"actors {times[1] * 1e3:0.0} ms, ratio {times[1] / times[0]:0.00}"
        );

        // The signal arrays that each hop must read or write once, whatever the cache holds of the neighbours:
        // forward 2 and then 3 a hop; K + 1 more for the residual; backward 3, then 4, then 5 a hop, and 2 in the last.
        const int Arrays = 3 * Order - 1 + Order + 1 + 5 * Order - 6;
        double rate = 8.0 * Arrays * Nodes * Samples / times[0];
        double triad = 1 / times[2];
        Console.WriteLine(
            $"Bandwidth: direct {rate / 1e9:0.0} GB/s over {Arrays} arrays, triad {triad / 1e9:0.0} GB/s, "
                + $"share {rate / triad:0%}"
        );

        Traffic counted = Time(new ActorEngine(), problem, Order).PerPass;
        long n = Nodes;
        long e = sensors.Edges.Count;
        Console.WriteLine(
            $"Cost model, E={e}: messages {4 * Order * e + 2 * n} (counted {counted.Messages}), "
                + $"to the coordinator {40 * n + 16 * e} bytes (counted {counted.CoordinatorBytes}), "
                + $"all {4 * Order * e * (24 + 8 * Samples) + n * (112 + 32 * Order) + 32 * e} "
                + $"bytes (counted {counted.Bytes})"
        );

        Graph small = Sensors(2000);
        Problem few = Noise(small, Samples);
        Problem many = Noise(small, 10 * Samples);
        foreach (Engine engine in new Engine[] { new DirectEngine(), new ActorEngine() })
        {
            times = Compare(() => Time(engine, few, 3).Seconds, () => Time(engine, many, 3).Seconds);
            Console.WriteLine(
                $"Ten times the samples, {engine.GetType().Name}, N=2000, K=3: ratio {times[1] / times[0]:0.0}; "
                    + $"coordinator bytes {Time(engine, few, 3).PerPass.CoordinatorBytes} and "
                    + $"{Time(engine, many, 3).PerPass.CoordinatorBytes}"
            );
        }

        Graph hubs = options.Optional("--hub-graph") is { } file
            ? GraphFile.Read(file, new ReadOptions()).Graph
            : SyntheticCase
                .Generate(
                    new CaseOptions
                    {
                        Kind = GraphKind.BarabasiAlbert,
                        Nodes = 6000,
                        Degree = 4,
                        Samples = 1,
                        Order = 1,
                    },
                    0
                )
                .Problem.Graph;
        Graph even = Sensors((int)((long)hubs.Edges.Count * Nodes / e));
        foreach (
            (Engine engine, int samples) in from engine in new Engine[] { new DirectEngine(), new ActorEngine() }
            from samples in new[] { 32, Samples }
            select (engine, samples)
        )
        {
            times = Compare(
                () => Time(engine, Noise(even, samples), 3).Seconds,
                () => Time(engine, Noise(hubs, samples), 3).Seconds
            );
            Console.WriteLine(
                $"Hub graph of {hubs.Edges.Count} edges against a sensor graph of {even.Edges.Count}, "
                    + $"{engine.GetType().Name}, T={samples}, K=3: ratio {times[1] / times[0]:0.00}"
            );
        }
    }

    private static Graph Sensors(int nodes) =>
        SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = nodes,
                    Samples = 1,
                    Order = 1,
                },
                0
            )
            .Problem.Graph;

    private static Problem Noise(Graph graph, int samples)
    {
        var random = new SeededRandom(1);
        double[][] Draw() =>
            [.. graph.Nodes.Select(_ => Enumerable.Range(0, samples).Select(_ => random.NextDouble()).ToArray())];
        return Problem.FromPairs(graph, Draw(), Draw());
    }

    /// <summary>Medians over interleaved rounds, so that a slow spell of the machine hits every side.</summary>
    public static double[] Compare(params Func<double>[] measures)
    {
        double[][] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => measures.Select(measure => measure()).ToArray()),
        ];
        return [.. measures.Select((_, i) => rounds.Select(round => round[i]).Median())];
    }

    /// <summary>The median pass after warming up. Each pass sends its weights anew, as in a fit.</summary>
    private static (double Seconds, Traffic PerPass) Time(Engine engine, Problem problem, int order)
    {
        GC.Collect();
        return OnNetwork
            .Ask(engine, problem, async (network, topology) =>
            {
                Pass pass = GradientPass(topology, problem.X[0].Length, order);
                var times = new List<double>();
                Traffic before = null;
                for (var total = Stopwatch.StartNew(); times.Count < 12 || total.Elapsed.TotalSeconds < 1.5; )
                {
                    pass = pass with { Shift = pass.Shift.Values.ToArray() };
                    before = network.Traffic;
                    long start = Stopwatch.GetTimestamp();
                    await network.RunAsync(pass);
                    times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
                }

                Traffic after = network.Traffic;
                return (
                    times.Skip(times.Count / 2).Median(),
                    new Traffic
                    {
                        Messages = after.Messages - before.Messages,
                        Bytes = after.Bytes - before.Bytes,
                        CoordinatorBytes = after.CoordinatorBytes - before.CoordinatorBytes,
                    }
                );
            })
            .Answer;
    }

    /// <summary>
    /// Seconds per byte of a = b + 3c on all cores, over arrays far larger than the cache, counting 24 bytes per
    /// element.
    /// </summary>
    private static double Triad()
    {
        const int Length = 16_000_000;
        Block a = BlockPool.Allocate(Length);
        Block b = BlockPool.Allocate(Length);
        Block c = BlockPool.Allocate(Length);
        b.Span.Fill(1);
        c.Span.Fill(2);
        return Enumerable
            .Range(0, 12)
            .Select(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                ParallelRanges.Run(Length, Environment.ProcessorCount, (from, to) =>
                    Simd.Combine([1, 3], [b.Slice(from, to - from), c.Slice(from, to - from)], a.Span[from..to])
                );
                return Stopwatch.GetElapsedTime(start).TotalSeconds / (24.0 * Length);
            })
            .Skip(2)
            .Median();
    }
}
