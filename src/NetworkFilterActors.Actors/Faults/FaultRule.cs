using System.Text.Json.Serialization;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>
/// A <see cref="Fault"/> in node numbers and seconds. A crash rule stands for one crash of one actor.
/// </summary>
internal sealed record FaultRule(FaultKind Kind)
{
    /// <summary>The address of the one actor beside the graph.</summary>
    public const int Coordinator = -1;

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

    /// <summary>The victim is whichever node leads.</summary>
    public bool IsOnLeader { get; init; }

    /// <summary>It is a crash at a time, and not somewhere in a round.</summary>
    public bool IsTimed { get; init; }

    /// <summary>Its fault's position in the plan.</summary>
    public int Source { get; init; }

    /// <summary>How far a node is off.</summary>
    public double Size { get; init; }

    [JsonIgnore]
    public FaultType Type => FaultType.Of(Kind);

    public bool IsCrash => Type is Crash;

    public bool IsForGood => IsCrash ? Downtime == double.MaxValue : IsLasting && Type.MayLose && Probability == 1;

    public bool IsLasting => ToRound == long.MaxValue && Until == double.MaxValue;

    /// <summary>
    /// The longest that this fault can hold a pass up and still heal: some time, or else some rounds.
    /// </summary>
    public (double Seconds, double Rounds) Healing =>
        this switch
        {
            { IsCrash: true } => (IsForGood ? 0 : Downtime, 0),
            { Type.MayLose: true, Until: < double.MaxValue } => (Until - From, 0),
            { Type.MayLose: true, ToRound: < long.MaxValue } => (0, ToRound - FromRound + 1),
            _ => (0, 0),
        };

    public static long Key(int from, int to) => ((long)from << 32) | (uint)to;

    /// <summary>
    /// Null for a crash that is past. A leader that died is among the write-offs, and its successor must not die too.
    /// </summary>
    public FaultRule? After(long rounds, double seconds) =>
        IsCrash && (!IsForGood || IsOnLeader) && FromRound < rounds && From < seconds
            ? IsForGood
                ? this with
                {
                    FromRound = long.MaxValue,
                }
                : null
            : this with
            {
                FromRound = FromRound - rounds,
                ToRound = ToRound == long.MaxValue ? ToRound : ToRound - rounds,
                From = From - seconds,
                Until = Until - seconds,
            };

    /// <summary>What comes before the first round belongs to it.</summary>
    public bool IsActive(long round, double now) =>
        Math.Max(round, 1) >= FromRound && round <= ToRound && now >= From && now < Until;

    public bool Covers(int from, int to) => Type.Covers(this, from, to);

    public bool CoversTraffic(bool isBetweenNeighbours) =>
        Traffic == FaultTraffic.All || isBetweenNeighbours == (Traffic == FaultTraffic.Neighbour);
}
