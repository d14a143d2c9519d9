using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Engines;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// What outlives a coordinator's crash: the job, the counters that must never run backward, and the outcome.
/// </summary>
internal sealed class RunContext(Job job, Routes routes, Timeouts timeouts)
{
    public Job Job => job;

    public Routes Routes => routes;

    public Timeouts Timeouts => timeouts;

    public int Epoch { get; set; }

    public TaskCompletionSource<FitResult> Outcome { get; } = new();
}

/// <summary>
/// Drives the rounds. The solver runs inside this actor: each pass that it asks for goes out as messages, and the
/// solver continues, on this actor's thread, from the message that completes the answer.
/// </summary>
internal sealed class CoordinatorActor(RunContext runContext, Link link) : UntypedActor, INetwork
{
    private readonly Routes _routes = runContext.Routes;
    private readonly Collector _collector = new(runContext.Routes.Topology);
    private readonly bool[] _reported = new bool[runContext.Routes.Topology.Count];
    private TaskCompletionSource<PassResult>? _answer;
    private Pass _question = null!;

    /// <summary>The last pass that the nodes finished in this epoch.</summary>
    private Pass? _finished;

    private BeginPass _order = null!;
    private (double[]? Shift, double[]? Direction) _packed;
    private PassTimes _times;
    private Stamp _stamp;
    private int _waiting;
    private int _resends;
    private double _askedAt;
    private double _roundBeganAt;

    public Traffic Traffic => link.Monitor.Traffic;

    public Task<PassResult> RunAsync(Pass pass)
    {
        _question = pass;
        _answer = new TaskCompletionSource<PassResult>();
        _askedAt = link.Now;
        SendOrders();
        return _answer.Task;
    }

    protected override void PreStart()
    {
        NewEpoch();
        _ = SolveAsync();
    }

    protected override void PostRestart(Exception reason)
    {
        link.Monitor.Restarted(Message.Coordinator);
        PreStart();
    }

    protected override void OnReceive(object message)
    {
        while (NodeMailbox.Unbundle(ref message!) is { } next)
        {
            Handle(next);
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case not null when _answer is null || runContext.Outcome.Task.IsCompleted:
                break;
            case Contribution report when report.Stamp == _stamp && !_reported[report.From]:
                Collect(report);
                break;
            case Resend request when request.Stamp == _stamp:
                Order(request.From);
                break;
            case StateLost lost when lost.Stamp == _stamp:
                Repeat("a node had lost its state");
                break;
            case NodesMoved:
                _askedAt = link.Now;
                Repeat("the nodes were moved");
                break;
            case Alarm alarm when alarm.Stamp == _stamp:
                AskAgainOrGiveUp();
                break;
        }
    }

    private async Task SolveAsync()
    {
        try
        {
            runContext.Outcome.TrySetResult(await runContext.Job.Solve(this));
        }
        catch (Exception failure)
        {
            runContext.Outcome.TrySetException(failure);
        }
    }

    private void NewEpoch()
    {
        _stamp = new Stamp(++runContext.Epoch, _stamp.Pass);
        _finished = null;
    }

    /// <summary>A pass is a pure function of what it sends, so recovery is to send all of it again.</summary>
    private void Repeat(string cause)
    {
        link.Monitor.Repeated(cause);
        NewEpoch();
        SendOrders();
    }

    private void SendOrders()
    {
        PassSpec spec = _question.After(_finished).Spec;
        _stamp = _stamp with { Pass = _stamp.Pass + 1 };
        _times = runContext.Timeouts.For(spec);
        _resends = 0;
        _packed = (
            ReferenceEquals(_finished?.Shift, _question.Shift) ? null : _routes.Pack(_question.Shift),
            _routes.Pack(_question.Direction)
        );
        _order = new BeginPass(_stamp, Message.Coordinator, NextRound(), spec, _times.WaitLimits, default, default);
        _collector.Begin(spec);
        Array.Clear(_reported);
        _waiting = _routes.Contacts.Length;
        OrderSilentContacts(_times.Expected);
    }

    private long NextRound()
    {
        _roundBeganAt = link.Now;
        return link.Monitor.NextRound();
    }

    private void OrderSilentContacts(double wait)
    {
        // The first contacts share this actor's thread, so the others should be at work before them.
        for (int i = _routes.Contacts.Length - 1; i >= 0; i--)
        {
            if (!_reported[_routes.Contacts[i]])
            {
                Order(_routes.Contacts[i]);
            }
        }

        if (_times.WaitLimits.Resend > 0)
        {
            link.Wake(Message.Coordinator, Math.Min(wait, _times.Deadline), new Alarm(_stamp, 0));
        }
    }

    private void Order(int contact) =>
        link.Send(
            contact,
            _order with
            {
                Row = _routes.Share(_packed.Shift, contact),
                Direction = _routes.Share(_packed.Direction, contact),
            }
        );

    private void Collect(Contribution report)
    {
        _reported[report.From] = true;
        _routes.Unpack(report.From, report.Report.Span, _order.Spec, _collector);
        if (--_waiting == 0)
        {
            TaskCompletionSource<PassResult> answer = _answer!;
            _answer = null;
            _finished = _question;
            answer.SetResult(_collector.Finish(rootsOnly: _routes.IsTree));
        }
    }

    private void AskAgainOrGiveUp()
    {
        if (link.Now - _askedAt >= _times.Deadline)
        {
            int[] silent = [.. _routes.Contacts.Where(contact => !_reported[contact])];
            runContext.Outcome.TrySetException(
                new RunInterruptedException(link.Monitor.DescribeStall(_times.Deadline, silent))
            );
            return;
        }

        if (link.Now - _roundBeganAt >= _times.Round)
        {
            _order = _order with { Round = NextRound() };
            link.Monitor.Event("stall", $"{_waiting} reports are overdue");
        }

        OrderSilentContacts(Backoff.Wait(_times.WaitLimits.Resend, _resends++));
    }
}
