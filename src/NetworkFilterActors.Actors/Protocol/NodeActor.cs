using System.Runtime.CompilerServices;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// One graph node. It holds its own signals and its row of S, and talks only to its neighbours and its uplink. Whoever
/// waits asks again, so a sender keeps no timers and there are no acknowledgements.
/// </summary>
internal class NodeActor(
    NodeSetup setup,
    NodeBuffers buffers,
    Link link,
    ProtocolSettings settings,
    HopInbox? inbox = null
) : BundledActor
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly int _node = setup.Wiring.Node;

    private Wiring _wiring = setup.Wiring;
    private int _uplink = setup.Wiring.Uplink;
    private int[] _neighbours = setup.Wiring.Live();
    private HopInbox _inbox = inbox ?? new HopInbox(setup.Wiring.Live());
    private NodeKernel _kernel = setup.CreateKernel(setup.Wiring, buffers);
    private Relay? _relay = RelayFor(setup.Wiring);

    private Stamp _stamp;
    private BeginPass? _order;
    private Contribution? _report;

    // Perfect links need neither.
    private ResendTimer? _resendTimer;
    private BestEffort? _bestEffort;
    private Watch? _watch;

    protected NodeSetup Setup => setup;

    protected Link Link => link;

    protected ProtocolSettings Settings => settings;

    protected Wiring Wiring => _wiring;

    /// <summary>The pass that the node is at, if any.</summary>
    protected BeginPass? Order => _order;

    protected override int MessagesAwaited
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
        if (_watch is not null && !Notice(message))
        {
            return;
        }

        switch (message)
        {
            case HopValues values:
                if (_inbox.Add(values))
                {
                    Advance();
                }

                break;
            case BeginPass order when _stamp.IsBefore(order.Stamp) && order.WiringNumber == _wiring.Number:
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
            case Silence silence:
                link.Send(_uplink, silence with { From = _node });
                break;
            case Rewire { Wiring: var wiring } when wiring.Number > _wiring.Number:
                setup.Wiring = wiring;
                Rewire(wiring, RelayFor(wiring));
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

    protected override void PreStart()
    {
        if (settings.Watch is { } times)
        {
            _watch = new Watch(_node, _neighbours, times, link);
            _watch.Beat();
        }
    }

    protected override void PostRestart(Exception reason)
    {
        link.Monitor.Restarted(_node);
        PreStart();
    }

    /// <summary>Leaves the pass that is under way, and takes other links from now on.</summary>
    protected void Rewire(Wiring wiring, Relay? relay)
    {
        if (wiring.Cut.Length != _wiring.Cut.Length)
        {
            _neighbours = wiring.Live();
            _inbox = new HopInbox(_neighbours);
            _kernel = setup.CreateKernel(wiring, _kernel.Buffers);
            _watch?.Replace(_neighbours);
        }

        _wiring = wiring;
        _uplink = wiring.Uplink;
        _relay = relay;
        _stamp = default;
        _order = null;
        _report = null;
        _inbox.Begin(default, hops: 0);
    }

    protected virtual bool CanRun(BeginPass order)
    {
        bool finishedThePassBefore = _report is not null && _stamp.Next == order.Stamp;
        return (order.IsSelfContained || finishedThePassBefore) && _kernel.CanRun(order.Spec);
    }

    /// <summary>The node's slots of S and of D for a pass.</summary>
    protected virtual (Block Row, Block Direction) Accept(BeginPass order) => (Own(order.Row), Own(order.Direction));

    /// <summary>What goes up the tree, from the node's own report.</summary>
    protected virtual Block Summarize(Block own) => _relay?.Merge(own, _order!.Spec.SumCount) ?? own;

    protected virtual void Report(Contribution report) => link.Send(_uplink, report);

    /// <summary>Tells the coordinator of the neighbours that have been silent for too long.</summary>
    protected virtual void OnPulse(Watch watch) =>
        Array.ForEach(watch.Overdue, silent => link.Send(_uplink, new Silence(_node, _node, silent)));

    /// <summary>Asks again for whatever the pass still lacks.</summary>
    protected void AskAgainIfWaiting()
    {
        if (_order is not null && _report is null)
        {
            AskAgain();
        }
    }

    /// <summary>Keeps the watch. Returns false for a message from a neighbour that is written off.</summary>
    protected bool Notice(object message)
    {
        if (message is Message { From: var from } && _wiring.Cut.Contains(from))
        {
            return false;
        }

        if (_watch?.Notice(message) == true)
        {
            OnPulse(_watch);
        }

        return true;
    }

    private static Relay? RelayFor(Wiring wiring) =>
        wiring.Children is { } children ? new Relay(wiring, children) : null;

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
        link.Monitor.Enter(_node, order.Spec.Stage);
        link.Monitor.Recorder?.NoteUplink(_node, _uplink);
        _inbox.Begin(order.Stamp, order.Spec.Hops);
        _relay?.Reset();
        OrderSilentChildren();
        BeginTimers(order);

        bool keepsEveryHop = !order.WaitLimits.IsEndless;
        (Block row, Block direction) = Accept(order);
        _kernel.Begin(
            order.Spec,
            _wiring.WithoutCut(row),
            _wiring.WithoutCut(direction),
            keepsEveryHop,
            Workspace.Current
        );
        EnterHop();
        Advance();
    }

    private void BeginTimers(BeginPass order)
    {
        _watch?.NoteProgress();
        if (order.WaitLimits.Resend > 0)
        {
            _resendTimer ??= new ResendTimer(_node, link);
        }

        if (Substitutes)
        {
            _bestEffort ??= new BestEffort(_node, link, settings.Bits);
            _bestEffort.Begin(order);
        }
    }

    private Block Own(Block slots) => slots.Length == 0 ? default : slots.Slice(0, _wiring.Neighbours.Length + 1);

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
            PassSpec pass = _order!.Spec;
            bool lacksSlots = _kernel.HasLostLinks && pass.Kind.Details == DetailLayout.PerSlot;
            Block own = lacksSlots ? _wiring.WithCut(_kernel.Report, pass.SumCount) : _kernel.Report;
            _report = new Contribution(_stamp, _node, Summarize(own));
            Report(_report);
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
            var values = new HopValues(_stamp, hop, _node, _kernel.Outgoing(hop));
            link.Broadcast(_neighbours, Substitutes ? _bestEffort!.Rounded(values, _kernel.Pass) : values);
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
                Ask(neighbour, _stamp, _inbox.Hop);
            }
        }

        OrderSilentChildren();
        _resendTimer?.CountResend();
        SetResendTimer();
    }

    private void Ask(int other, Stamp stamp, int hop)
    {
        link.Monitor.AskedAgain();
        link.Send(other, new Resend(stamp, hop, _node));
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
            Ask(_uplink, request.Stamp, PassMessage.NoHop);
        }
        else if (request.Stamp == _stamp && request.Hop == PassMessage.NoHop)
        {
            link.Send(request.From, _relay!.For(request.From, _order!));
        }
        else if (request.Stamp == _stamp && request.Hop <= _inbox.Hop)
        {
            SendHopTo(request.From, request.Hop);
        }
    }
}
