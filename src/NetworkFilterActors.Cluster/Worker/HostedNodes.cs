using System.Diagnostics;
using System.Text.Json;
using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Worker;

/// <summary>A worker's nodes for one generation: their storage, their actors and their link.</summary>
internal sealed class HostedNodes(
    IActorRefFactory parent,
    Exchange exchange,
    NodeThreads threads,
    WireTypes<HostedProgram> programs
) : IDisposable
{
    /// <summary>In the order sent, which keeps neighbours close.</summary>
    private readonly OrderedDictionary<int, NodeStorage> _storage = [];

    /// <summary>For each node of another worker, its neighbours here.</summary>
    private ILookup<int, int>? _fanOut;

    private HostedProgram _program = null!;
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
            _storage.Clear();
            ReportFailure(failure);
        }
    }

    /// <summary>They can wait while a slow link is busy.</summary>
    public void SendCounters(bool mustGo = false)
    {
        if (_link is not null && (mustGo || !exchange.IsBacklogged(Exchange.CoordinatorPeer)))
        {
            _link.Monitor.Meter.Crossed(exchange.TakeBytesSent());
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
                _program = programs.Read(record);
                exchange.Speak(_program);
                _link = new Link(
                    settings,
                    _clock,
                    new NetworkMonitor(settings, _clock, node => $"{node}") { Round = round },
                    exchange
                );
                break;
            case RecordKind.PowerOn:
                _link!.PowerOn(_program, _storage.Keys);
                break;
            case RecordKind.Node:
                NodeStorage storage = _program.ReadStorage(record);
                _storage[storage.Node] = storage;
                break;
            case RecordKind.Ready:
                Spawn(_link!);
                break;
            case RecordKind.Finish:
                _link?.Close();
                SendCounters(mustGo: true);
                Reply(RecordKind.Finish, WriteLoad);
                break;
        }
    }

    private void Spawn(Link link)
    {
        int[] nodes = [.. _storage.Keys];
        threads.Homes = SpreadOverThreads(nodes);
        threads.MayHang = _program.MayHang;
        _fanOut = _storage.Values.SelectMany(EdgesFromOtherWorkers).ToLookup(edge => edge.From, edge => edge.To);

        Props props = NodeDispatcher.PropsOf(() => new NodeSupervisor(link, ReportFailure));
        _host = parent.ActorOf(props, $"nodes-{exchange.Generation}");
        (NodeStorage, int) Find(int node) => (_storage[node], _storage.IndexOf(node));
        _host.Tell(new NodeSupervisor.SpawnNodes(_program, nodes, Find, () => Reply(RecordKind.Ready)));
    }

    /// <summary>Each node's thread, by its number.</summary>
    private int[] SpreadOverThreads(int[] nodes)
    {
        long work = _storage.Values.Sum(node => node.Neighbours.Length + 1L) * _program.WorkPerMessage;
        int used = AkkaSettings.Threads(threads.Count, work);
        int[] homes = new int[exchange.Owners.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            homes[nodes[i]] = (int)((long)i * used / nodes.Length);
        }

        return homes;
    }

    private IEnumerable<(int From, int To)> EdgesFromOtherWorkers(NodeStorage node) =>
        node.Neighbours.Where(other => !_storage.ContainsKey(other)).Select(other => (other, node.Node));

    private void WriteLoad(WireWriter wire)
    {
        using Process self = Process.GetCurrentProcess();
        wire.List<int>([.. _storage.Keys]).List<long>([.. _storage.Keys.Select(_link!.Monitor.Meter.BytesSentBy)]);
        wire.Put(self.PeakWorkingSet64).Put(self.TotalProcessorTime.TotalSeconds);
    }

    private void ReportFailure(Exception failure)
    {
        if (failure.GetBaseException() is OutOfMemoryException)
        {
            ReportTooSmall();
        }
        else if (failure is InputException)
        {
            Reply(RecordKind.Refusal, wire => wire.Text(failure.Message));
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
