using NetworkFilterActors.Actors.Faults;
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

    public Radio? Radio { get; init; }

    /// <summary>The share that arrives on each directed link that loses any, by <see cref="FaultRule.Key"/>.</summary>
    public Dictionary<long, double> Deliveries { get; init; } = [];

    /// <summary>All that a node may know of the faults.</summary>
    public bool CanFail =>
        Deliveries.Count > 0 || Radio?.Access == RadioAccess.Csma || Rules.Any(rule => rule.Type.MayLose);

    public bool IsPerfect => IsUniform && Latency == 0;

    /// <summary>Every message takes the latency and nothing else befalls it, so no link needs any state.</summary>
    public bool IsUniform => Jitter == 0 && Bandwidth == double.MaxValue && Rules.Length + Deliveries.Count == 0;

    /// <summary>The share that arrives on one directed link in the long run.</summary>
    public double MeanDelivery(int from, int to) =>
        Rules
            .Where(rule => rule.Covers(from, to) && rule is { IsLasting: true, Traffic: FaultTraffic.All })
            .Aggregate(Deliveries.GetValueOrDefault(FaultRule.Key(from, to), 1), (share, rule) =>
                share * (1 - rule.Type.MeanLoss(rule))
            );

    /// <summary>The energy of a node that sends and receives so many bytes in so long; null without a radio.</summary>
    public double? Joules(double sent, double heard, double seconds)
    {
        if (Radio is null)
        {
            return null;
        }

        (double sending, double receiving) = (8 * sent / Bandwidth, 8 * heard / Bandwidth);
        double listening = Radio.Listening * Math.Max(0, seconds - sending - receiving);
        double charge = sending * Radio.SendingMilliamperes + (receiving + listening) * Radio.ReceivingMilliamperes;
        return charge * Radio.Volts / 1000;
    }

    /// <summary>
    /// The plan as a resumed run meets it. The crashes that were due have happened, and the dead are dead from its
    /// start.
    /// </summary>
    public MediumSettings After(long rounds, double seconds) =>
        rounds == 0
            ? this
            : this with
            {
                Rules = [.. Rules.Select(rule => rule.After(rounds, seconds)).OfType<FaultRule>()],
            };

    /// <summary>
    /// Whether a fault that never heals touches what was written off, so that a resumed run need not wait to find it
    /// again.
    /// </summary>
    public bool KeepsOut(Losses losses) =>
        Rules.Any(rule => rule.IsForGood && (!rule.IsCrash || rule.IsOnLeader || losses.Nodes.Overlaps(rule.Nodes)));

    public static MediumSettings Resolve(NetworkOptions options, Topology topology, int seed, bool isVirtual)
    {
        options.Validate();
        if (options.Radio is not null && !isVirtual)
        {
            throw new InputException("A radio runs in virtual time. Use --engine simulated.");
        }

        var resolver = new FaultResolver(topology, options, new SeededRandom(seed, -2));
        return new MediumSettings(topology.Count, seed)
        {
            Latency = options.Latency?.TotalSeconds ?? (isVirtual && options.Radio is null ? 1e-3 : 0),
            Jitter = options.Jitter.TotalSeconds,
            Bandwidth = options.Bandwidth ?? (options.Radio is null ? double.MaxValue : Radio.UsualBitsPerSecond),
            Radio = options.Radio,
            Deliveries = resolver.Deliveries(),
            ComputeTime = options.ComputeTime.TotalSeconds,

            Rules = [.. options.Faults.SelectMany(resolver.Resolve)],
        };
    }
}
