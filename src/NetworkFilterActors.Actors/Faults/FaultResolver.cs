using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>
/// Turns faults into rules: looks names up, refuses links that do not exist, and draws unnamed victims.
/// </summary>
internal sealed class FaultResolver(Topology topology, NetworkOptions options, SeededRandom random)
{
    private Dictionary<string, int>? _numbers;

    public CoordinatorKind Coordinator => options.Coordinator;

    public SeededRandom Random => random;

    public IEnumerable<FaultRule> Resolve(Fault fault, int position)
    {
        if (fault.Type is OnSensor)
        {
            return [];
        }

        var rule = new FaultRule(fault.Kind)
        {
            Source = position,
            Size = fault.Size,
            Probability = fault.Probability,
            Enter = fault.Enter,
            Leave = fault.Leave,
            Delay = fault.Delay.TotalSeconds,
            Jitter = fault.Jitter.TotalSeconds,
            Nodes = [.. fault.Nodes.Select(Number)],
            Links = [.. fault.Links.SelectMany(link => Directions(link.From, link.To, fault.OneWay))],
            OneWay = fault.OneWay,
            Traffic = fault.Traffic,
            FromRound = fault.FromRound ?? 1,
            ToRound = fault.ToRound ?? long.MaxValue,
            From = fault.From?.TotalSeconds ?? 0,
            Until = fault.Until?.TotalSeconds ?? double.MaxValue,
        };
        return fault.Type.Rules(fault, rule, this);
    }

    /// <summary>The nodes that a fault names, or else as many as it counts.</summary>
    public int[] Victims(Fault fault) =>
        fault.Nodes.Count > 0
            ? [.. fault.Nodes.Select(Number).Distinct()]
            : [.. Enumerable.Range(0, fault.Count).Select(_ => random.Next(topology.Count))];

    public bool CanCrash(int address) => address != FaultRule.Coordinator || options.HasCoordinator;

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
        if (low != FaultRule.Coordinator)
        {
            return topology.Neighbours(low).Contains(high);
        }

        return high != low
            && Coordinator == CoordinatorKind.Fixed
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
            ? FaultRule.Coordinator
            : throw new InputException($"{naming} names the node '{name}', which the graph does not have.");
    }
}
