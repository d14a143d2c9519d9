using Akka.Actor;
using Akka.Remote;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Wire;

/// <summary>One process's streams to and from every peer, for one generation.</summary>
internal sealed class Exchange : IOtherProcesses
{
    /// <summary>The address of a message that is for all of the sender's neighbours in the receiving process.</summary>
    public const int AllNeighbours = -2;

    public const int CoordinatorPeer = 0;

    private readonly int _self;
    private readonly ICanTell[] _peers;
    private readonly OutboundStream[] _outbound;
    private readonly InboundStream[] _inbound;
    private readonly Address[] _addresses;
    private readonly DefaultFailureDetectorRegistry<Address> _detector;
    private readonly long[] _heardAt;
    private long _bytesSent;

    /// <summary>For each peer. There are none before the program is known.</summary>
    private (IMessageCodec Outbound, IMessageCodec Inbound)[] _codecs = [];

    public Exchange(ActorSystem system, Enlist roster, StreamSizes sizes)
    {
        Generation = roster.Generation;
        _self = roster.Peer;
        _peers = [.. roster.Addresses.Select((address, peer) => system.ActorSelection(PathOf(address, peer)))];
        _inbound = Array.ConvertAll(_peers, _ => new InboundStream());
        _outbound = Array.ConvertAll(_peers, peer => new OutboundStream(
            sizes,
            (serial, bytes) => Transmit(peer, serial, bytes),
            () => Environment.TickCount64
        ));
        _addresses = Array.ConvertAll(roster.Addresses, Address.Parse);
        _detector = Akka.Cluster.Cluster.Get(system).FailureDetector;
        _heardAt = new long[_peers.Length];
    }

    public int Generation { get; }

    /// <summary>Each node's peer.</summary>
    public int[] Owners { get; set; } = [];

    /// <summary>The bytes sent since the last call.</summary>
    public long TakeBytesSent() => Interlocked.Exchange(ref _bytesSent, 0);

    public void Speak(HostedProgram program) =>
        _codecs = Array.ConvertAll(_peers, _ => (program.CreateCodec(), program.CreateCodec()));

    public void Send(int to, Message message) =>
        Append(to == Message.Coordinator ? CoordinatorPeer : Owners[to], to, message);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Broadcast(int[] neighbours, Message message)
    {
        Span<bool> served = stackalloc bool[_peers.Length];
        served[_self] = true;
        foreach (int neighbour in neighbours)
        {
            if (!served[Owners[neighbour]])
            {
                served[Owners[neighbour]] = true;
                Append(Owners[neighbour], AllNeighbours, message);
            }
        }
    }

    public void Post(int peer, RecordKind kind, Action<WireWriter>? write = null) =>
        _outbound[peer].Append(kind, write, static (wire, body) => body?.Invoke(wire));

    /// <summary>Sends what has been batched. Called whenever an actor thread runs out of work.</summary>
    public void Flush() => Array.ForEach(_outbound, static stream => stream.Flush());

    public void ResendIfStuck() => Array.ForEach(_outbound, static stream => stream.ResendIfStuck());

    public bool IsBacklogged(int peer) => _outbound[peer].IsBacklogged;

    public void Receive(ChunkAck ack)
    {
        CountAsHeartbeat(ack.From);
        _outbound[ack.From].Acknowledge(ack.Next);
    }

    /// <summary>
    /// Hands protocol messages to <paramref name="deliver"/> and all other records to <paramref name="handle"/>.
    /// </summary>
    public void Receive(Chunk chunk, Action<int, Message> deliver, Action<RecordKind, WireReader> handle)
    {
        CountAsHeartbeat(chunk.From);
        InboundStream stream = _inbound[chunk.From];
        stream.Receive(chunk.Serial, chunk.Bytes.Span, (kind, record) =>
        {
            if (kind != RecordKind.Message)
            {
                handle(kind, record);
            }
            else if (_codecs.Length > 0)
            {
                deliver(record.Get<int>(), _codecs[chunk.From].Inbound.Read(record));
            }
        });
        _peers[chunk.From].Tell(new ChunkAck(Generation, _self, stream.Next), ActorRefs.NoSender);
    }

    /// <summary>
    /// On a slow link Akka's own heartbeats wait behind the data, which shows just as well that the peer is alive.
    /// </summary>
    private void CountAsHeartbeat(int peer)
    {
        // More heartbeats would teach the failure detector to expect them that often.
        const int IntervalMilliseconds = 500;
        long now = Environment.TickCount64;
        if (now - _heardAt[peer] >= IntervalMilliseconds && _detector.IsMonitoring(_addresses[peer]))
        {
            _heardAt[peer] = now;
            _detector.Heartbeat(_addresses[peer]);
        }
    }

    private void Append(int peer, int to, Message message) =>
        _outbound[peer]
            .Append(RecordKind.Message, (Codec: _codecs[peer].Outbound, to, message), static (wire, item) =>
                item.Codec.Write(wire.Put(item.to), item.message)
            );

    private static string PathOf(string address, int peer) =>
        $"{address}/user/{(peer == CoordinatorPeer ? "coordinator" : "worker")}";

    private void Transmit(ICanTell peer, long serial, ReadOnlyMemory<byte> bytes)
    {
        Interlocked.Add(ref _bytesSent, bytes.Length);
        peer.Tell(new Chunk(Generation, _self, serial, bytes), ActorRefs.NoSender);
    }
}
