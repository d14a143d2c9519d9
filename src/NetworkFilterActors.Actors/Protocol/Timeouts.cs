using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>One pass's time limits, in seconds.</summary>
/// <param name="WaitLimits">The nodes' waits.</param>
/// <param name="Expected">When the coordinator first asks again.</param>
/// <param name="Round">When a pass that is still unfinished counts as a new round.</param>
/// <param name="Deadline">When the run is given up.</param>
internal readonly record struct PassTimes(WaitLimits WaitLimits, double Expected, double Round, double Deadline);

internal static class Backoff
{
    /// <summary>Grows slowly, since loss is best met by asking soon, and stops at eight times the first wait.</summary>
    public static double Wait(double first, int resends) => first * Math.Min(8, Math.Pow(1.15, resends));
}

/// <summary>
/// Derives the time limits from the links, the faults and the size of a pass, so that they suit both a laptop and a
/// slow radio.
/// </summary>
internal sealed class Timeouts(NetworkOptions options, LinkSettings links, Routes routes, bool isVirtual)
{
    private const double LeastDeadline = 30;

    /// <summary>A stalled round lasts this many times as long as a pass with one resend per hop.</summary>
    private const double RoundsSlack = 10;

    private readonly bool _mayLose = options.Delivery == Delivery.BestEffort || links.Rules.Any(rule => rule.MayLose);

    /// <summary>The least wait, for links with no delay of their own. Processes need more than threads.</summary>
    public double Floor { get; init; } = isVirtual ? 1e-4 : 1e-3;

    public PassTimes For(PassSpec pass)
    {
        if (!_mayLose)
        {
            return default;
        }

        double transit = Transit(pass);
        double work = isVirtual ? 0 : routes.Topology.SlotCount * (1e-6 + 1e-9 * pass.LargestBlock);
        double resend = options.ResendAfter?.TotalSeconds ?? 2 * transit + work + Floor;
        bool substitutes = options.Delivery == Delivery.BestEffort && !pass.IsAudit;
        double hop = substitutes ? options.HopDeadline?.TotalSeconds ?? 4 * resend : 0;

        int legs = pass.Hops + 2 * routes.Depth;
        double round = RoundsSlack * legs * Math.Max(Math.Max(resend, hop), transit);

        // Under best effort no neighbour asks for a lost order, so the coordinator must, before the first hop's
        // deadline.
        double expected = substitutes ? resend : legs * resend / 2;
        return new PassTimes(new WaitLimits(resend, hop), expected, round, Deadline(round));
    }

    /// <summary>The longest that the pass's largest message takes over one link.</summary>
    private double Transit(PassSpec pass)
    {
        double slotsInAnOrder = routes.IsTree ? 3.0 * routes.Topology.SlotCount : routes.Topology.MaxDegree;
        double numbers = Math.Max(pass.LargestBlock, slotsInAnOrder + pass.SumCount + 4 * pass.Order) + 8;
        double injected = links.Rules.Sum(rule => rule.Delay + rule.Jitter);
        return links.Latency + links.Jitter + links.ComputeTime + 64 * numbers / links.Bandwidth + injected;
    }

    private double Deadline(double round)
    {
        double delivered = links.Rules.Aggregate(1.0, (share, rule) => share * (1 - rule.MeanLoss));
        double underLoss = 20 * round / Math.Pow(Math.Max(delivered, 0.1), 2);
        double healing = links.Rules.Sum(rule => rule.HealsWithin(2 * round));
        return options.Deadline?.TotalSeconds ?? Math.Max(LeastDeadline, underLoss) + healing;
    }
}
