using BenchmarkDotNet.Attributes;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Benchmarks;

/// <summary>One node's work in one hop, with eight blocks in cache.</summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private readonly double[] _factors = [1, 2, 3, 4, 5, 6, 7, 8];
    private Block[] _blocks;
    private double[] _result;

    [Params(32, 200, 2000)]
    public int Samples { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _blocks = [.. _factors.Select(value => new Block([.. Enumerable.Repeat(value, Samples)]))];
        _result = new double[Samples];
    }

    [Benchmark(Baseline = true)]
    public void ScalarNeighbourSum()
    {
        Array.Clear(_result);
        for (int j = 0; j < _blocks.Length; j++)
        {
            double[] block = _blocks[j].Data;
            for (int t = 0; t < block.Length; t++)
            {
                _result[t] += _factors[j] * block[t];
            }
        }
    }

    [Benchmark]
    public void NeighbourSum() => Simd.Combine(_factors, _blocks, _result);

    [Benchmark]
    public void GradientProducts() => Simd.AddDots(_blocks[0].Span, _blocks, 1, _result);
}

/// <summary>Whole passes of the direct engine.</summary>
[MemoryDiagnoser]
public class PassBenchmarks
{
    private DirectNetwork _network;
    private Pass _gradient;

    [GlobalSetup]
    public void Setup()
    {
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 10_000,
                    Samples = 200,
                    Order = 1,
                },
                0
            )
            .Problem;
        var topology = new Topology(problem.Graph);
        _network = new DirectNetwork(
            topology,
            new Dataset(problem, topology, new FitOptions()).Signals.Held(),
            CancellationToken.None
        );
        _gradient = PassRatios.GradientPass(topology, 200, 5);
    }

    [Benchmark(Baseline = true)]
    public Task Gradient() => _network.RunAsync(_gradient);

    [Benchmark]
    public Task TapSums() =>
        _network.RunAsync(
            _gradient with
            {
                Spec = _gradient.Spec with { Kind = new TapSumsPass(((GradientPass)_gradient.Spec.Kind).Basis) },
            }
        );

    [Benchmark]
    public Task Line() =>
        _network.RunAsync(
            _gradient with
            {
                Spec = _gradient.Spec with { Kind = new LinePass(((GradientPass)_gradient.Spec.Kind).Filter) },
                Direction = _gradient.Shift,
            }
        );
}
