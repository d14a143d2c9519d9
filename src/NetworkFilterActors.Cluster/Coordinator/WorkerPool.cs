using System.Text.Json;
using Akka.Actor;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Wire;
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
    private readonly ProgramRun _run;
    private readonly Placement _placement;

    /// <summary>For each worker, the nodes whose storage it has not been sent.</summary>
    private readonly Dictionary<int, Queue<int>> _unsent;
    private readonly HashSet<int> _ready = [];
    private readonly HashSet<int> _finished = [];
    private readonly WorkerLoad[] _loads;
    private readonly long[] _nodeBytes;

    /// <summary>Places the nodes, and begins to send each worker its own share of the storage.</summary>
    public WorkerPool(ActorSystem system, int generation, Member[] members, ClusterRun cluster)
    {
        (ProgramRun run, Link link) = (cluster.ProgramRun, cluster.Link);
        _members = members;
        _monitor = link.Monitor;
        _run = run;
        _nodeBytes = new long[Topology.Count];

        string[] addresses =
        [
            $"{Membership.Get(system).SelfAddress}",
            .. members.Select(member => $"{member.Address}"),
        ];
        int[] owners = Array.ConvertAll(Topology.Locality.Split(members.Length), part => part + 1);
        ILookup<int, int> shares = Topology.Locality.Order.ToLookup(node => owners[node]);
        _unsent = Peers.ToDictionary(peer => peer, peer => new Queue<int>(shares[peer]));
        _loads = [.. Peers.Select(peer => new WorkerLoad(members[peer - 1].Name, _unsent[peer].Count, Messages: 0))];
        _roster = new Enlist(generation, Exchange.CoordinatorPeer, addresses);
        _placement = run.Place(generation);
        Exchange = new Exchange(system, _roster, cluster.Endpoint.Sizes) { Owners = owners };
        Exchange.Speak(_placement.Program);
        EnlistUnready(system);

        MediumSettings settings = WithoutPastCrashes(run.Medium, link.Now);
        double memory = run.Memory.OfWorker(members.Length);
        PostToAll(RecordKind.Settings, wire =>
            cluster.KnownPrograms.Write(
                wire.Put(memory).Put(link.Now).Put(_monitor.Round).Json(settings).List<int>(owners),
                _placement.Program
            )
        );

        Feed();
    }

    public Exchange Exchange { get; }

    public bool IsReady => _ready.Count == _members.Length;

    public bool IsFinished => _finished.Count == _members.Length;

    /// <summary>Set once a worker has said that its share does not fit.</summary>
    public Shortage? Shortage { get; private set; }

    public string Description =>
        $"{Topology.Count} nodes on {string.Join(", ", _members.Select(member => member.Name))}";

    private Topology Topology => _run.Topology;

    private IEnumerable<int> Peers => Enumerable.Range(1, _members.Length);

    public string HostOf(int node) => _members[Exchange.Owners[node] - 1].Name;

    public void EnlistUnready(ActorSystem system)
    {
        foreach (int peer in Peers.Except(_ready))
        {
            system
                .ActorSelection($"{_roster.Addresses[peer]}/user/worker")
                .Tell(_roster with { Peer = peer }, ActorRefs.NoSender);
        }
    }

    /// <summary>
    /// Reads more nodes' storage for each worker whose stream has room, so that this process never holds many.
    /// </summary>
    public void Feed()
    {
        foreach ((int peer, Queue<int> nodes) in _unsent)
        {
            while (!Exchange.IsBacklogged(peer) && nodes.TryDequeue(out int node))
            {
                Exchange.Post(peer, RecordKind.Node, _placement.Load(node).Write);
            }

            if (nodes.Count == 0)
            {
                Exchange.Post(peer, RecordKind.Ready);
                _unsent.Remove(peer);
                Exchange.Flush();
            }
        }
    }

    public void PostToAll(RecordKind kind, Action<WireWriter>? write = null)
    {
        foreach (int peer in Peers)
        {
            Exchange.Post(peer, kind, write);
        }

        Exchange.Flush();
    }

    public void Handle(int peer, RecordKind kind, WireReader record)
    {
        ref WorkerLoad load = ref _loads[peer - 1];
        switch (kind)
        {
            case RecordKind.Ready:
                _ready.Add(peer);
                break;
            case RecordKind.Counters:
                MonitorSnapshot snapshot = JsonSerializer.Deserialize<MonitorSnapshot>(record.Text())!;
                _monitor.Include($"{Exchange.Generation}/{peer}", snapshot);
                load = load with { Messages = snapshot.Traffic.Messages };
                break;
            case RecordKind.Finish:
                foreach ((int node, long bytes) in record.List<int>().Zip(record.List<long>()))
                {
                    _nodeBytes[node] = bytes;
                }

                load = load with { PeakMemoryBytes = record.Get<long>(), ProcessorSeconds = record.Get<double>() };
                _finished.Add(peer);
                break;
            case RecordKind.TooSmall:
                Shortage ??= Shortage.Of(load, record.Get<long>(), _members.Length, _run.Memory);
                _unsent.Clear();
                break;
            case RecordKind.Refusal:
                throw new InputException($"{load.Name}: {record.Text()}");
            case RecordKind.Failure:
                throw new InvalidOperationException($"{load.Name} failed: {record.Text()}");
        }
    }

    public RunStatistics Statistics()
    {
        _monitor.Meter.Crossed(Exchange.TakeBytesSent());
        return _monitor.Statistics(Topology, node => _nodeBytes[node]) with
        {
            EdgeCut = Topology.EdgeCut(Exchange.Owners),
            Workers = _loads,
        };
    }

    /// <summary>Crashes that were due in earlier generations must not come again, but the dead stay dead.</summary>
    private MediumSettings WithoutPastCrashes(MediumSettings settings, double now)
    {
        bool IsPast(FaultRule rule) =>
            rule.IsCrash
            && (!rule.IsForGood || rule.IsOnLeader)
            && now > 0
            && (rule.IsTimed || _monitor.Round > rule.FromRound)
            && rule.IsActive(_monitor.Round, now);
        return settings with { Rules = Array.FindAll(settings.Rules, rule => !IsPast(rule)) };
    }
}
