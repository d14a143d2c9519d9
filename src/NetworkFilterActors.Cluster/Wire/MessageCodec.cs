using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Cluster.Wire;

/// <summary>
/// The node protocol in binary, for one direction of one stream. A pass's shared part is written once, not once per
/// node.
/// </summary>
internal sealed class MessageCodec
{
    private PassSpec? _lastSpec;

    private enum Tag : byte
    {
        BeginPass = 1,
        HopValues,
        Contribution,
        Resend,
        StateLost,
    }

    public static void Write(WireWriter wire, NodeSetup setup)
    {
        (Wiring wiring, NodeSignals signals) = setup;
        wire.Put(wiring.Node)
            .List<int>(wiring.Neighbours)
            .Put(wiring.Uplink)
            .Put(wiring.Children is not null)
            .List<Subtree>(wiring.Children)
            .List<double>(signals.X.Span)
            .List<double>(signals.Y.Span)
            .List<double>(signals.Observed);
    }

    public static NodeSetup ReadSetup(WireReader wire) =>
        new(
            new Wiring(
                wire.Get<int>(),
                wire.List<int>(),
                wire.Get<int>(),
                (wire.Get<bool>(), wire.List<Subtree>()) is (true, var children) ? children : null
            ),
            new NodeSignals(
                new Block(wire.List<double>()),
                new Block(wire.List<double>()),
                wire.List<double>() is { Length: > 0 } observed ? observed : null
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(WireWriter wire, Message message)
    {
        wire.Put(message.Stamp).Put(message.Hop).Put(message.From);
        _ = message switch
        {
            HopValues values => wire.Put(Tag.HopValues).List<double>(values.Values.Span),
            Contribution report => wire.Put(Tag.Contribution).List<double>(report.Report.Span),
            BeginPass order => Write(wire.Put(Tag.BeginPass).Put(order.Round), order.Spec)
                .Put(order.WaitLimits)
                .List<double>(order.Row.Span)
                .List<double>(order.Direction.Span),
            Resend => wire.Put(Tag.Resend),
            _ => wire.Put(Tag.StateLost),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Message Read(WireReader wire)
    {
        Stamp stamp = wire.Get<Stamp>();
        int hop = wire.Get<int>();
        int from = wire.Get<int>();
        return wire.Get<Tag>() switch
        {
            Tag.HopValues => new HopValues(stamp, hop, from, new Block(wire.List<double>())),
            Tag.Contribution => new Contribution(stamp, from, new Block(wire.List<double>())),
            Tag.BeginPass => new BeginPass(
                stamp,
                from,
                wire.Get<long>(),
                ReadSpec(wire),
                wire.Get<WaitLimits>(),
                new Block(wire.List<double>()),
                new Block(wire.List<double>())
            ),
            Tag.Resend => new Resend(stamp, hop, from),
            Tag.StateLost => new StateLost(stamp, from),
            var tag => throw new SerializationException($"Message type {tag} is not part of the protocol."),
        };
    }

    private WireWriter Write(WireWriter wire, PassSpec spec)
    {
        bool isNew = !ReferenceEquals(spec, _lastSpec);
        _lastSpec = spec;
        return !isNew
            ? wire.Put(false)
            : wire.Put(true)
                .Put(spec.Kind)
                .List<Recurrence>(spec.Basis.Steps)
                .Put(spec.First)
                .Put(spec.Count)
                .List<double>(spec.Coefficients)
                .Put(spec.Validation)
                .Put(spec.ReusesShifts)
                .Put(spec.IsAudit)
                .Put(spec.Reach);
    }

    private PassSpec ReadSpec(WireReader wire) =>
        _lastSpec = !wire.Get<bool>()
            ? _lastSpec ?? throw new SerializationException("An order refers to a pass that was never sent.")
            : new PassSpec(wire.Get<PassKind>(), new Basis(wire.List<Recurrence>()), wire.Get<int>(), wire.Get<int>())
            {
                Coefficients = wire.List<double>(),
                Validation = wire.Get<int>(),
                ReusesShifts = wire.Get<bool>(),
                IsAudit = wire.Get<bool>(),
                Reach = wire.Get<int>(),
            };
}
