using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>One pass's time limits, in seconds.</summary>
/// <param name="WaitLimits">The nodes' waits.</param>
/// <param name="Legs">How many messages in a row the coordinator waits for before it asks again.</param>
/// <param name="Round">When a pass that is still unfinished counts as a new round.</param>
/// <param name="Deadline">When the run is given up.</param>
internal readonly record struct PassTimes(WaitLimits WaitLimits, int Legs, double Round, double Deadline);

/// <summary>What an engine's time passes in.</summary>
internal enum Timing
{
    Virtual,
    Threads,
    Processes,
}

/// <summary>
/// How much longer the operator is prepared to wait, who knows what faults were injected. Only the deadline depends on
/// it.
/// </summary>
/// <param name="Delay">What faults may add to a message's way.</param>
/// <param name="Answered">The chance that a question and its answer both arrive.</param>
/// <param name="HealingSeconds">The length of the faults that heal after some time.</param>
/// <param name="HealingRounds">That of those which heal after some rounds.</param>
internal sealed record Patience(double Delay, double Answered, double HealingSeconds, double HealingRounds)
{
    public static Patience For(MediumSettings medium)
    {
        double arrives = medium.Rules.Aggregate(medium.Deliveries.Values.DefaultIfEmpty(1).Min(), (share, rule) =>
            share * (1 - rule.Type.MeanLoss(rule))
        );
        return new Patience(
            medium.Rules.Sum(rule => rule.Delay + rule.Jitter),
            Math.Pow(Math.Max(0.1, arrives), 2),
            medium.Rules.Sum(rule => rule.Healing.Seconds),
            medium.Rules.Sum(rule => rule.Healing.Rounds)
        );
    }
}

/// <summary>
/// The operator's limits on a pass, from its size and the links as they are meant to work, so that they suit both a
/// laptop and a slow radio.
/// </summary>
/// <param name="LinkDelay">What every message takes, whatever its size.</param>
/// <param name="SecondsPerNumber">What each of its numbers adds.</param>
/// <param name="Work">The slots whose work one process does in real time.</param>
/// <param name="Depth">The links between the coordinator and its furthest node.</param>
/// <param name="NumbersInOrder">How large an order or a report can be, beside its sums.</param>
/// <param name="Floor">The least wait that the engine's clock can tell. Processes need more than threads.</param>
internal sealed record Timeouts(
    double LinkDelay,
    double SecondsPerNumber,
    int Work,
    int Depth,
    double NumbersInOrder,
    double Floor
)
{
    /// <summary>Keeps a pause of the machine, as for garbage collection, from ending a run on fast links.</summary>
    private const double LeastDeadline = 30;

    /// <summary>A stalled round lasts this many times as long as a pass with one resend per hop.</summary>
    private const double RoundsSlack = 10;

    private const double RoundsPerDeadline = 20;

    /// <summary>Backoffs, collisions and repairs make a crowded channel about this many times as slow.</summary>
    private const int SlownessOfCsma = 4;

    /// <summary>About the largest order of an elected leader, or the sums of one.</summary>
    private const int NumbersInLeadersOrder = 600;

    /// <summary>Otherwise nobody needs a timer.</summary>
    public bool CanFail { get; init; }

    public bool IsBestEffort { get; init; }

    public double? ResendAfter { get; init; }

    public double? HopDeadline { get; init; }

    public double? GivenDeadline { get; init; }

    public required Patience Patience { get; init; }

    public static Timeouts Of(NetworkOptions options, MediumSettings medium, Routes routes, Timing timing)
    {
        Topology topology = routes.Topology;
        (int depth, double numbers) =
            options.Coordinator == CoordinatorKind.Elected
                ? (topology.Depth + 1, NumbersInLeadersOrder)
                : (routes.Depth, routes.IsTree ? 3.0 * topology.SlotCount : topology.MaxDegree);
        double floor = timing switch
        {
            Timing.Virtual => 1e-4,
            Timing.Threads => 1e-3,
            _ => 0.01,
        };

        // On a radio, a message may wait for those of all the nodes within two hops.
        int turns = medium.Radio is null ? 1 : Math.Min(topology.Count, 3 * topology.MaxDegree);
        turns *= medium.Radio?.Access == RadioAccess.Csma ? SlownessOfCsma : 1;
        double delay = medium.Latency + medium.Jitter + medium.ComputeTime;
        return new Timeouts(
            delay,
            64 * turns / medium.Bandwidth,
            timing == Timing.Virtual ? 0 : topology.SlotCount,
            depth,
            numbers,
            floor
        )
        {
            CanFail = medium.CanFail || options.Survive || options.Delivery == Delivery.BestEffort,
            IsBestEffort = options.Delivery == Delivery.BestEffort,
            ResendAfter = options.ResendAfter?.TotalSeconds,
            HopDeadline = options.HopDeadline?.TotalSeconds,
            GivenDeadline = options.Deadline?.TotalSeconds,
            Patience = Patience.For(medium),
        };
    }

    public PassTimes For(PassSpec pass)
    {
        if (!CanFail)
        {
            return default;
        }

        double transit =
            LinkDelay
            + SecondsPerNumber * (Math.Max(pass.LargestBlock, NumbersInOrder + pass.SumCount + 4 * pass.Order) + 8);
        double roundTrip = ResendAfter ?? 2 * transit + Work * (1e-6 + 1e-9 * pass.LargestBlock) + Floor;
        bool substitutes = IsBestEffort && !pass.IsAudit;
        double hop = substitutes ? HopDeadline ?? 4 * roundTrip : 0;
        int legs = pass.Hops + 2 * Depth;
        double round = RoundsSlack * legs * Math.Max(Math.Max(roundTrip, hop), transit);
        double deadline = Deadline(round + RoundsSlack * legs * 2 * Patience.Delay);

        // Under best effort no neighbour asks for a lost order, so the coordinator must, before the first hop's
        // deadline.
        return substitutes
            ? new PassTimes(new WaitLimits(roundTrip, hop), Legs: 2, round, deadline)
            : new PassTimes(new WaitLimits(ResendAfter ?? Floor, Hop: 0), legs, round, deadline);
    }

    /// <summary>The detector's times, from a pass of the usual size; null if nothing can be lost.</summary>
    public DetectorTimes? ToDetect(int samples)
    {
        const int UsualOrder = 3;
        PassTimes usual = For(new PassSpec(new GradientPass(Filter.FromTaps(new double[UsualOrder + 1])), 0, samples));
        double withoutFaults = GivenDeadline ?? Math.Max(LeastDeadline, RoundsPerDeadline * usual.Round);
        return CanFail
            ? new DetectorTimes(usual.WaitLimits.Resend, usual.Round, usual.Deadline, withoutFaults / 2)
            : null;
    }

    private double Deadline(double round) =>
        GivenDeadline
        ?? Math.Max(LeastDeadline, RoundsPerDeadline * round / Patience.Answered)
            + Patience.HealingSeconds
            + 2 * round * Patience.HealingRounds;
}
