using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// The network's options with names resolved and random choices made: all that a worker process needs. Times are in
/// seconds.
/// </summary>
internal sealed record MediumSettings(int Nodes, int Seed)
{
    public double Latency { get; init; }

    public double Jitter { get; init; }

    public double Bandwidth { get; init; } = double.MaxValue;

    public double ComputeTime { get; init; }

    public FaultRule[] Rules { get; init; } = [];

    public bool IsPerfect => IsUniform && Latency == 0;

    /// <summary>Every message takes the latency and nothing else befalls it, so no link needs any state.</summary>
    public bool IsUniform => Jitter + ComputeTime == 0 && Bandwidth == double.MaxValue && Rules.Length == 0;

    public static MediumSettings Resolve(NetworkOptions options, Topology topology, int seed, bool isVirtual)
    {
        options.Validate();
        var resolver = new FaultResolver(topology, options, new SeededRandom(seed, -2));
        return new MediumSettings(topology.Count, seed)
        {
            Latency = options.Latency?.TotalSeconds ?? (isVirtual ? 1e-3 : 0),
            Jitter = options.Jitter.TotalSeconds,
            Bandwidth = options.Bandwidth ?? double.MaxValue,
            ComputeTime = options.ComputeTime.TotalSeconds,

            Rules = [.. options.Faults.Where(fault => !fault.IsOnWorker).SelectMany(resolver.Resolve)],
        };
    }
}
