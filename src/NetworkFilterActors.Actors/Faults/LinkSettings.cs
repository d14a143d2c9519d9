using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>
/// The network's options with names resolved and random choices made: all that a worker process needs. Times are in
/// seconds.
/// </summary>
internal sealed record LinkSettings(int Nodes, int Seed)
{
    public double Latency { get; init; }

    public double Jitter { get; init; }

    public double Bandwidth { get; init; } = double.MaxValue;

    public double ComputeTime { get; init; }

    public int? Bits { get; init; }

    public bool IsBestEffort { get; init; }

    public FaultRule[] Rules { get; init; } = [];

    public bool Survives { get; init; }

    /// <summary>Null if nobody watches for silence: nothing can be lost, or nothing could be done about it.</summary>
    public WatchTimes? Watch { get; init; }

    public bool IsPerfect =>
        Latency + Jitter + ComputeTime == 0 && Bandwidth == double.MaxValue && Bits is null && Rules.Length == 0;

    public static LinkSettings Resolve(NetworkOptions options, Topology topology, int seed, bool isVirtual)
    {
        options.Validate();
        var resolver = new FaultResolver(topology, options, new SeededRandom(seed, -2));
        return new LinkSettings(topology.Count, seed)
        {
            Latency = options.Latency?.TotalSeconds ?? (isVirtual ? 1e-3 : 0),
            Jitter = options.Jitter.TotalSeconds,
            Bandwidth = options.Bandwidth ?? double.MaxValue,
            ComputeTime = options.ComputeTime.TotalSeconds,
            Bits = options.Bits,
            Survives = options.Survive,
            IsBestEffort = options.Delivery == Delivery.BestEffort,
            Rules = [.. options.Faults.Where(fault => !fault.IsOnWorker).SelectMany(resolver.Resolve)],
        };
    }
}
