using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Wire;

/// <summary>
/// The node protocol in binary, for one direction of one stream. A pass's shared part is written once, not once per
/// node.
/// </summary>
internal sealed class MessageCodec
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
        OfElection,
    }

    public static void WriteSetup(WireWriter wire, NodeSetup setup)
    {
        (Wiring wiring, NodeSignals signals) = setup;
        WriteWiring(wire, wiring);
        wire.List<double>(signals.X.Span)
            .List<double>(signals.Y.Span)
            .List<double>(signals.Observed)
            .List<double>(signals.Guessed);
    }

    public static NodeSetup ReadSetup(WireReader wire)
    {
        Wiring wiring = ReadWiring(wire);
        Block x = ReadBlock(wire);
        Block y = ReadBlock(wire);
        double[] observed = wire.List<double>();
        double[] guessed = wire.List<double>();
        return new NodeSetup(
            wiring,
            new NodeSignals(x, y, observed.Length > 0 ? observed : null, guessed.Length > 0 ? guessed : null)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(WireWriter wire, Message any)
    {
        var message = (PassMessage)any;
        wire.Put(message.Stamp).Put(message.Hop).Put(message.From);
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
                wire.Put(Tag.Ping).Put(ping.Asks);
                break;
            case Silence silence:
                wire.Put(Tag.Silence).Put(silence.Witness).Put(silence.Silent);
                break;
            case Rewire rewire:
                WriteWiring(wire.Put(Tag.Rewire), rewire.Wiring);
                break;
            default:
                ElectionCodec.Write(wire.Put(Tag.OfElection), message);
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
            Tag.Ping => new Ping(from, wire.Get<bool>()),
            Tag.Silence => new Silence(from, wire.Get<int>(), wire.Get<int>()),
            Tag.Rewire => new Rewire(ReadWiring(wire)),
            Tag.OfElection => ElectionCodec.Read(wire, stamp, from),
            Tag.Resend => new Resend(stamp, hop, from),
            Tag.StateLost => new StateLost(stamp, from),
            var tag => throw new SerializationException($"Message type {tag} is not part of the protocol."),
        };
    }

    private static Block ReadBlock(WireReader wire) => new(wire.List<double>());

    private static void WriteWiring(WireWriter wire, Wiring wiring)
    {
        wire.Put(wiring.Node).List<int>(wiring.Neighbours).Put(wiring.Uplink);
        wire.Put(wiring.Children is not null).List<Subtree>(wiring.Children).List<int>(wiring.Cut).Put(wiring.Number);
    }

    private static Wiring ReadWiring(WireReader wire)
    {
        int node = wire.Get<int>();
        int[] neighbours = wire.List<int>();
        int uplink = wire.Get<int>();
        bool isInTree = wire.Get<bool>();
        Subtree[] children = wire.List<Subtree>();
        return new Wiring(node, neighbours, uplink, isInTree ? children : null)
        {
            Cut = wire.List<int>(),
            Number = wire.Get<int>(),
        };
    }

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
            wire.Put(spec.ReusesShifts).Put(spec.IsAudit).Put(spec.LargestBall).Put(spec.View);
            wire.List<int>([.. spec.Needs.Select(need => Array.IndexOf(PassKinds.States, need))]);
            ElectionCodec.WriteOrders(wire, order.Registers);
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
                Needs = Array.ConvertAll(wire.List<int>(), state => PassKinds.States[state]),
            };
            _lastRegisters = ElectionCodec.ReadOrders(wire);
            _lastEntry = wire.Get<bool>() ? wire.Json<LogEntry>() : null;
        }

        return _lastSpec ?? throw new SerializationException("An order refers to a pass that was never sent.");
    }
}
