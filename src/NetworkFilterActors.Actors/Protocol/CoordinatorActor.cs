using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// Drives the rounds. The solver runs inside this actor: each pass that it asks for goes out as messages, and the
/// solver continues, on this actor's thread, from the message that completes the answer.
/// </summary>
internal sealed class CoordinatorActor(FixedRun run, Link link) : BundledActor, INetwork
{
    private Routes _routes = run.Routes;
    private ReportTally _reports = new(run.Routes);
    private readonly RoundTrips _trips = new(Message.Coordinator, link);

    // Only a run that may survive losses has a detector.
    private FailureDetector? _detector;
    private Losses _reported = run.Routes.Losses;

    // The solver's open question.
    private Pass _question = null!;
    private TaskCompletionSource<PassResult>? _answer;
    private double _askedAt;

    // The current attempt at it.
    private Stamp _stamp;
    private BeginPass _order = null!;
    private double[]? _packedShift;
    private double[]? _packedDirection;
    private PassTimes _times;
    private int _resends;
    private double _attemptedAt;
    private double _roundBeganAt;

    /// <summary>The last pass that the nodes finished in this epoch.</summary>
    private Pass? _finished;

    public Traffic Traffic => link.Monitor.Traffic;

    public int LostLinks => _routes.LostLinks;

    private double Deadline => Math.Max(_times.Deadline, run.Settings.Detection?.LongestRecovery ?? 0);

    public Task<PassResult> RunAsync(Pass pass)
    {
        _question = pass;
        _answer = new TaskCompletionSource<PassResult>();
        _askedAt = link.Now;
        BeginAttempt();
        return _answer.Task;
    }

    protected override void PreStart()
    {
        if (run.Settings.Detection is { } times)
        {
            _detector = new FailureDetector(Message.Coordinator, _routes.Contacts, times, link, _trips);
            _detector.Beat();
        }

        NewEpoch();
        _ = SolveAsync();
    }

    protected override void PostRestart(Exception reason)
    {
        link.Monitor.Restarted(Message.Coordinator);
        PreStart();
    }

    protected override void Handle(object message)
    {
        if (_answer is null || run.Outcome.IsCompleted)
        {
            return;
        }

        if (message is Message sign)
        {
            _detector?.Heard(sign.From);
        }

        switch (message)
        {
            case Silence silence when !_reported.Nodes.Contains(silence.Witness):
                _reported = _reported.WithSilence(silence.Witness, silence.Silent);
                break;
            case Pulse pulse when pulse.Detector == _detector:
                _detector.Beat();
                WriteOff(_reported.WithNodes(_detector.Overdue));
                break;
            case Contribution report when report.Stamp == _stamp && !_reports.Has(report.From):
                Collect(report);
                break;
            case Resend request when request.Stamp == _stamp:
                link.Repeat(request.From, OrderFor(request.From));
                break;
            case Ping ping:
                _trips.Notice(ping);
                break;
            case StateLost lost when lost.Stamp == _stamp:
                Repeat("a node had lost its state");
                break;
            case NodesMoved:
                _askedAt = link.Now;
                Repeat("the nodes were moved");
                break;
            case ResendAlarm alarm when alarm.Stamp == _stamp && link.Now - _askedAt >= Deadline:
                GiveUp();
                break;
            case ResendAlarm alarm when alarm.Stamp == _stamp:
                AskAgain();
                break;
        }
    }

    private async Task SolveAsync()
    {
        try
        {
            run.Finish(await run.SolveAsync(this));
        }
        catch (Exception failure)
        {
            run.Fail(failure);
        }
    }

    /// <summary>
    /// Has the loader wire the nodes around any new losses, and runs the solver from the top on what is left.
    /// </summary>
    private void WriteOff(Losses losses)
    {
        if (losses.Nodes.SetEquals(_routes.Losses.Nodes) && losses.LinksAlone.SequenceEqual(_routes.Losses.LinksAlone))
        {
            return;
        }

        Routes rest = _routes.Without(losses);
        if (2 * rest.Losses.Nodes.Count >= rest.Topology.Count)
        {
            run.Fail(
                new RunInterruptedException(
                    $"{rest.Losses.Nodes.Count} of {rest.Topology.Count} nodes are silent or out of "
                        + "reach, and a fit survives only the loss of fewer than half."
                )
            );
            return;
        }

        link.Monitor.WroteOff(_routes.Losses, rest.Losses);
        run.WriteOff(_routes = rest);
        _reported = rest.Losses;
        _reports = new ReportTally(rest);
        _detector!.Replace(rest.Contacts);
        for (int node = 0; node < rest.Topology.Count; node++)
        {
            link.Send(node, new Rewire(rest.WiringOf(node)));
        }

        NewEpoch();
        _ = SolveAsync();
    }

    private void NewEpoch()
    {
        _stamp = _stamp with { Epoch = ++run.Epoch };
        _finished = null;
    }

    /// <summary>
    /// A pass is a pure function of what it sends, so recovery is to send all of it again. If it builds on a setup, the
    /// solver must repeat that first.
    /// </summary>
    private void Repeat(string cause)
    {
        link.Monitor.Repeated(cause);
        NewEpoch();
        if (_question.Spec.NeedsSetup)
        {
            TakeAnswer().SetException(new SetupLostException());
        }
        else
        {
            BeginAttempt();
        }
    }

    private void BeginAttempt()
    {
        PassSpec spec = _question.After(_finished).Spec;
        bool nodesHoldTheShift = _finished?.Shift == _question.Shift;
        _packedShift = nodesHoldTheShift ? null : _routes.Pack(_question.Shift.Values);
        _packedDirection = _routes.Pack(_question.Direction?.Values);
        _stamp = _stamp.Next;
        _times = run.Timeouts.For(spec);
        _resends = 0;
        _order = new BeginPass(_stamp, Message.Coordinator, NextRound(), spec, _times.WaitLimits, default, default)
        {
            WiringNumber = _routes.Number,
            SuspendsFaults = run.Settings.IsBestEffort && spec.IsAudit,
        };
        _detector?.NoteProgress();
        _reports.Begin(spec);
        link.Monitor.Meter.Enter(Message.Coordinator, spec.Stage);
        // The first contacts share this actor's thread, so the others should be at work before them.
        for (int i = _routes.Contacts.Length - 1; i >= 0; i--)
        {
            link.Send(_routes.Contacts[i], OrderFor(_routes.Contacts[i]));
        }

        _attemptedAt = link.Now;
        SetAlarm(_times.Legs * _trips.Timeout(_times.WaitLimits.Resend) / 2);
    }

    private long NextRound()
    {
        _roundBeganAt = link.Now;
        return link.Monitor.NextRound();
    }

    private void SetAlarm(double wait)
    {
        if (_times.WaitLimits.Resend > 0)
        {
            link.Wake(Message.Coordinator, Math.Min(wait, _times.Deadline), new ResendAlarm(_stamp, Serial: 0));
        }
    }

    private BeginPass OrderFor(int contact) =>
        _order with
        {
            Row = _routes.Share(_packedShift, contact),
            Direction = _routes.Share(_packedDirection, contact),
        };

    private void Collect(Contribution report)
    {
        _reports.Add(report);
        if (_reports.Missing == 0)
        {
            _finished = _question;
            TakeAnswer().SetResult(_reports.Finish());
        }
    }

    private TaskCompletionSource<PassResult> TakeAnswer()
    {
        TaskCompletionSource<PassResult> answer = _answer!;
        _answer = null;
        return answer;
    }

    /// <summary>
    /// A short request does for an order, unless the round is new or a lost order would miss its deadline.
    /// </summary>
    private void AskAgain()
    {
        bool isNewRound = link.Now - _roundBeganAt >= _times.Round;
        if (isNewRound)
        {
            _order = _order with { Round = NextRound() };
            link.Monitor.Event("stall", $"{_reports.Missing} reports are overdue");
        }

        int[] silent = [.. Silent().Where(contact => !link.IsBusy(Message.Coordinator, contact))];
        foreach (int contact in silent)
        {
            link.Send(
                contact,
                isNewRound || _times.WaitLimits.Substitutes
                    ? OrderFor(contact)
                    : new Resend(_stamp, PassMessage.NoHop, Message.Coordinator)
            );
        }

        if (silent.Length > 0)
        {
            _trips.PerhapsProbe(silent[_resends++ % silent.Length]);
        }

        SetAlarm(Math.Min(_times.Round, _trips.Wait(_times.WaitLimits.Resend, _resends, link.Now - _attemptedAt)));
    }

    private IEnumerable<int> Silent() => _routes.Contacts.Where(contact => !_reports.Has(contact));

    private void GiveUp()
    {
        int[] silent = [.. Silent()];
        run.Fail(new RunInterruptedException(link.Monitor.DescribeStall(Deadline, silent, run.Settings.AdviceOnStall)));
    }
}
