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
) : HostedActor(setup.Wiring.Node, link)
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
    private FailureDetector? _detector;
    private SilenceNews? _silences;
    private (Stamp Stamp, double Until) _orderAwaited;

    protected NodeSetup Setup => setup;

    protected ProtocolSettings Settings => settings;

    protected Wiring Wiring => _wiring;

    protected RoundTrips Trips => field ??= new RoundTrips(_node, Link);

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

    private HopOutbox Outbox => new(_node, _neighbours, _kernel, _order!, Link, settings);

    private SilenceNews Silences => _silences ??= new SilenceNews(_uplink, Link);

    private bool Substitutes => _order!.WaitLimits.Substitutes;

    private bool IsHopOverdue => Substitutes && _bestEffort!.IsOverdue(_inbox.Hop);

    private bool InsistsOnNeighbours => !_inbox.IsFinished && !Substitutes;

    private bool AwaitsChildren => _relay is { IsComplete: false };

    [MethodImpl(Hot)]
    protected override void Handle(object message)
    {
        if (_detector is not null && !Notice(message))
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
            case Ping ping:
                Trips.Notice(ping);
                break;
            case StateLost lost:
                Link.Send(_uplink, lost with { From = _node });
                break;
            case Silence silence:
                Silences.PassOn(silence with { From = _node });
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
        if (settings.Detection is { } times)
        {
            _detector = new FailureDetector(_node, _neighbours, times, Link, Trips);
            _detector.Beat();
        }
    }

    protected override void PostRestart(Exception reason)
    {
        Link.Monitor.Restarted(_node);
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
            _detector?.Replace(_neighbours);
        }

        _silences = null;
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

    protected virtual void Report(Contribution report) => Link.Send(_uplink, report);

    /// <summary>Tells the coordinator of the neighbours that have been silent for too long.</summary>
    protected virtual void OnPulse(FailureDetector detector)
    {
        _silences?.Repeat();
        Array.ForEach(detector.Overdue, silent => Silences.PassOn(new Silence(_node, _node, silent)));
    }

    /// <summary>Asks again for whatever the pass still lacks.</summary>
    protected void AskAgainIfWaiting()
    {
        if (_order is not null && _report is null)
        {
            AskAgain();
        }
    }

    /// <summary>Tells the detector. Returns false for a message from a neighbour that is written off.</summary>
    protected bool Notice(object message)
    {
        if (message is Message { From: var from } && _wiring.Cut.Contains(from))
        {
            return false;
        }

        if (_detector?.Notice(message) == true)
        {
            OnPulse(_detector);
        }

        return true;
    }

    private static Relay? RelayFor(Wiring wiring) =>
        wiring.Children is { } children ? new Relay(wiring, children) : null;

    [MethodImpl(Hot)]
    private void Begin(BeginPass order)
    {
        // After a crash, a late copy of an order can begin a pass that the others have left behind.
        if (_order is not null && !_inbox.IsFinished)
        {
            _kernel.Abandon();
        }

        if (!CanRun(order))
        {
            Link.Send(_uplink, new StateLost(order.Stamp, _node));
            return;
        }

        _stamp = order.Stamp;
        _order = order;
        _report = null;
        Link.Monitor.Meter.Enter(_node, order.Spec.Stage);
        Link.Monitor.Recorder?.NoteUplink(_node, _uplink);
        _inbox.Begin(order.Stamp, order.Spec.Hops);
        _relay?.Reset();
        OrderSilentChildren(isRepeat: false);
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
        _detector?.NoteProgress();
        if (order.WaitLimits.Resend > 0)
        {
            _resendTimer ??= new ResendTimer(_node, Link, Trips);
        }

        if (Substitutes)
        {
            _bestEffort ??= new BestEffort(_node, Link);
            _bestEffort.Begin(order);
        }
    }

    private Block Own(Block slots) => slots.Length == 0 ? default : slots.Slice(0, _wiring.Neighbours.Length + 1);

    /// <summary>A second copy of the order means that the uplink is still waiting.</summary>
    private void BeginAgain(BeginPass order)
    {
        if (_report is not null)
        {
            Link.Repeat(_uplink, _report);
        }
        else if (order.Round > _order!.Round)
        {
            _order = order;
            _resendTimer?.Reset();
            OrderSilentChildren(isRepeat: true);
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
            Link.Compute(_node);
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
            Link.Compute(_node);
            Outbox.Send(_inbox.Hop);
        }

        _resendTimer?.Reset();
        SetResendTimer();
    }

    private void SetResendTimer()
    {
        if (_resendTimer is not null && (InsistsOnNeighbours || AwaitsChildren))
        {
            _resendTimer.Set(_order!);
        }
    }

    /// <summary>Asks the silent ones whose links are quiet. On a busy link, what it lacks may be on its way.</summary>
    private void AskAgain()
    {
        int[] Askable(IEnumerable<int>? silent) => [.. (silent ?? []).Where(other => !Link.IsBusy(_node, other))];
        int[] neighbours = Askable(InsistsOnNeighbours ? _inbox.Silent : null);

        // A child cannot have a report before it has this node's last block.
        int[] children = Askable(InsistsOnNeighbours ? null : _relay?.Silent);
        Array.ForEach(neighbours, neighbour => Ask(neighbour, _stamp, _inbox.Hop));
        Array.ForEach(children, child => Ask(child, _stamp, PassMessage.NoHop));
        if (neighbours.Length + children.Length > 0)
        {
            Trips.PerhapsProbe(neighbours.Concat(children).First());
            _resendTimer?.CountResend();
        }

        SetResendTimer();
    }

    private void Ask(int other, Stamp stamp, int hop)
    {
        Link.Monitor.AskedAgain();
        Link.Send(other, new Resend(stamp, hop, _node));
    }

    private void OrderSilentChildren(bool isRepeat)
    {
        foreach (int child in _relay?.Silent ?? [])
        {
            if (!isRepeat || !Link.IsSending(_node, child))
            {
                Link.Send(child, _relay!.For(child, _order!));
            }
        }
    }

    private void Answer(Resend request)
    {
        if (_stamp.IsBefore(request.Stamp))
        {
            AskForOrder(request.Stamp);
        }
        else if (request.Stamp == _stamp && Requested(request) is { } again)
        {
            Link.Repeat(request.From, again);
        }
    }

    /// <summary>Null if the node does not have it yet.</summary>
    private Message? Requested(Resend request) =>
        request.Hop switch
        {
            PassMessage.NoHop => request.From == _uplink ? _report : _relay!.For(request.From, _order!),
            var hop => hop <= _inbox.Hop ? Outbox.For(request.From, hop) : null,
        };

    /// <summary>
    /// This node missed the order, or has forgotten it in a crash. All its neighbours may tell it so at once, and it
    /// asks only once for them all.
    /// </summary>
    private void AskForOrder(Stamp stamp)
    {
        if (
            (stamp != _orderAwaited.Stamp || Link.TimeAt(_node) >= _orderAwaited.Until)
            && !Link.IsSending(_node, _uplink)
        )
        {
            _orderAwaited = (stamp, Link.TimeAt(_node) + Trips.Timeout(least: 0) / 2);
            Ask(_uplink, stamp, PassMessage.NoHop);
        }
    }
}
