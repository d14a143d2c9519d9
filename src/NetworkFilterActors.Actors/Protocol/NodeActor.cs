using System.Runtime.CompilerServices;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// One graph node. It holds its own signals and its row of S, and talks only to its neighbours and its uplink. Whoever
/// waits asks again, so a sender keeps no timers and there are no acknowledgements.
/// </summary>
internal sealed class NodeActor(NodeSetup setup, NodeBuffers buffers, Link link, HopInbox? inbox = null) : BundledActor
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly int _node = setup.Wiring.Node;
    private readonly int _uplink = setup.Wiring.Uplink;
    private readonly int[] _neighbours = setup.Wiring.Neighbours;
    private readonly HopInbox _inbox = inbox ?? new HopInbox(setup.Wiring.Neighbours);
    private readonly NodeKernel _kernel = new(setup.Wiring.Node, setup.Signals, buffers);
    private readonly Relay? _relay = setup.Wiring.Children is { } children ? new Relay(setup.Wiring, children) : null;

    private Stamp _stamp;
    private BeginPass? _order;
    private Contribution? _report;

    // Perfect links need neither.
    private ResendTimer? _resendTimer;
    private BestEffort? _bestEffort;

    protected override int BlocksAwaited
    {
        [MethodImpl(Hot)]
        get
        {
            if (_order is not { WaitLimits.IsEndless: true })
            {
                return 0;
            }

            return _inbox.IsFinished ? int.MaxValue : _inbox.Missing;
        }
    }

    private bool Substitutes => _order!.WaitLimits.Substitutes;

    private bool IsHopOverdue => Substitutes && _bestEffort!.IsOverdue(_inbox.Hop);

    private bool InsistsOnNeighbours => !_inbox.IsFinished && !Substitutes;

    private bool AwaitsChildren => _relay is { IsComplete: false };

    [MethodImpl(Hot)]
    protected override void Handle(object message)
    {
        switch (message)
        {
            case HopValues values:
                if (_inbox.Add(values))
                {
                    Advance();
                }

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
            case HopsOverdue alarm when alarm.Stamp == _stamp:
                _bestEffort!.Note(alarm);
                Advance();
                break;
            case ResendAlarm alarm when alarm.Stamp == _stamp && _resendTimer!.IsLatest(alarm) && _report is null:
                AskAgain();
                break;
        }
    }

    protected override void PostRestart(Exception reason) => link.Monitor.Restarted(_node);

    private bool CanRun(BeginPass order)
    {
        bool finishedThePassBefore = _report is not null && _stamp.Next == order.Stamp;
        return (order.IsSelfContained || finishedThePassBefore) && order.Spec.Kind.CanRun(_kernel, order.Spec);
    }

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
        link.Monitor.Begins(_node, order.Spec);
        _inbox.Begin(order.Stamp, order.Spec.Hops);
        _relay?.Reset();
        OrderSilentChildren();
        BeginTimers(order);

        bool keepsEveryHop = !order.WaitLimits.IsEndless;
        _kernel.Begin(order.Spec, Own(order.Row), Own(order.Direction), keepsEveryHop, Workspace.Current);
        EnterHop();
        Advance();
    }

    private void BeginTimers(BeginPass order)
    {
        if (order.WaitLimits.Resend > 0)
        {
            _resendTimer ??= new ResendTimer(_node, link);
        }

        if (Substitutes)
        {
            _bestEffort ??= new BestEffort(_node, link);
            _bestEffort.Begin(order);
        }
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
            _resendTimer?.Reset();
            AskAgain();
        }
    }

    /// <summary>Takes every hop that is complete or overdue, and reports after the last.</summary>
    [MethodImpl(Hot)]
    private void Advance()
    {
        while (!_inbox.IsFinished && (_inbox.Missing <= 0 || IsHopOverdue))
        {
            TakeHop();
            EnterHop();
        }

        if (_inbox.IsFinished && _report is null && !AwaitsChildren)
        {
            Block report = _relay?.Merge(_kernel.Report, _order!.Spec.SumCount) ?? _kernel.Report;
            _report = new Contribution(_stamp, _node, report);
            link.Send(_uplink, _report);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeHop()
    {
        int hop = _inbox.Hop;
        Workspace work = Workspace.Current;
        Span<Block> blocks = work.Inbox(_neighbours.Length);
        _inbox.TakeHop(blocks);
        if (Substitutes)
        {
            _bestEffort!.Substitute(_kernel, hop, blocks);
        }

        _kernel.Step(hop, work);
    }

    [MethodImpl(Hot)]
    private void EnterHop()
    {
        if (!_inbox.IsFinished)
        {
            SendHop(_inbox.Hop);
        }

        _resendTimer?.Reset();
        SetResendTimer();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SendHop(int hop)
    {
        if (!_kernel.Pass.Kind.IsAddressed)
        {
            link.Broadcast(_neighbours, new HopValues(_stamp, hop, _node, _kernel.Outgoing(hop)));
            return;
        }

        foreach (int neighbour in _neighbours)
        {
            SendHopTo(neighbour, hop);
        }
    }

    private void SendHopTo(int neighbour, int hop)
    {
        Block values = _kernel.OutgoingTo(hop, Array.BinarySearch(_neighbours, neighbour));
        link.Send(neighbour, new HopValues(_stamp, hop, _node, values));
    }

    private void SetResendTimer()
    {
        if (_resendTimer is not null && (InsistsOnNeighbours || AwaitsChildren))
        {
            _resendTimer.Set(_order!);
        }
    }

    private void AskAgain()
    {
        if (InsistsOnNeighbours)
        {
            foreach (int neighbour in _inbox.Silent)
            {
                link.Send(neighbour, new Resend(_stamp, _inbox.Hop, _node));
            }
        }

        OrderSilentChildren();
        _resendTimer?.CountResend();
        SetResendTimer();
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
        else if (request.Stamp == _stamp && request.Hop == Message.NoHop)
        {
            link.Send(request.From, _relay!.For(request.From, _order!));
        }
        else if (request.Stamp == _stamp && request.Hop <= _inbox.Hop)
        {
            SendHopTo(request.From, request.Hop);
        }
    }
}
