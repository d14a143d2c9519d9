using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>One pass's time limits, in seconds.</summary>
/// <param name="WaitLimits">The nodes' waits.</param>
/// <param name="Expected">When the coordinator first asks again.</param>
/// <param name="Round">When a pass that is still unfinished counts as a new round.</param>
/// <param name="Deadline">When the run is given up.</param>
internal readonly record struct PassTimes(WaitLimits WaitLimits, double Expected, double Round, double Deadline);

/// <summary>What an engine's time passes in.</summary>
internal enum Timing
{
    Virtual,
    Threads,
    Processes,
}

internal static class Backoff
{
    /// <summary>Grows slowly, since loss is best met by asking soon, and stops at eight times the first wait.</summary>
    public static double Wait(double first, int resends) => first * Math.Min(8, Math.Pow(1.15, resends));
}

/// <summary>
/// Derives the time limits from the links, the faults and the size of a pass, so that they suit both a laptop and a
/// slow radio.
/// </summary>
/// <param name="Links">The links and their faults.</param>
/// <param name="Work">The slots whose work one process does in real time.</param>
/// <param name="Depth">The links between the coordinator and its furthest node.</param>
/// <param name="NumbersInOrder">How large an order or a report can be, beside its sums.</param>
/// <param name="Floor">The least wait, for links with no delay of their own. Processes need more than threads.</param>
internal sealed record Timeouts(MediumSettings Links, int Work, int Depth, double NumbersInOrder, double Floor)
{
    /// <summary>Keeps a pause of the machine, as for garbage collection, from ending a run on fast links.</summary>
    private const double LeastDeadline = 30;

    /// <summary>A stalled round lasts this many times as long as a pass with one resend per hop.</summary>
    private const double RoundsSlack = 10;

    /// <summary>So many pulses in a row that get through would all have to go unanswered.</summary>
    private const int Patience = 16;

    /// <summary>About the largest order of an elected leader, or the sums of one.</summary>
    private const int NumbersInLeadersOrder = 600;

    public bool IsBestEffort { get; init; }

    public double? ResendAfter { get; init; }

    public double? HopDeadline { get; init; }

    public double? GivenDeadline { get; init; }

    private bool MayLose => IsBestEffort || Links.CanFail;

    /// <summary>The chance that a question and its answer both arrive.</summary>
    private double Answered =>
        Math.Pow(Math.Max(0.1, Links.Rules.Aggregate(1.0, (share, rule) => share * (1 - rule.MeanLoss))), 2);

    public static Timeouts Of(NetworkOptions options, MediumSettings links, Routes routes, Timing timing)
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
        return new Timeouts(links, timing == Timing.Virtual ? 0 : topology.SlotCount, depth, numbers, floor)
        {
            IsBestEffort = options.Delivery == Delivery.BestEffort,
            ResendAfter = options.ResendAfter?.TotalSeconds,
            HopDeadline = options.HopDeadline?.TotalSeconds,
            GivenDeadline = options.Deadline?.TotalSeconds,
        };
    }

    public PassTimes For(PassSpec pass)
    {
        if (!MayLose)
        {
            return default;
        }

        double transit = Transit(pass);
        double resend = ResendAfter ?? 2 * transit + Work * (1e-6 + 1e-9 * pass.LargestBlock) + Floor;
        bool substitutes = IsBestEffort && !pass.IsAudit;
        double hop = substitutes ? HopDeadline ?? 4 * resend : 0;
        int legs = pass.Hops + 2 * Depth;
        double round = RoundsSlack * legs * Math.Max(Math.Max(resend, hop), transit);

        // Under best effort no neighbour asks for a lost order, so the coordinator must, before the first hop's
        // deadline.
        double expected = substitutes ? resend : legs * resend / 2;
        return new PassTimes(new WaitLimits(resend, hop), expected, round, Deadline(round));
    }

    /// <summary>The watch's times, from a pass of the usual size; null if nothing can be lost.</summary>
    public WatchTimes? ToWatch(int samples)
    {
        const int UsualOrder = 3;
        PassTimes usual = For(new PassSpec(new GradientPass(Filter.FromTaps(new double[UsualOrder + 1])), 0, samples));
        return MayLose
            ? new WatchTimes(
                usual.WaitLimits.Resend,
                usual.Expected,
                (int)(Patience / Answered),
                usual.Round,
                usual.Deadline
            )
            : null;
    }

    /// <summary>The longest that the pass's largest message takes over one link.</summary>
    private double Transit(PassSpec pass)
    {
        double numbers = Math.Max(pass.LargestBlock, NumbersInOrder + pass.SumCount + 4 * pass.Order) + 8;
        double injected = Links.Rules.Sum(rule => rule.Delay + rule.Jitter);
        return Links.Latency + Links.Jitter + Links.ComputeTime + 64 * numbers / Links.Bandwidth + injected;
    }

    private double Deadline(double round) =>
        GivenDeadline
        ?? Math.Max(LeastDeadline, 20 * round / Answered) + Links.Rules.Sum(rule => rule.HealsWithin(2 * round));
}
