using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>The reports of one attempt at a pass: who has sent one, and what they add up to.</summary>
internal sealed class ReportTally(Routes routes)
{
    private readonly Collector _collector = new(routes.Topology);
    private readonly bool[] _reported = new bool[routes.Topology.Count];
    private PassSpec _pass = null!;

    public int Missing { get; private set; }

    public void Begin(PassSpec pass)
    {
        _pass = pass;
        _collector.Begin(pass);
        if (!routes.Losses.IsEmpty)
        {
            // The gateways may be other nodes than the roots that the collector knows, so it adds up all nodes.
            _collector.ClearSums();
            routes.Losses.Nodes.ToList().ForEach(node => _collector.AddLost(node, pass));
        }

        Array.Clear(_reported);
        Missing = routes.Contacts.Length;
    }

    public bool Has(int contact) => _reported[contact];

    public void Add(Contribution report)
    {
        _reported[report.From] = true;
        routes.Unpack(report.From, report.Report.Span, _pass, _collector);
        Missing--;
    }

    public PassResult Finish() => _collector.Finish(rootsOnly: routes.IsTree && routes.Losses.IsEmpty);
}
