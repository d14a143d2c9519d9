using System.Text.Json;
using Akka.Actor;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Leading;
using Membership = Akka.Cluster.Cluster;

namespace NetworkFilterActors.Cluster.Coordinator;

internal sealed record Member(string Name, Address Address, int Uid);

/// <summary>
/// One generation, as the coordinator's process sees it: who hosts which nodes, and how far each worker has come.
/// </summary>
internal sealed class WorkerPool
{
    private readonly Member[] _members;
    private readonly Enlist _roster;
    private readonly NetworkMonitor _monitor;
    private readonly Topology _topology;
    private readonly HashSet<int> _ready = [];
    private readonly HashSet<int> _finished = [];
    private readonly long[] _messages;
    private readonly long[] _nodeBytes;

    /// <summary>Places the nodes, and queues each worker's own share of the signals.</summary>
    public WorkerPool(
        ActorSystem system,
        int generation,
        Member[] members,
        RunContext runContext,
        LinkSettings settings,
        Link link,
        StreamSizes sizes
    )
    {
        _members = members;
        _monitor = link.Monitor;
        _topology = runContext.Job.Topology;
        _messages = new long[members.Length + 1];
        _nodeBytes = new long[_topology.Count];
        string[] addresses =
        [
            $"{Membership.Get(system).SelfAddress}",
            .. members.Select(member => $"{member.Address}"),
        ];
        int[] owners = Array.ConvertAll(_topology.Locality.Split(members.Length), part => part + 1);
        _roster = new Enlist(generation, Exchange.CoordinatorPeer, addresses);
        Exchange = new Exchange(system, _roster, sizes) { Owners = owners };
        EnlistUnready(system);

        // Crashes that were due in earlier generations must not come again.
        bool IsPastCrash(FaultRule rule) =>
            rule.IsCrash
            && (rule.Kind != FaultKind.Death || rule.IsOnLeader)
            && rule.IsActive(_monitor.Round - 1, link.Now);
        FaultRule[] rules = Array.FindAll(settings.Rules, rule => !IsPastCrash(rule));
        settings = settings with { Rules = rules };
        PostToAll(RecordKind.Settings, wire => wire.Put(link.Now).Put(_monitor.Round).Json(settings).List<int>(owners));

        Deployment? deployment = runContext.Deploy(generation);
        if (deployment is not null)
        {
            PostToAll(RecordKind.Charter, wire => wire.Json(runContext.Charter).Json(deployment.Entry));
        }

        foreach (int node in _topology.Locality.Order)
        {
            var setup = new NodeSetup(runContext.Routes.WiringOf(node), runContext.Job.Signals[node]);
            Exchange.Post(owners[node], RecordKind.Node, wire =>
            {
                MessageCodec.WriteSetup(wire, setup);
                wire.List<double>(deployment?.ShareOf(_topology, node));
            });
        }

        PostToAll(RecordKind.Ready);
    }

    public Exchange Exchange { get; }

    public bool IsReady => _ready.Count == _members.Length;

    public bool IsFinished => _finished.Count == _members.Length;

    public string Description =>
        $"{_topology.Count} nodes on {string.Join(", ", _members.Select(member => member.Name))}";

    public string HostOf(int node) => _members[Exchange.Owners[node] - 1].Name;

    public void EnlistUnready(ActorSystem system)
    {
        foreach (int peer in Enumerable.Range(1, _members.Length).Except(_ready))
        {
            system
                .ActorSelection($"{_roster.Addresses[peer]}/user/worker")
                .Tell(_roster with { Peer = peer }, ActorRefs.NoSender);
        }
    }

    public void PostToAll(RecordKind kind, Action<WireWriter>? write = null)
    {
        for (int peer = 1; peer <= _members.Length; peer++)
        {
            Exchange.Post(peer, kind, write);
        }

        Exchange.Flush();
    }

    public void Handle(int peer, RecordKind kind, WireReader record)
    {
        switch (kind)
        {
            case RecordKind.Ready:
                _ready.Add(peer);
                break;
            case RecordKind.Counters:
                MonitorSnapshot snapshot = JsonSerializer.Deserialize<MonitorSnapshot>(record.Text())!;
                _monitor.Include($"{Exchange.Generation}/{peer}", snapshot);
                _messages[peer] = snapshot.Traffic.Messages;
                break;
            case RecordKind.Finish:
                foreach ((int node, long bytes) in record.List<int>().Zip(record.List<long>()))
                {
                    _nodeBytes[node] = bytes;
                }

                _finished.Add(peer);
                break;
            case RecordKind.Failure:
                throw new InvalidOperationException($"{_members[peer - 1].Name} failed: {record.Text()}");
        }
    }

    public RunStatistics Statistics()
    {
        _monitor.Crossed(Exchange.TakeBytesSent());
        return _monitor.Statistics(_topology, node => _nodeBytes[node]) with
        {
            EdgeCut = _topology.EdgeCut(Exchange.Owners),
            Workers =
            [
                .. _members.Select(
                    (member, i) => new WorkerLoad(member.Name, Exchange.Owners.AsSpan().Count(i + 1), _messages[i + 1])
                ),
            ],
        };
    }
}
