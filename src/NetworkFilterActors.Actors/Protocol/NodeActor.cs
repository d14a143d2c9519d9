using System.Runtime.CompilerServices;
using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// One graph node. It holds its own signals and its row of S, and talks only to its neighbours and its uplink.
/// Whoever waits asks again, so a sender keeps no timers and there are no acknowledgements.
/// </summary>
internal class NodeActor(NodeSetup setup, NodeBuffers buffers, Link link) : UntypedActor
{
    /// <summary>
    /// After this many unanswered requests in one hop, a node keeps quiet until the coordinator's next round.
    /// </summary>
    public const int MostResends = 60;

    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly int _node = setup.Wiring.Node;
    private readonly int _uplink = setup.Wiring.Uplink;
    private readonly int[] _neighbours = setup.Wiring.Neighbours;
    private readonly NodeKernel _kernel = new(setup.Wiring.Node, setup.Signals, buffers);
    private readonly Relay? _relay = setup.Wiring.Children is { } children ? new Relay(setup.Wiring, children) : null;

    /// <summary>Blocks for a pass that this node has not been told of yet.</summary>
    private readonly List<HopValues> _early = [];

    private Stamp _stamp;
    private BeginPass? _order;
    private Contribution? _report;
    private LastHeard? _lastHeard;

    /// <summary>The blocks received, by hop and then by neighbour, and how many each hop has.</summary>
    private HopValues?[] _inbox = [];
    private int[] _heard = [];

    private int _hop;
    private int _hops;
    private int _overdueHops;
    private int _resends;
    private int _alarm;

    [MethodImpl(Hot)]
    protected override void OnReceive(object message)
    {
        while (NodeMailbox.Unbundle(ref message!) is { } next)
        {
            Handle(next);
        }

        if (message is NodeMailbox mailbox && _order is { WaitLimits.IsEndless: true })
        {
            mailbox.Doze(_hop < _hops ? _neighbours.Length - _heard[_hop] : int.MaxValue);
        }
    }

    [MethodImpl(Hot)]
    private void Handle(object message)
    {
        switch (message)
        {
            case HopValues values:
                Receive(values);
                break;
            case BeginPass order when _stamp.IsBefore(order.Stamp):
                Begin(order);
                break;
            case BeginPass order when order.Stamp == _stamp:
                BeginAgain(order);
                break;
            case Contribution report when report.Stamp == _stamp:
                _relay!.Add(report);
                Advance();
                break;
            case Resend request:
                Answer(request);
                break;
            case StateLost lost:
                link.Send(_uplink, lost with { From = _node });
                break;
            case Alarm { IsHopDeadline: true } deadline when deadline.Stamp == _stamp:
                _overdueHops = Math.Max(_overdueHops, deadline.Serial);
                Advance();
                break;
            case Alarm alarm when alarm.Stamp == _stamp && alarm.Serial == _alarm && _report is null:
                AskAgain();
                break;
        }
    }

    protected override void PostRestart(Exception reason) => link.Monitor.Restarted(_node);

    protected virtual bool IsDuplicate(HopValues? held) => held is not null;

    private bool CanRun(BeginPass order) =>
        order.IsSelfContained || (_report is not null && _stamp == order.Stamp with { Pass = order.Stamp.Pass - 1 });

    [MethodImpl(Hot)]
    private void Begin(BeginPass order)
    {
        if (!CanRun(order))
        {
            link.Send(_uplink, new StateLost(order.Stamp, _node));
            return;
        }

        _stamp = order.Stamp;
        _order = order;
        _report = null;
        _hop = 0;
        _hops = order.Spec.Hops;
        _overdueHops = 0;
        if (_heard.Length < _hops)
        {
            _inbox = new HopValues?[_hops * _neighbours.Length];
            _heard = new int[_hops];
        }

        Array.Clear(_inbox);
        Array.Clear(_heard);
        _relay?.Reset();
        OrderSilentChildren();
        for (int hop = 1; order.WaitLimits.Hop > 0 && hop <= _hops; hop++)
        {
            // Deadlines count from the start of the pass, so that one late hop does not make the next late too.
            link.Wake(_node, hop * order.WaitLimits.Hop, new Alarm(_stamp, hop, IsHopDeadline: true));
        }

        _kernel.Begin(
            order.Spec,
            Own(order.Row),
            Own(order.Direction),
            keepsEveryHop: !order.WaitLimits.IsEndless,
            Workspace.Current
        );
        EnterHop();
        foreach (HopValues values in _early)
        {
            Store(values);
        }

        _early.Clear();
        Advance();
    }

    private Block Own(Block slots) => slots.Length == 0 ? default : slots.Slice(0, _neighbours.Length + 1);

    /// <summary>A second copy of the order means that the uplink is still waiting.</summary>
    private void BeginAgain(BeginPass order)
    {
        if (_report is not null)
        {
            link.Send(_uplink, _report);
        }
        else if (order.Round > _order!.Round)
        {
            _order = order;
            _resends = 0;
            AskAgain();
        }
    }

    [MethodImpl(Hot)]
    private void Receive(HopValues values)
    {
        if (_stamp.IsBefore(values.Stamp))
        {
            _early.Add(values);
        }
        else if (Store(values) && _heard[_hop] >= _neighbours.Length)
        {
            Advance();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Store(HopValues values)
    {
        if (values.Stamp != _stamp || values.Hop < _hop)
        {
            return false;
        }

        int position =
            _neighbours.Length <= 32
                ? _neighbours.AsSpan().IndexOf(values.From)
                : _neighbours.AsSpan().BinarySearch(values.From);
        ref HopValues? held = ref _inbox.AsSpan(values.Hop * _neighbours.Length, _neighbours.Length)[position];
        if (IsDuplicate(held))
        {
            return false;
        }

        held = values;
        _heard[values.Hop]++;
        return true;
    }

    /// <summary>Takes every hop that is complete or overdue, and reports after the last.</summary>
    [MethodImpl(Hot)]
    private void Advance()
    {
        while (_hop < _hops && (_heard[_hop] >= _neighbours.Length || _hop < _overdueHops))
        {
            Workspace work = Workspace.Current;
            Span<Block> inbox = work.Inbox(_neighbours.Length);
            for (int j = 0, first = _hop * inbox.Length; j < inbox.Length; j++)
            {
                inbox[j].Become(_inbox[first + j]?.Values ?? default);
            }

            if (_order!.WaitLimits.Hop > 0)
            {
                link.Monitor.Substituted(
                    (_lastHeard ??= new LastHeard()).Complete(_order.Spec, _hop, _kernel.Outgoing(_hop).Length, inbox)
                );
            }

            _kernel.Step(_hop++, work);
            EnterHop();
        }

        if (_hop == _hops && _report is null && _relay?.IsComplete != false)
        {
            _report = new Contribution(
                _stamp,
                _node,
                _relay?.Merge(_kernel.Report, _order!.Spec.SumCount) ?? _kernel.Report
            );
            link.Send(_uplink, _report);
        }
    }

    [MethodImpl(Hot)]
    private void EnterHop()
    {
        if (_hop < _hops)
        {
            link.Broadcast(_neighbours, new HopValues(_stamp, _hop, _node, _kernel.Outgoing(_hop)));
        }

        _resends = 0;
        SetAlarm();
    }

    private void SetAlarm()
    {
        bool awaitsNeighbours = _hop < _hops && _order!.WaitLimits.Hop == 0;
        if (
            _order!.WaitLimits.Resend > 0
            && _resends < MostResends
            && (awaitsNeighbours || _relay?.IsComplete == false)
        )
        {
            link.Wake(_node, Backoff.Wait(_order.WaitLimits.Resend, _resends), new Alarm(_stamp, ++_alarm));
        }
    }

    private void AskAgain()
    {
        for (int j = 0; _hop < _hops && _order!.WaitLimits.Hop == 0 && j < _neighbours.Length; j++)
        {
            if (_inbox[_hop * _neighbours.Length + j] is null)
            {
                link.Send(_neighbours[j], new Resend(_stamp, _hop, _node));
            }
        }

        OrderSilentChildren();
        _resends++;
        SetAlarm();
    }

    private void OrderSilentChildren()
    {
        if (_relay is not null)
        {
            foreach (int child in _relay.Silent)
            {
                link.Send(child, _relay.For(child, _order!));
            }
        }
    }

    private void Answer(Resend request)
    {
        if (_stamp.IsBefore(request.Stamp))
        {
            // This node missed the order, or has forgotten it in a crash.
            link.Send(_uplink, new Resend(request.Stamp, Message.NoHop, _node));
        }
        else if (request.Stamp == _stamp && request.Hop <= _hop)
        {
            link.Send(
                request.From,
                request.Hop == Message.NoHop
                    ? _relay!.For(request.From, _order!)
                    : new HopValues(_stamp, request.Hop, _node, _kernel.Outgoing(request.Hop))
            );
        }
    }
}
