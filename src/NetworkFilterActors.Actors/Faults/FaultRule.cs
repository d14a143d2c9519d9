using NetworkFilterActors.Actors.Messages;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>
/// A <see cref="Fault"/> in node numbers and seconds. A crash rule stands for one crash of one actor.
/// </summary>
internal sealed record FaultRule(FaultKind Kind)
{
    public const string CoordinatorName = "coordinator";

    public double Probability { get; init; } = 1;

    public double Enter { get; init; }

    public double Leave { get; init; }

    public double Delay { get; init; }

    public double Jitter { get; init; }

    public double Downtime { get; init; }

    public HashSet<int> Nodes { get; init; } = [];

    /// <summary>Directed links, by <see cref="Key"/>.</summary>
    public HashSet<long> Links { get; init; } = [];

    public bool OneWay { get; init; }

    public FaultTraffic Traffic { get; init; }

    public long FromRound { get; init; } = 1;

    public long ToRound { get; init; } = long.MaxValue;

    public double From { get; init; }

    public double Until { get; init; } = double.MaxValue;

    public bool IsCrash => Kind is FaultKind.Crash or FaultKind.CoordinatorCrash;

    public bool MayLose => Kind is not (FaultKind.Duplicate or FaultKind.Delay or FaultKind.Straggler);

    /// <summary>
    /// The share of messages lost at random; certain loss is an outage, and no reason to wait longer.
    /// </summary>
    public double MeanLoss =>
        (
            Kind switch
            {
                FaultKind.Loss => Probability,
                FaultKind.Burst when Enter > 0 => Probability * Enter / (Enter + Leave),
                _ => 0,
            }
        )
            is < 1
                and var share
            ? share
            : 0;

    public static long Key(int from, int to) => ((long)from << 32) | (uint)to;

    /// <summary>The longest that this fault can hold a pass up and still heal.</summary>
    public double HealsWithin(double roundSeconds) =>
        !MayLose ? 0
        : IsCrash ? Downtime
        : Math.Min(
            Until < double.MaxValue ? Until - From : double.MaxValue,
            ToRound < long.MaxValue ? (ToRound - FromRound + 1) * roundSeconds : double.MaxValue
        )
            is < double.MaxValue
                and var length
            ? length
        : 0;

    public bool IsActive(long round, double now) =>
        round >= FromRound && round <= ToRound && now >= From && now < Until;

    public bool Covers(int from, int to) =>
        Kind switch
        {
            FaultKind.Partition => Nodes.Contains(from) != Nodes.Contains(to) && (!OneWay || Nodes.Contains(from)),
            FaultKind.Straggler => Nodes.Contains(from),
            _ when IsCrash => Nodes.Contains(to),
            _ => Nodes.Count + Links.Count == 0
                || Nodes.Contains(from)
                || (!OneWay && Nodes.Contains(to))
                || Links.Contains(Key(from, to)),
        };

    public bool Covers(Message message) =>
        Traffic == FaultTraffic.All || (Traffic == FaultTraffic.Neighbour) == (message.Hop != Message.NoHop);
}
