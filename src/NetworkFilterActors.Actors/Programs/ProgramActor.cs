using System.Reflection;
using Akka.Actor;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// One life of one node of a <see cref="NodeProgram"/>. It hands the program its events, and answers for what it does.
/// </summary>
internal sealed class ProgramActor : HostedActor
{
    /// <summary>
    /// Protects against a program that never stops: a node gets so many events for itself and for each neighbour,
    /// beside those that draw on a budget.
    /// </summary>
    private const int MostFreeEventsPerSlot = 5000;

    private readonly ProgramStorage _storage;
    private readonly ProgramHost _host;
    private readonly LiveNode _node;
    private readonly int _crashesAtBirth;
    private NodeProgram? _program;
    private bool _hasCrashed;
    private object? _event;

    public ProgramActor(ProgramStorage storage, ProgramHost host)
        : base(storage.Node, host.Link)
    {
        (_storage, _host, _crashesAtBirth) = (storage, host, host.Link.CrashesOf(storage.Node));
        _node = new LiveNode(storage, host);
        host.Enrol(storage);
    }

    /// <summary>A sentence on a failure in the present event.</summary>
    public string Blame(string cause) => $"The program failed {Whereabouts()}: {cause}";

    protected override void PostRestart(Exception reason)
    {
        _hasCrashed = true;
        Link.Monitor.Restarted(_storage.Node);
        if (Link.HasLostStorage(_storage.Node))
        {
            _storage.Stored = null;
            _host.NoteNews(_storage);
        }
        Recover();
    }

    protected override void Handle(object message)
    {
        switch (message)
        {
            case Poll or Delivered:
                _host.Hear((Message)message);
                return;
            case Alarm { IsCancelled: true }:
                return;
            case Measurement measurement:
                _storage.Rows = measurement.Rows;
                OfferRows();
                return;
            case Recovery recovery when recovery.Life == _node:
                Recover();
                return;
            case Note or PowerOn when _program is null && !_hasCrashed:
                // A neighbour's first message can overtake the power.
                Run(new PowerOn());
                _host.Release(_storage, block: 0);
                break;
        }

        if (_program is not null && (message is Note || (message is Alarm alarm && alarm.Owner == _node.Timers)))
        {
            Run(message);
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
    /// Starts the program again once the node's downtime is over. The crash stays a pending event until then.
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
                Link.After(seconds, () => Link.Tell(_storage.Node, new Recovery(_node)));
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
        if (_program is not null && _storage.Rows is { } rows)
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
        // A crash takes effect at once, though the actor learns of it only after the events that were queued.
        if (_host.IsHalted || Link.CrashesOf(_storage.Node) != _crashesAtBirth)
        {
            return;
        }

        _event = happening;
        Watchdog.Post post = _host.Watchdog.Own;
        try
        {
            post.Enter(this);
            _node.Open(happening as Note);
            Dispatch(happening);
            CountAgainstTheLimit(movesBytes: happening is Note || _node.HasSent);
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
        switch (happening)
        {
            case Note note:
                _program!.Receive(_node, PositionOf(note.From), note.Tag, note.Parcel.Values);
                break;
            case Alarm alarm:
                _node.Timers.NoteRunOut(alarm);
                _program!.Wake(_node, alarm.Tag!.Value);
                break;
            case MeasuredRows rows:
                _program!.Measure(_node, rows);
                break;
            default:
                _program = _host.Source.Create();
                _program.Start(_node);
                break;
        }
    }

    private void CountAgainstTheLimit(bool movesBytes)
    {
        (long count, double since) = _storage.FreeEvents;
        double now = _host.Settings.HasTimeBudget ? Link.Now : since;
        bool drawsOnABudget = now > since || (movesBytes && _host.Settings.HasByteBudget);
        _storage.FreeEvents = (drawsOnABudget ? 0 : count + 1, now);
        long most = MostFreeEventsPerSlot * (_storage.Neighbours.Length + 1L);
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
            MeasuredRows rows => $"the rows from {rows.First + 1}",
            Alarm alarm => $"its timer with tag {alarm.Tag}",
            _ => _hasCrashed ? "its start after a crash" : "its start",
        };
        return $"at node '{_storage.Facts.Name}', on {happening}, at {Link.Now:0.######} s";
    }

    private sealed record Recovery(LiveNode Life) : INoSerializationVerificationNeeded;
}
