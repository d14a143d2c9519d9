using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// What the nodes of a program share in one process: the program's source, and the line to the observer. No node can
/// reach another through it.
/// </summary>
internal abstract class ProgramHost : IDisposable
{
    private const int TickMilliseconds = 50;

    private readonly SortedDictionary<int, ProgramStorage> _nodes = [];
    private readonly Timer _ticks;
    private int _address = Message.Coordinator;
    private volatile bool _isHalted;

    protected ProgramHost(IProgramSource source, HostSettings settings, Link link, Action<Exception>? fail)
    {
        (Source, Settings, Link, Round) = (source, settings, link, settings.Round);

        // In one process the observer may share the thread that hangs, and so cannot be told.
        HangGuard = new HangGuard(
            source,
            settings.Patience,
            fail is null
                ? text => Complain(new Trouble(_address, text, IsFailure: true))
                : text => fail(new ProgramException(text))
        );
        _ticks = new Timer(_ => Tick(), null, TickMilliseconds, TickMilliseconds);
        link.Closed += Dispose;
    }

    public IProgramSource Source { get; }

    public HostSettings Settings { get; }

    public Link Link { get; }

    public HangGuard HangGuard { get; }

    /// <summary>Counted only where the run ends by falling quiet.</summary>
    public PendingEvents? Pending => Link.Monitor.Pending;

    /// <summary>The latest that any node here has sent in. Threads may set it a moment out of order.</summary>
    public long Round { get; set; }

    /// <summary>The program is given no more events.</summary>
    public bool IsHalted
    {
        get => _isHalted;
        protected set => _isHalted = value;
    }

    protected int Address => _address;

    /// <summary>The first node lends the process its address.</summary>
    public void Enrol(ProgramStorage storage)
    {
        Interlocked.CompareExchange(ref _address, storage.Node, Message.Coordinator);
        lock (_nodes)
        {
            _nodes[storage.Node] = storage;
        }
    }

    /// <summary>Takes a message from the observer to this process.</summary>
    public abstract void Hear(Message message);

    /// <summary>A node has stored or published something, or has died.</summary>
    public virtual void NoteNews(ProgramStorage storage) { }

    public virtual void NoteMilestone(Milestone milestone) { }

    /// <summary>A node need not be waited for: it has started, has finished its rows, or is down.</summary>
    public virtual void Release(ProgramStorage storage, long block) { }

    /// <summary>Halts the nodes, and tells the observer why.</summary>
    public virtual void Complain(Trouble trouble)
    {
        _isHalted = true;
        Link.Send(Message.Coordinator, trouble);
    }

    public void Dispose()
    {
        _isHalted = true;
        _ticks.Dispose();
        HangGuard.Dispose();
        Source.Dispose();
    }

    protected ProgramStorage[] Enrolled()
    {
        lock (_nodes)
        {
            return [.. _nodes.Values];
        }
    }

    protected virtual void Tick() => HangGuard.Look();
}
