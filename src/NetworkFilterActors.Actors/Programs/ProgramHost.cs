using System.Collections.Concurrent;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// What the nodes of a program share in one process: the program's source, the count of pending events, and the line to
/// the observer. No node can reach another through it.
/// </summary>
internal sealed class ProgramHost : IDisposable
{
    /// <summary>
    /// A reading is due once the events have grown by this factor, so that a trace of any length has only some dozens
    /// of rows.
    /// </summary>
    private const double GrowthPerReading = 1.15;

    /// <summary>A worker cannot see the run fall quiet, so it also reports this often.</summary>
    private const int TickMilliseconds = 50;

    private readonly IProgramSource _source;
    private readonly int _nodes;
    private readonly ConcurrentQueue<ProgramStorage> _withNews = new();
    private readonly Lock _gate = new();
    private readonly Timer _ticks;
    private ProcessCounts _reported;
    private long _nextReading;
    private int _address = Message.Coordinator;
    private int _answered;
    private volatile bool _isHalted;

    public ProgramHost(IProgramSource source, HostSettings settings, Link link, int nodes, Action<Exception>? fail)
    {
        (_source, _nodes, _nextReading) = (source, nodes, nodes);
        (Settings, Link, Round) = (settings, link, settings.Round);
        link.Monitor.Pending = Pending = new PendingEvents(ReportIfDue);
        Pending.Create(nodes);
        // In one process the observer may share the thread that hangs, and so cannot be told.
        Watchdog = new Watchdog(
            settings.Patience,
            fail is null
                ? text => Complain(new Trouble(_address, text, IsFailure: true))
                : text => fail(new ProgramException(text))
        );
        _ticks = new Timer(_ => Tick(), null, TickMilliseconds, TickMilliseconds);
        link.Closed += Dispose;
    }

    public HostSettings Settings { get; }

    public Link Link { get; }

    public PendingEvents Pending { get; }

    public Watchdog Watchdog { get; }

    /// <summary>The latest that any node here has sent in. Threads may set it a moment out of order.</summary>
    public long Round { get; set; }

    /// <summary>The program is given no more events.</summary>
    public bool IsHalted => _isHalted;

    /// <summary>The first node lends the process its address.</summary>
    public void Enrol(int node) => Interlocked.CompareExchange(ref _address, node, Message.Coordinator);

    public NodeProgram CreateProgram() => _source.Create();

    public void NoteNews(ProgramStorage storage)
    {
        if (storage.MarkNews())
        {
            _withNews.Enqueue(storage);
        }
    }

    public void Answer(Poll poll)
    {
        if (poll.Halts)
        {
            _isHalted = true;
            try
            {
                _source.Finish();
            }
            catch (ProgramException failure)
            {
                Complain(
                    new Trouble(
                        _address,
                        $"The program failed at the end of the run: {failure.Message}",
                        IsFailure: true
                    )
                );
            }
        }

        lock (_gate)
        {
            _answered = poll.Serial;
            Report();
        }
    }

    /// <summary>Halts the nodes, and tells the observer why.</summary>
    public void Complain(Trouble trouble)
    {
        lock (_gate)
        {
            _isHalted = true;
            Report();
            Link.Send(Message.Coordinator, trouble);
        }
    }

    public void Dispose()
    {
        _isHalted = true;
        _ticks.Dispose();
        Watchdog.Dispose();
        _source.Dispose();
    }

    private void ReportIfDue(long settled)
    {
        if (settled >= _nextReading || settled == Pending.Created)
        {
            Report();
        }
    }

    private void Tick()
    {
        Watchdog.Look();
        if (
            !Link.IsLocal(Message.Coordinator)
            && Pending.Settled > 0
            && (Pending.Created, Pending.Settled) != (_reported.Created, _reported.Settled)
        )
        {
            Report();
        }
    }

    private void Report()
    {
        lock (_gate)
        {
            // In this order, equal counts mean that nothing was pending in between.
            long settled = Pending.Settled;
            long created = Pending.Created;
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
            var news = new NodeNews[_withNews.Count];
            for (int i = 0; i < news.Length && _withNews.TryDequeue(out ProgramStorage? storage); i++)
            {
                news[i] = storage.TakeNews();
            }

            Link.Send(Message.Coordinator, new Reading(_address, _reported, news));
        }
    }
}
