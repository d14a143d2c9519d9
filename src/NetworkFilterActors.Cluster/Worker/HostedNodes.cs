using System.Diagnostics;
using System.Text.Json;
using Akka.Actor;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Worker;

/// <summary>
/// A worker's nodes for one generation: their signals, which serve as the loader after a crash, their actors and their
/// link.
/// </summary>
internal sealed class HostedNodes(IActorRefFactory parent, Exchange exchange, NodeThreads threads) : IDisposable
{
    /// <summary>In the order sent, which keeps neighbours close.</summary>
    private readonly OrderedDictionary<int, NodeSetup> _setups = [];

    /// <summary>For each node of another worker, its neighbours here.</summary>
    private ILookup<int, int>? _fanOut;

    // Under an elected coordinator.
    private readonly Dictionary<int, PersistentState> _stores = [];
    private Charter? _charter;
    private ProtocolSettings _protocol = new();
    private ReplicatedLog _log = new();

    private RealClock? _clock;
    private Link? _link;
    private IActorRef? _host;
    private bool _isTooSmall;

    public Exchange Exchange => exchange;

    public void Receive(Chunk chunk)
    {
        try
        {
            exchange.Receive(chunk, Deliver, Handle);
        }
        catch (OutOfMemoryException failure)
        {
            _setups.Clear();
            ReportFailure(failure);
        }
    }

    /// <summary>They can wait while a slow link is busy.</summary>
    public void SendCounters(bool mustGo = false)
    {
        if (_link is not null && (mustGo || !exchange.IsBacklogged(Exchange.CoordinatorPeer)))
        {
            _link.Monitor.Crossed(exchange.TakeBytesSent());
            Reply(RecordKind.Counters, wire => wire.Text(JsonSerializer.Serialize(_link.Monitor.Snapshot)));
        }
    }

    public void Dispose()
    {
        _link?.Close();
        _clock?.Dispose();
        _host?.Tell(PoisonPill.Instance);
    }

    private void Deliver(int to, Message message)
    {
        if (_isTooSmall)
        {
            return;
        }

        if (message is Rewire rewire)
        {
            _setups[to] = _setups[to] with { Wiring = rewire.Wiring };
        }

        if (to != Exchange.AllNeighbours)
        {
            _link!.Arrive(to, message);
            return;
        }

        foreach (int neighbour in _fanOut![message.From])
        {
            _link!.Arrive(neighbour, message);
        }
    }

    private void Handle(RecordKind kind, WireReader record)
    {
        switch (kind)
        {
            case var _ when _isTooSmall:
                break;
            case RecordKind.Settings when record.Get<double>() > Limits.MemoryBytes:
                ReportTooSmall();
                break;
            case RecordKind.Settings:
                _clock = new RealClock(record.Get<double>());
                long round = record.Get<long>();
                MediumSettings settings = record.Json<MediumSettings>();
                exchange.Owners = record.List<int>();
                _protocol = record.Json<ProtocolSettings>();
                _link = new Link(
                    settings,
                    _clock,
                    new NetworkMonitor(settings, _clock, node => $"{node}") { Round = round },
                    exchange
                );
                break;
            case RecordKind.Charter:
                _charter = record.Json<Charter>();
                _log = _log.With(record.Json<LogEntry>());
                break;
            case RecordKind.PowerOn when _charter is not null:
                foreach (int node in _setups.Keys)
                {
                    _link!.Tell(node, new PowerOn());
                }

                break;
            case RecordKind.Node:
                NodeSetup setup = MessageCodec.ReadSetup(record);
                _setups[setup.Wiring.Node] = setup;
                if (_charter is not null)
                {
                    var share = new NodeRegisters(setup.Wiring.Node, setup.Wiring.Neighbours, record.List<double>());
                    _stores[setup.Wiring.Node] = new PersistentState(share, _log);
                }

                break;
            case RecordKind.Ready:
                Spawn(_link!);
                break;
            case RecordKind.Finish:
                SendCounters(mustGo: true);
                Reply(RecordKind.Finish, WriteLoad);
                break;
        }
    }

    private void Spawn(Link link)
    {
        int[] nodes = [.. _setups.Keys];
        threads.Homes = SpreadOverThreads(nodes);
        _fanOut = _setups.Values.SelectMany(EdgesFromOtherWorkers).ToLookup(edge => edge.From, edge => edge.To);

        var pool = new BlockPool(nodes.Length, nodes.Length > 0 ? _setups[nodes[0]].Signals.X.Length : 1);
        Props props = NodeDispatcher.PropsOf(() => new NodeSupervisor(link, ReportFailure));
        _host = parent.ActorOf(props, $"nodes-{exchange.Generation}");
        _host.Tell(new NodeSupervisor.SpawnNodes(nodes, Load, () => Reply(RecordKind.Ready)));

        NodeActor Load(int node)
        {
            link.Monitor.Loaded(_setups[node].Signals.Bytes);
            NodeBuffers buffers = pool.Claim(_setups.IndexOf(node));
            return _charter is null
                ? new NodeActor(_setups[node], buffers, link, _protocol)
                : new PeerActor(_setups[node], buffers, link, _charter, _stores[node]);
        }
    }

    /// <summary>Each node's thread, by its number.</summary>
    private int[] SpreadOverThreads(int[] nodes)
    {
        long work = _setups.Values.Sum(setup => AkkaSettings.Work(setup.Wiring.Neighbours.Length + 1, setup.Signals));
        int used = AkkaSettings.Threads(threads.Count, work);
        int[] homes = new int[exchange.Owners.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            homes[nodes[i]] = (int)((long)i * used / nodes.Length);
        }

        return homes;
    }

    private IEnumerable<(int From, int To)> EdgesFromOtherWorkers(NodeSetup setup) =>
        setup.Wiring.Neighbours.Where(other => !_setups.ContainsKey(other)).Select(other => (other, setup.Wiring.Node));

    private void WriteLoad(WireWriter wire)
    {
        using Process self = Process.GetCurrentProcess();
        wire.List<int>([.. _setups.Keys]).List<long>([.. _setups.Keys.Select(_link!.Monitor.BytesSentBy)]);
        wire.Put(self.PeakWorkingSet64).Put(self.TotalProcessorTime.TotalSeconds);
    }

    private void ReportFailure(Exception failure)
    {
        if (failure.GetBaseException() is OutOfMemoryException)
        {
            ReportTooSmall();
        }
        else
        {
            Reply(RecordKind.Failure, wire => wire.Text($"{failure}"));
        }
    }

    private void ReportTooSmall()
    {
        if (!Interlocked.Exchange(ref _isTooSmall, true))
        {
            _link?.Close();
            Reply(RecordKind.TooSmall, wire => wire.Put(Limits.MemoryBytes));
        }
    }

    private void Reply(RecordKind kind, Action<WireWriter>? write = null)
    {
        exchange.Post(Exchange.CoordinatorPeer, kind, write);
        exchange.Flush();
    }
}
