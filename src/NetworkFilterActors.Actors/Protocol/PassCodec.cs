using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// The pass protocol in binary. A pass's shared part is written once for each stream, not once per node.
/// </summary>
internal class PassCodec : IMessageCodec
{
    private PassSpec? _lastSpec;
    private LogEntry? _lastEntry;
    private RegisterOrders? _lastRegisters;

    private enum Tag : byte
    {
        BeginPass = 1,
        HopValues,
        Contribution,
        Resend,
        StateLost,
        Ping,
        Silence,
        Rewire,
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
                WriteSpec(wire.Put(Tag.BeginPass).Put(order.Round), order);
                wire.Put(order.WaitLimits).List<double>(order.Row.Span).List<double>(order.Direction.Span);
                wire.Put(order.WiringNumber).Put(order.LogLength).Put(order.SuspendsFaults);
                break;
            case Resend:
                wire.Put(Tag.Resend);
                break;
            case StateLost:
                wire.Put(Tag.StateLost);
                break;
            case Ping ping:
                wire.Put(Tag.Ping).Put(ping.Asks).Put(ping.SentAt);
                break;
            case Silence silence:
                wire.Put(Tag.Silence).Put(silence.Witness).Put(silence.Silent);
                break;
            case Rewire rewire:
                rewire.Wiring.Write(wire.Put(Tag.Rewire));
                break;
            default:
                WriteOther(wire.Put(Tag.Other), message);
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
                ReadSpec(wire),
                wire.Get<WaitLimits>(),
                Row: ReadBlock(wire),
                Direction: ReadBlock(wire)
            )
            {
                WiringNumber = wire.Get<int>(),
                LogLength = wire.Get<int>(),
                SuspendsFaults = wire.Get<bool>(),
                Entry = _lastEntry,
                Registers = _lastRegisters,
            },
            Tag.Ping => new Ping(from, wire.Get<bool>(), wire.Get<double>()),
            Tag.Silence => new Silence(from, wire.Get<int>(), wire.Get<int>()),
            Tag.Rewire => new Rewire(Wiring.Read(wire)),
            Tag.Other => ReadOther(wire, stamp, from),
            Tag.Resend => new Resend(stamp, hop, from),
            Tag.StateLost => new StateLost(stamp, from),
            var tag => throw new SerializationException($"Message type {tag} is not part of the protocol."),
        };
    }

    protected virtual void WriteOther(WireWriter wire, Message message) =>
        throw new SerializationException($"{message.GetType()} is not part of the protocol.");

    protected virtual Message ReadOther(WireReader wire, Stamp stamp, int from) =>
        throw new SerializationException("A message is not part of the protocol.");

    private static Block ReadBlock(WireReader wire) => new(wire.List<double>());

    /// <summary>A leader makes a new spec for each order, so its own parts of the order can go with it.</summary>
    private void WriteSpec(WireWriter wire, BeginPass order)
    {
        PassSpec spec = order.Spec;
        bool isNew = !ReferenceEquals(spec, _lastSpec);
        wire.Put(isNew);
        if (isNew)
        {
            _lastSpec = spec;
            PassKinds.All.Write(wire, spec.Kind);
            wire.Put(spec.First).Put(spec.Count).Put(spec.Validation);
            wire.Put(spec.ReusesShifts).Put(spec.IsAudit).Put(spec.LargestBall).Put(spec.View).Put(spec.Stage);
            wire.List<int>([.. spec.Needs.Select(need => Array.IndexOf(PassKinds.States, need))]);
            wire.Put(order.Registers is not null);
            order.Registers?.Write(wire);
            _ = order.Entry is null ? wire.Put(false) : wire.Put(true).Json(order.Entry);
        }
    }

    private PassSpec ReadSpec(WireReader wire)
    {
        bool isNew = wire.Get<bool>();
        if (isNew)
        {
            _lastSpec = new PassSpec(PassKinds.All.Read(wire), First: wire.Get<int>(), Count: wire.Get<int>())
            {
                Validation = wire.Get<int>(),
                ReusesShifts = wire.Get<bool>(),
                IsAudit = wire.Get<bool>(),
                LargestBall = wire.Get<int>(),
                View = wire.Get<SignalView>(),
                Stage = wire.Get<Stage>(),
                Needs = Array.ConvertAll(wire.List<int>(), state => PassKinds.States[state]),
            };
            _lastRegisters = wire.Get<bool>() ? RegisterOrders.Read(wire) : null;
            _lastEntry = wire.Get<bool>() ? wire.Json<LogEntry>() : null;
        }

        return _lastSpec ?? throw new SerializationException("An order refers to a pass that was never sent.");
    }
}
