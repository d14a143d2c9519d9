using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// Turns faults into rules: looks names up, refuses links that do not exist, and draws unnamed victims.
/// </summary>
internal sealed class FaultResolver(Topology topology, NetworkOptions options, SeededRandom random)
{
    /// <summary>Even the shortest fit has this many rounds, so an unscheduled crash always happens.</summary>
    private const int SureRounds = 6;

    private Dictionary<string, int>? _numbers;

    private bool IsElected => options.Coordinator == CoordinatorKind.Elected;

    public IEnumerable<FaultRule> Resolve(Fault fault, int position)
    {
        if (fault.IsOnWorker || fault.IsOnSensor)
        {
            return [];
        }

        // As in Raft, a voter that has forgotten its term and its log must not vote again.
        bool isForGood = fault.Kind == FaultKind.Death || (fault.Kind == FaultKind.StorageLoss && IsElected);
        var rule = new FaultRule(fault.Kind)
        {
            Source = position,
            Size = fault.Size,
            Probability = fault.Probability,
            Enter = fault.Enter,
            Leave = fault.Leave,
            Delay = fault.Delay.TotalSeconds,
            Jitter = fault.Jitter.TotalSeconds,
            Downtime = isForGood ? double.MaxValue : fault.Duration?.TotalSeconds ?? 0,
            Nodes = [.. fault.Nodes.Select(Number)],
            Links = [.. fault.Links.SelectMany(link => Directions(link.From, link.To, fault.OneWay))],
            OneWay = fault.OneWay,
            Traffic = fault.Traffic,
            FromRound = fault.FromRound ?? 1,
            ToRound = fault.ToRound ?? long.MaxValue,
            From = fault.From?.TotalSeconds ?? 0,
            Until = fault.Until?.TotalSeconds ?? double.MaxValue,
        };
        if (rule.IsCrash)
        {
            return
            [
                .. Victims(rule, fault)
                    .Select(victim =>
                        Schedule(rule, fault) with
                        {
                            Nodes = [victim],
                            IsOnLeader = IsElected && victim == Message.Coordinator,
                        }
                    ),
            ];
        }

        return fault.Kind is FaultKind.Straggler or FaultKind.Liar
            ? [rule with { Nodes = [.. Victims(rule, fault)] }]
            : [rule];
    }

    /// <summary>Those below 1, by <see cref="FaultRule.Key"/>.</summary>
    public Dictionary<long, double> Deliveries()
    {
        Dictionary<long, double> deliveries = [];
        foreach (LinkQuality link in options.Links.Where(link => link.Delivery < 1))
        {
            (int from, int to) = (Number(link.From, "The list of links"), Number(link.To, "The list of links"));
            if (from >= 0 && topology.Neighbours(from).Contains(to))
            {
                deliveries[FaultRule.Key(from, to)] = link.Delivery;
            }
        }

        return deliveries;
    }

    private int[] Victims(FaultRule rule, Fault fault)
    {
        if (fault.Kind == FaultKind.CoordinatorCrash)
        {
            return [.. Enumerable.Repeat(Message.Coordinator, fault.Count)];
        }

        IEnumerable<int> drawn = Enumerable.Range(0, fault.Count).Select(_ => random.Next(topology.Count));
        return [.. rule.Nodes.Count > 0 ? rule.Nodes : drawn];
    }

    /// <summary>Picks one crash's moment within the fault's window.</summary>
    private FaultRule Schedule(FaultRule rule, Fault fault)
    {
        int first = fault.FromRound ?? 1;
        bool isUnscheduled = fault is { FromRound: null, From: null, Until: null };
        int last = fault.ToRound ?? (isUnscheduled ? SureRounds : first);
        return rule with
        {
            FromRound = first + random.Next(last - first + 1),
            ToRound = long.MaxValue,
            From = fault.Until is null ? rule.From : random.Between(rule.From, rule.Until),
            Until = double.MaxValue,
        };
    }

    private long[] Directions(string fromName, string toName, bool oneWay)
    {
        int from = Number(fromName);
        int to = Number(toName);
        if (!IsLink(Math.Min(from, to), Math.Max(from, to)))
        {
            throw new InputException($"A fault names the link {fromName} - {toName}, which the network does not have.");
        }

        return oneWay ? [FaultRule.Key(from, to)] : [FaultRule.Key(from, to), FaultRule.Key(to, from)];
    }

    private bool IsLink(int low, int high)
    {
        if (low != Message.Coordinator)
        {
            return topology.Neighbours(low).Contains(high);
        }

        return high != low
            && !IsElected
            && (options.Route == CoordinatorLinks.Star || topology.Parent[high] == Topology.NoParent);
    }

    private int Number(string name) => Number(name, "A fault");

    private int Number(string name, string naming)
    {
        _numbers ??= Enumerable.Range(0, topology.Count).ToDictionary(topology.Name);
        if (_numbers.TryGetValue(name, out int node))
        {
            return node;
        }

        return name == FaultRule.CoordinatorName
            ? Message.Coordinator
            : throw new InputException($"{naming} names the node '{name}', which the graph does not have.");
    }
}
