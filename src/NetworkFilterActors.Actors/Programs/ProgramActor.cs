using System.Reflection;
using Akka.Actor;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// One node of a <see cref="NodeProgram"/>, until its next crash. It hands the program its events, and answers for what
/// it does.
/// </summary>
internal sealed class ProgramActor : HostedActor
{
    /// <summary>
    /// Protects against a program that never stops: a node gets so many events for itself and for each neighbour,
    /// beside those that draw on a budget.
    /// </summary>
    private const int MostFreeEventsPerSlot = 5000;

    /// <summary>The same limit for a node that works in rounds. Each exchange is one event.</summary>
    private const int MostFreeExchanges = 100_000;

    private readonly ProgramStorage _storage;
    private readonly ProgramHost _host;
    private LiveNode _node;
    private readonly int _crashesAtBirth;
    private bool _isUp;
    private bool _hasCrashed;
    private object? _event;

    /// <summary>That of the thread on which it ran last.</summary>
    private HangGuard.Post? _post;

    public ProgramActor(ProgramStorage storage, ProgramHost host)
        : base(storage.Node, host.Link)
    {
        (_storage, _host, _crashesAtBirth) = (storage, host, host.Link.CrashesOf(storage.Node));
        _node = storage.Life = storage.Life is { IsSaved: true } saved ? saved : new LiveNode(storage, host);
        host.Enrol(storage);
    }

    /// <summary>
    /// A crash takes effect at once, though the actor learns of it only after the events that were queued.
    /// </summary>
    private bool IsRunning => !_host.IsHalted && Link.CrashesOf(_storage.Node) == _crashesAtBirth;

    /// <summary>A sentence on a failure in the present event.</summary>
    public string Blame(string cause) => $"The program failed {Whereabouts()}: {cause}";

    protected override void PostRestart(Exception reason)
    {
        _hasCrashed = true;
        Link.Monitor.Restarted(_storage.Node);
        if (Link.HasLostStorage(_storage.Node))
        {
            _storage.Stored = null;
            _node = _storage.Life = new LiveNode(_storage, _host);
            _host.NoteNews(_storage);
        }

        _node.Barrier?.ForgetInbox();
        Recover();
    }

    protected override void Handle(object message)
    {
        switch (message)
        {
            case Note when _isUp:
                Run(message);
                _host.Pending?.Settle();
                return;
            case Poll or Delivered:
                _host.Hear((Message)message);
                return;
            case Alarm { IsCancelled: true }:
                return;
            case Measurement measurement:
                _storage.Rows = measurement.Rows;
                OfferRows();
                return;
            case Recovery recovery when recovery.Actor == this:
                Recover();
                return;
            case NeighbourNote or PowerOn when !_isUp && !_hasCrashed:
                // A neighbour's first message can overtake the power.
                Run(new PowerOn());
                _host.Release(_storage, block: 0);
                break;
        }

        bool isOwnAlarm = message is Alarm alarm && alarm.Owner == _node.Timers;
        if (_isUp && IsRunning && (isOwnAlarm || message is NeighbourNote))
        {
            Run(message);
        }
        else if (isOwnAlarm)
        {
            _node.Timers.NoteMissed((Alarm)message);
        }

        _host.Pending?.Settle();
    }

    private static string Describe(Exception thrown) =>
        thrown switch
        {
            ProgramException => thrown.Message,
            TargetInvocationException { InnerException: { } inner } => Describe(inner),
            _ =>
                $"it threw {thrown.GetType().Name}: {thrown.Message}\n{string.Join('\n', OwnFrames(thrown))}".TrimEnd(),
        };

    private static IEnumerable<string> OwnFrames(Exception thrown) =>
        (thrown.StackTrace ?? "").Split('\n').TakeWhile(frame => !frame.Contains(nameof(ProgramActor))).Take(8);

    /// <summary>
    /// Starts the program again, or lets it go on, once the node's downtime is over. The crash stays a pending event
    /// until then.
    /// </summary>
    private void Recover()
    {
        const double Never = 1e300;
        switch (Link.DownFor(_storage.Node))
        {
            case >= Never:
                _storage.IsDead = true;
                _host.NoteNews(_storage);
                OfferRows();
                break;
            case > 0 and var seconds:
                Link.After(seconds, () => Link.Tell(_storage.Node, new Recovery(this)));
                OfferRows();
                return;
            default:
                Run(new PowerOn());
                OfferRows();
                break;
        }

        _host.Pending?.Settle();
    }

    /// <summary>A node that is down is not waited for.</summary>
    private void OfferRows()
    {
        if (_isUp && _storage.Rows is { } rows)
        {
            Run(rows);
        }
        else
        {
            _host.Release(_storage, _storage.Rows?.Block ?? 0);
        }
    }

    private void Run(object happening)
    {
        if (!IsRunning)
        {
            return;
        }

        int thread = Environment.CurrentManagedThreadId;
        HangGuard.Post post = _post = _post?.Thread == thread ? _post : _host.HangGuard.Own;
        try
        {
            for (
                object? next = happening;
                next is not null;
                next = _node.Barrier is not null && IsRunning ? _node.Barrier.TakeFinished() : null
            )
            {
                _event = next;
                post.Enter(this);
                _node.Open(next as Note, thread);
                Dispatch(next);
            }

            if (_node is { Barrier: { } barrier, HasEnded: true })
            {
                barrier.End();
            }
        }
        catch (Exception thrown) when (thrown is not OutOfMemoryException)
        {
            _host.Complain(new Trouble(_storage.Node, Blame(Describe(thrown)), IsFailure: true, thrown));
        }
        finally
        {
            _node.Close();
            post.Leave();
        }
    }

    private void Dispatch(object happening)
    {
        _isUp = true;
        switch (happening)
        {
            case Note note when !_node.IsHalted:
                _node.Program!.Receive(_node, PositionOf(note.From), note.Tag, note.Parcel.Values);
                break;
            case RoundNote note:
                _node.Hear(PositionOf(note.From), note);
                return;
            case Alarm { Tag: null } own:
                (own.Rest ?? _node.Barrier!.AskAgain)();
                return;
            case PowerOn when _node.IsSaved:
                _node.Timers.RingMissed();
                return;
            case Note or Alarm or NodeExchange when _node.IsHalted:
                return;
            case NodeExchange exchange:
                _node.Program!.Exchanged(_node, exchange);
                break;
            case Alarm { Tag: { } tag } alarm:
                _node.Timers.Forget(alarm);
                _node.Program!.Wake(_node, tag);
                break;
            case MeasuredRows rows:
                _node.Program!.Measure(_node, rows);
                break;
            default:
                _node.Program = _host.Source.Create();
                _node.Program.Start(_node);
                break;
        }

        bool hasHeard = happening is Note || (happening is NodeExchange && _storage.Neighbours.Length > 0);
        CountAgainstTheLimit(movesBytes: hasHeard || _node.HasSent);
    }

    private void CountAgainstTheLimit(bool movesBytes)
    {
        (long count, double since) = _storage.FreeEvents;
        double now = _host.Settings.HasTimeBudget ? Link.Now : since;
        bool drawsOnABudget = now > since || (movesBytes && _host.Settings.HasByteBudget);
        _storage.FreeEvents = (drawsOnABudget ? 0 : count + 1, now);
        long most = _node.IsSaved ? MostFreeExchanges : MostFreeEventsPerSlot * (_storage.Neighbours.Length + 1L);
        if (count >= most && !drawsOnABudget && _host.Settings.MayNeverEnd)
        {
            string text =
                $"The program showed no sign of ending, and was stopped {Whereabouts()}. That node had "
                + $"reached its limit of {most:N0} events. Those that use up --max-bytes or "
                + "--max-time do not count toward it.";
            _host.Complain(new Trouble(_storage.Node, text, IsFailure: false));
        }
    }

    /// <summary>Among a few neighbours, a vectorized scan is faster than a search.</summary>
    private int PositionOf(int neighbour) =>
        _storage.Neighbours is { Length: <= 32 } few
            ? few.AsSpan().IndexOf(neighbour)
            : Array.BinarySearch(_storage.Neighbours, neighbour);

    private string Whereabouts()
    {
        string happening = _event switch
        {
            Note note => $"a message from '{_node.Neighbours[PositionOf(note.From)]}' with tag {note.Tag}",
            NodeExchange or Alarm { Rest: not null } when _node.IsSaved => $"the end of round {_node.Barrier!.Reached}",
            MeasuredRows rows => $"the rows from {rows.First + 1}",
            Alarm { Tag: { } tag } => $"its timer with tag {tag}",
            _ => _hasCrashed ? "its start after a crash" : "its start",
        };
        return $"at node '{_storage.Facts.Name}', on {happening}, at {Link.Now:0.######} s";
    }

    private sealed record Recovery(ProgramActor Actor) : INoSerializationVerificationNeeded;
}
