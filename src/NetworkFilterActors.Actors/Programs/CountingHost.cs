using System.Collections.Concurrent;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// The host of a program that ends by falling quiet. It counts the pending events, and sends the observer readings.
/// </summary>
internal sealed class CountingHost : ProgramHost
{
    /// <summary>
    /// A reading is due once the events have grown by this factor, so that a trace of any length has only some dozens
    /// of rows.
    /// </summary>
    private const double GrowthPerReading = 1.15;

    private readonly int _nodes;
    private readonly PendingEvents _pending;
    private readonly ConcurrentQueue<ProgramStorage> _withNews = new();
    private readonly ConcurrentQueue<Milestone> _milestones = new();
    private readonly Lock _gate = new();
    private ProcessCounts _reported;
    private long _nextReading;
    private int _answered;
    private int _unreported;

    public CountingHost(IProgramSource source, HostSettings settings, Link link, int nodes, Action<Exception>? fail)
        : base(source, settings, link, fail)
    {
        (_nodes, _nextReading) = (nodes, nodes);
        link.Monitor.Pending = _pending = new PendingEvents(ReportIfDue);
        _pending.Create(nodes);
    }

    public override void NoteMilestone(Milestone milestone)
    {
        _milestones.Enqueue(milestone);
        Interlocked.Increment(ref _unreported);
    }

    public override void NoteNews(ProgramStorage storage)
    {
        if (storage.MarkNews())
        {
            _withNews.Enqueue(storage);
        }
    }

    public override void Hear(Message message)
    {
        var poll = (Poll)message;
        if (poll.Halts)
        {
            Halt();
        }

        lock (_gate)
        {
            _answered = poll.Serial;
            Report();
        }
    }

    public override void Complain(Trouble trouble)
    {
        lock (_gate)
        {
            IsHalted = true;
            Report();
            base.Complain(trouble);
        }
    }

    /// <summary>A worker cannot see the run fall quiet, so it also reports by the clock.</summary>
    protected override void Tick()
    {
        base.Tick();
        if (
            !Link.IsLocal(Message.Coordinator)
            && Pending is { Settled: > 0 } pending
            && (pending.Created, pending.Settled) != (_reported.Created, _reported.Settled)
        )
        {
            Report();
        }
    }

    private static T[] Take<T>(ConcurrentQueue<T> queue, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => queue.TryDequeue(out T? next) ? next : default!)];

    private void Halt()
    {
        IsHalted = true;
        Enrolled().Where(storage => storage.Life?.Barrier is not null).ToList().ForEach(NoteNews);
        try
        {
            Source.Finish();
        }
        catch (ProgramException failure)
        {
            Complain(
                new Trouble(Address, $"The program failed at the end of the run: {failure.Message}", IsFailure: true)
            );
        }
    }

    private void ReportIfDue(long settled)
    {
        if (settled >= _nextReading || _unreported >= _nodes || settled == _pending.Created)
        {
            Report();
        }
    }

    private void Report()
    {
        lock (_gate)
        {
            // In this order, equal counts mean that nothing was pending in between.
            long settled = _pending.Settled;
            long created = _pending.Created;
            Traffic sent = Link.Monitor.Traffic;
            _nextReading = Math.Max(settled + 2L * _nodes, (long)(settled * GrowthPerReading));
            _reported = new ProcessCounts(
                Settings.Generation,
                _nodes,
                created,
                settled,
                sent.Messages,
                sent.Bytes,
                Round,
                _answered
            );
            NodeNews[] news = Array.ConvertAll(Take(_withNews, _withNews.Count), storage => storage.TakeNews());
            Milestone[] milestones = Take(_milestones, Interlocked.Exchange(ref _unreported, 0));
            Link.Send(Message.Coordinator, new Reading(Address, _reported, news, milestones));
        }
    }
}
