namespace NetworkFilterActors.Actors.Medium;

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

    /// <summary>The victim is whichever node leads.</summary>
    public bool IsOnLeader { get; init; }

    /// <summary>Its fault's position in the plan.</summary>
    public int Source { get; init; }

    /// <summary>For a liar, the share by which it falsifies.</summary>
    public double Size { get; init; }

    public bool IsCrash =>
        Kind is FaultKind.Crash or FaultKind.CoordinatorCrash or FaultKind.Death or FaultKind.StorageLoss;

    public bool IsForGood => IsCrash ? Downtime == double.MaxValue : IsLasting && MayLose && Probability == 1;

    public bool IsLasting => ToRound == long.MaxValue && Until == double.MaxValue;

    public bool MayLose =>
        Kind is not (FaultKind.Duplicate or FaultKind.Delay or FaultKind.Straggler or FaultKind.Liar);

    /// <summary>
    /// The share of messages lost at random; certain loss is an outage, and no reason to wait longer.
    /// </summary>
    public double MeanLoss
    {
        get
        {
            double share = Kind switch
            {
                FaultKind.Loss or FaultKind.Corrupt => Probability,
                FaultKind.Burst when Enter > 0 => Probability * Enter / (Enter + Leave),
                _ => 0,
            };
            return share < 1 ? share : 0;
        }
    }

    /// <summary>
    /// The longest that this fault can hold a pass up and still heal: some time, or else some rounds.
    /// </summary>
    public (double Seconds, double Rounds) Healing =>
        this switch
        {
            { IsCrash: true } => (IsForGood ? 0 : Downtime, 0),
            { MayLose: true, Until: < double.MaxValue } => (Until - From, 0),
            { MayLose: true, ToRound: < long.MaxValue } => (0, ToRound - FromRound + 1),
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

    public bool IsActive(long round, double now) =>
        round >= FromRound && round <= ToRound && now >= From && now < Until;

    public bool Covers(int from, int to) =>
        Kind switch
        {
            FaultKind.Partition => Nodes.Contains(from) != Nodes.Contains(to) && (!OneWay || Nodes.Contains(from)),
            FaultKind.Straggler or FaultKind.Liar => Nodes.Contains(from),
            _ when IsCrash => IsOnLeader || Nodes.Contains(to),
            _ => IsEverywhere || Names(from, to),
        };

    public bool Covers(Message message) =>
        Traffic switch
        {
            FaultTraffic.Neighbour => message.Is(Handling.BetweenNeighbours),
            FaultTraffic.Coordinator => !message.Is(Handling.BetweenNeighbours),
            _ => true,
        };

    private bool IsEverywhere => Nodes.Count == 0 && Links.Count == 0;

    private bool Names(int from, int to) =>
        Nodes.Contains(from) || (!OneWay && Nodes.Contains(to)) || Links.Contains(Key(from, to));
}
