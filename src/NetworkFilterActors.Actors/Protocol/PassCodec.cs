using System.Runtime.Serialization;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// The pass protocol in binary. A pass's shared part is written once for each stream, not once per node.
/// </summary>
internal class PassCodec : IMessageCodec
{
    private Shared? _shared;

    private enum Tag : byte
    {
        BeginPass = 1,
        HopValues,
        Contribution,
        Other,
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(WireWriter wire, Message message)
    {
        var header = (PassMessage)message;
        wire.Put(header.Stamp).Put(header.Hop).Put(header.From);
        switch (message)
        {
            case HopValues values:
                wire.Put(Tag.HopValues).List<double>(values.Values.Span).Put(values.Bits);
                break;
            case Contribution report:
                wire.Put(Tag.Contribution).List<double>(report.Report.Span);
                break;
            case BeginPass order:
                WriteShared(wire.Put(Tag.BeginPass).Put(order.Round), order);
                wire.Put(order.WaitLimits).List<double>(order.Row.Span).List<double>(order.Direction.Span);
                wire.Put(order.WiringNumber).Put(order.LogLength).Put(order.SuspendsFaults);
                break;
            default:
                WriteOther(wire.Put(Tag.Other), header);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Message Read(WireReader wire)
    {
        Stamp stamp = wire.Get<Stamp>();
        int hop = wire.Get<int>();
        int from = wire.Get<int>();
        return wire.Get<Tag>() switch
        {
            Tag.HopValues => new HopValues(stamp, hop, from, ReadBlock(wire)) { Bits = wire.Get<byte>() },
            Tag.Contribution => new Contribution(stamp, from, ReadBlock(wire)),
            Tag.BeginPass => new BeginPass(
                stamp,
                from,
                Round: wire.Get<long>(),
                ReadShared(wire),
                wire.Get<WaitLimits>(),
                Row: ReadBlock(wire),
                Direction: ReadBlock(wire)
            )
            {
                WiringNumber = wire.Get<int>(),
                LogLength = wire.Get<int>(),
                SuspendsFaults = wire.Get<bool>(),
                Entry = _shared!.Entry,
                Registers = _shared.Registers,
            },
            Tag.Other => ReadOther(wire, stamp, from),
            var tag => throw new SerializationException($"Message type {tag} is not part of the protocol."),
        };
    }

    /// <summary>A message that is rare, or has no block of numbers, goes as JSON.</summary>
    protected virtual void WriteOther(WireWriter wire, PassMessage message) => wire.Json(message);

    protected virtual Message ReadOther(WireReader wire, Stamp stamp, int from) => wire.Json<PassMessage>();

    private static Block ReadBlock(WireReader wire) => new(wire.List<double>());

    /// <summary>A leader makes a new spec for each order, so its own parts of the order can go with it.</summary>
    private void WriteShared(WireWriter wire, BeginPass order)
    {
        bool isNew = !ReferenceEquals(order.Spec, _shared?.Spec);
        wire.Put(isNew);
        if (isNew)
        {
            string[] needs = Array.ConvertAll(order.Spec.Needs, need => need.FullName!);
            wire.Json(_shared = new Shared(order.Spec, needs, order.Registers, order.Entry));
        }
    }

    private PassSpec ReadShared(WireReader wire)
    {
        if (wire.Get<bool>() && wire.Json<Shared>() is var sent)
        {
            Type[] needs = Array.ConvertAll(sent.Needs, ByKind<INodeState>.Named);
            _shared = sent with { Spec = sent.Spec with { Needs = needs } };
        }

        return _shared?.Spec ?? throw new SerializationException("An order refers to a pass that was never sent.");
    }

    private sealed record Shared(PassSpec Spec, string[] Needs, RegisterOrders? Registers, LogEntry? Entry);
}
