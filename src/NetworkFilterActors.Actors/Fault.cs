using NetworkFilterActors.Actors.Faults;

namespace NetworkFilterActors.Actors;

/// <summary>Which messages a link fault touches.</summary>
public enum FaultTraffic
{
    /// <summary>All of them.</summary>
    All,

    /// <summary>Only the values that neighbours exchange.</summary>
    Neighbour,

    /// <summary>Only what comes from, or is meant for, the coordinator.</summary>
    Coordinator,
}

/// <summary>
/// One fault: what happens, where and when. Unless narrowed, it applies to every link for the whole run.
/// </summary>
/// <param name="Kind">What happens.</param>
public sealed record Fault(FaultKind Kind)
{
    /// <summary>The chance that a message is hit.</summary>
    public double Probability { get; init; } = 1;

    /// <summary>For a burst, the chance per message that a good link turns bad.</summary>
    public double Enter { get; init; } = 0.05;

    /// <summary>For a burst, the chance per message that a bad link recovers.</summary>
    public double Leave { get; init; } = 0.3;

    /// <summary>For a delay or a straggler, the fixed part.</summary>
    public TimeSpan Delay { get; init; }

    /// <summary>For a delay or a straggler, the largest random part.</summary>
    public TimeSpan Jitter { get; init; }

    /// <summary>Node names; "coordinator" names the coordinator.</summary>
    public IReadOnlyList<string> Nodes { get; init; } = [];

    /// <summary>Links, by the names of their ends.</summary>
    public IReadOnlyList<(string From, string To)> Links { get; init; } = [];

    /// <summary>Only what leaves the listed nodes, or runs from a link's first end to its second.</summary>
    public bool OneWay { get; init; }

    /// <summary>Which messages.</summary>
    public FaultTraffic Traffic { get; init; }

    /// <summary>For crashes and stragglers without <see cref="Nodes"/>, how many nodes to draw.</summary>
    public int Count { get; init; } = 1;

    /// <summary>Which worker, counting from 1.</summary>
    public int Worker { get; init; } = 1;

    /// <summary>
    /// How long a crashed node, or a paused or cut-off worker, stays away. The default is no time for a node, and for
    /// good for a worker.
    /// </summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>
    /// The first round, counting from 1. A crash without a round or time comes in one of the first six.
    /// </summary>
    public int? FromRound { get; init; }

    /// <summary>The last round. Crashes are spread over the rounds.</summary>
    public int? ToRound { get; init; }

    /// <summary>When the fault begins.</summary>
    public TimeSpan? From { get; init; }

    /// <summary>When it ends.</summary>
    public TimeSpan? Until { get; init; }

    /// <summary>How far a liar or a sensor is off.</summary>
    public double Size { get; init; } = 1;

    /// <summary>A sensor's first bad row, counting from 1.</summary>
    public long FromRow { get; init; } = 1;

    internal FaultType Type => FaultType.Of(Kind);

    internal string Describe()
    {
        string where = Nodes.Count == 0 ? "" : $" of {Plural.FirstFew(Nodes)}";
        string round = FromRound is null ? "" : $" from round {FromRound}";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"the {Type.Name}{where}{round}"
                + $"{(From is null ? "" : " from ")}{From?.TotalSeconds}{(From is null ? "" : " s")}"
        );
    }

    internal void Validate()
    {
        InputException.Require(Enum.IsDefined(Kind), "kind", Kind, "one of the kinds of fault");
        InputException.Require(Math.Abs(Size) <= 1e6, "size", Size, "from -1e6 to 1e6");
        InputException.RequireWithin("from-row", FromRow, 1);
        InputException.RequireWithin("probability", Probability, 0, 1);
        InputException.RequireWithin("enter", Enter, 0, 1);
        InputException.RequireWithin("leave", Leave, 0, 1);
        InputException.RequireWithin("count", Count, 0, 100_000);
        InputException.RequireWithin("worker", Worker, 1);
        InputException.RequireWithin("from-round", FromRound, 1);
        InputException.Require(!(ToRound < (FromRound ?? 1)), "to-round", ToRound, "at least from-round");
        InputException.Require(!(Until <= (From ?? TimeSpan.Zero)), "until", Until, "later than from");
        InputException.Require(
            Delay >= TimeSpan.Zero && Jitter >= TimeSpan.Zero && !(Duration < TimeSpan.Zero),
            "A time",
            "negative",
            "at least 0"
        );
        Type.Validate(this);
    }
}
