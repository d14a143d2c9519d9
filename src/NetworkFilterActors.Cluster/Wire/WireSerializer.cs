using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Wire;

/// <summary>
/// The binary form of <see cref="WireMessage"/>: a version byte, a type byte, then the fields. Named in
/// config/cluster.conf.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : Serializer(system)
{
    /// <summary>Covers the streams' records too. Processes of different versions do not talk.</summary>
    public const byte Version = 6;

    private enum Tag : byte
    {
        Hello = 1,
        Enlist,
        Chunk,
        ChunkAck,
        Dismiss,
        Welcome,
    }

    public override int Identifier => 7301;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj)
    {
        var wire = new WireWriter(obj is Chunk large ? large.Bytes.Length + 32 : 256).Put(Version);
        _ = obj switch
        {
            Hello hello => wire.Put(Tag.Hello).Text(hello.Name).Put(hello.Uid).Put(hello.Arithmetic),
            Welcome welcome => wire.Put(Tag.Welcome).Put(welcome.Grace),
            Enlist enlist => wire.Put(Tag.Enlist)
                .Put(enlist.Generation)
                .Put(enlist.Peer)
                .Text(string.Join('\n', enlist.Addresses)),
            Chunk chunk => wire.Put(Tag.Chunk)
                .Put(chunk.Generation)
                .Put(chunk.From)
                .Put(chunk.Serial)
                .List(chunk.Bytes.Span),
            ChunkAck ack => wire.Put(Tag.ChunkAck).Put(ack.Generation).Put(ack.From).Put(ack.Next),
            Dismiss dismiss => wire.Put(Tag.Dismiss).Put(dismiss.Seconds),
            _ => throw new SerializationException($"{obj.GetType()} is not part of the protocol."),
        };
        return wire.Written.ToArray();
    }

    public override object FromBinary(byte[] bytes, Type type)
    {
        var wire = new WireReader(bytes);
        if (wire.Get<byte>() is var version and not Version)
        {
            throw new SerializationException(
                $"The peer speaks protocol version {version}, and this process version {Version}."
            );
        }

        return wire.Get<Tag>() switch
        {
            Tag.Hello => new Hello(wire.Text(), wire.Get<int>(), wire.Get<int>()),
            Tag.Welcome => new Welcome(wire.Get<double>()),
            Tag.Enlist => new Enlist(wire.Get<int>(), wire.Get<int>(), wire.Text().Split('\n')),
            Tag.Chunk => new Chunk(wire.Get<int>(), wire.Get<int>(), wire.Get<long>(), wire.Bytes(wire.Get<int>())),
            Tag.ChunkAck => new ChunkAck(wire.Get<int>(), wire.Get<int>(), wire.Get<long>()),
            Tag.Dismiss => new Dismiss(wire.Get<double>()),
            var tag => throw new SerializationException($"Message type {tag} is not part of the protocol."),
        };
    }
}

/// <summary>
/// Stands in for Akka's JSON serializer, under its identifier, so that a peer cannot choose a type to be built.
/// </summary>
internal sealed class RefusingSerializer : Serializer
{
    public RefusingSerializer(ExtendedActorSystem system, Akka.Configuration.Config settings)
        : base(system) => _ = settings;

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not part of the protocol.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("JSON payloads are refused.");
}
