using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// One life of a node on the runtime's link: from a start until a crash that it had not saved its state for.
/// </summary>
internal sealed class LiveNode(ProgramStorage storage, ProgramHost host) : Node(storage.Facts)
{
    /// <summary>Ends an endless loop of sends before it fills the memory.</summary>
    private const int MostDeedsPerEvent = 1_000_000;

    /// <summary>The thread that runs the present event, or 0 between events.</summary>
    private int _thread;
    private int _deeds;
    private long _round;
    private bool _isPostponed;
    private int _iteration = -1;

    public override double Time => host.Link.TimeAt(storage.Node);

    public override IReadOnlyList<double>? Stored => storage.Stored?.AsReadOnly();

    public Timers Timers { get; } = new(storage.Node, host);

    public int Address => storage.Node;

    /// <summary>Null until it has started.</summary>
    public NodeProgram? Program { get; set; }

    /// <summary>Null until it or a neighbour has begun an exchange.</summary>
    public Barrier? Barrier { get; private set; }

    /// <summary>A node is taken to save its state before each exchange.</summary>
    public bool IsSaved => Barrier is { Reached: > 0 };

    /// <summary>Only a message could make it begin another exchange.</summary>
    public bool HasEnded =>
        Barrier is { IsWaiting: true } ? Barrier.IsStuck : IsHalted || !(Timers.AreSet || _isPostponed);

    /// <summary>
    /// It has reached the last iteration that is allowed. What its program does after that has no effect.
    /// </summary>
    public bool IsHalted { get; private set; }

    public NodeStanding Standing =>
        (IsHalted ? NodeStanding.Halted : 0)
        | (Barrier?.IsWaiting == true || _isPostponed ? NodeStanding.Waiting : 0)
        | (Barrier?.HasGoneWithout == true ? NodeStanding.WentWithout : 0);

    public bool HasSent { get; private set; }

    /// <summary>An event begins. What a timer or a start sends is a new round, even if nothing was heard.</summary>
    public void Open(Note? note, int thread)
    {
        (long heard, long sent) = storage.Rounds;
        heard = Math.Max(heard, note?.Round ?? host.Settings.Round);
        storage.Rounds = (heard, sent);
        _round = Math.Max(heard + 1, note is null ? sent + 1 : sent);
        (_thread, _deeds, HasSent) = (thread, 0, false);
    }

    public void Close() => _thread = 0;

    public override bool IsLinkBusy(int neighbour) => host.Link.IsBusy(storage.Node, storage.Neighbours[neighbour]);

    public void Hear(int neighbour, RoundNote note) => (Barrier ??= new(this, host.Settings)).Hear(neighbour, note);

    /// <summary>To all the neighbours if none is named.</summary>
    public void Post(int? neighbour, NeighbourNote note)
    {
        if (neighbour is { } position)
        {
            host.Link.Send(storage.Neighbours[position], note);
        }
        else
        {
            host.Link.Broadcast(storage.Neighbours, note);
        }
    }

    public void Ask(int neighbour, RoundNote request)
    {
        if (request.Header.Kind == RoundNoteKind.Resend)
        {
            host.Link.Monitor.AskedAgain();
        }

        Post(neighbour, request);
    }

    public void Repeat(int neighbour, RoundNote note) => host.Link.Repeat(storage.Neighbours[neighbour], note);

    internal override void Postpone(Action rest)
    {
        _isPostponed = true;
        Timers.Postpone(() =>
        {
            _isPostponed = false;
            rest();
        });
    }

    internal override void Begin(NodeExchange exchange)
    {
        if (IsHalted)
        {
            return;
        }

        Barrier ??= new(this, host.Settings);
        NoteSending(host.Settings.Round + Barrier.Reached + 1);
        Barrier.Begin(exchange);
    }

    internal override void Transmit(int? neighbour, Parcel parcel, int tag)
    {
        if (IsHalted)
        {
            return;
        }

        NoteSending(_round);
        int precision = host.Settings.Precision;
        Post(neighbour, new Note(storage.Node, tag, NeighbourNote.Rounded(parcel, precision), _round, precision));
    }

    internal override void Schedule(double seconds, int tag)
    {
        CountDeed();
        if (!IsHalted)
        {
            Timers.Set(seconds, tag);
        }
    }

    internal override void Cancel(int tag)
    {
        RequireEvent();
        Timers.Cancel(tag);
    }

    internal override void Keep(double[] values)
    {
        RequireEvent();
        storage.Stored = values;
        host.NoteNews(storage);
    }

    internal override void Answer(double[] report)
    {
        RequireEvent();
        if (storage.Rows is not { } rows)
        {
            throw new ProgramException("it called Finish, and has no rows to finish.");
        }

        storage.Rows = null;
        storage.Report(report);
        host.Release(storage, rows.Block);
    }

    internal override void Show(NodeEstimate news, int? iteration)
    {
        RequireEvent();
        if (IsHalted)
        {
            return;
        }

        storage.Estimate = storage.Estimate.Then(news);
        host.NoteNews(storage);
        if (iteration is { } named)
        {
            host.NoteMilestone(new Milestone(storage.Node, named, storage.Estimate, Spent()));
            IsHalted = named >= Facts.MaxIterations;
            storage.FreeEvents =
                Facts.MaxIterations is null || named <= _iteration ? storage.FreeEvents : (0, storage.FreeEvents.Since);
            _iteration = named;
        }
    }

    private Spending Spent()
    {
        TrafficMeter meter = host.Link.Monitor.Meter;
        long round = IsSaved
            ? host.Settings.Round + Barrier!.Reached - (Barrier.IsWaiting ? 1 : 0)
            : storage.Rounds.Heard;
        (long messages, long bytes) = (meter.MessagesSentBy(Address), meter.BytesSentBy(Address));
        return new(messages, bytes, round, host.Link.Now, meter.JoulesOf(Address));
    }

    private void NoteSending(long round)
    {
        CountDeed();
        if (!HasSent)
        {
            host.Link.Compute(storage.Node);
        }

        HasSent |= storage.Neighbours.Length > 0;
        storage.Rounds = (storage.Rounds.Heard, round);
        if (round > host.Round)
        {
            host.Round = round;
        }
    }

    private void CountDeed()
    {
        RequireEvent();
        if (++_deeds > MostDeedsPerEvent)
        {
            throw new ProgramException($"it passed the limit of {MostDeedsPerEvent:N0} sends and timers in one event.");
        }
    }

    private void RequireEvent()
    {
        if (_thread != Environment.CurrentManagedThreadId)
        {
            throw new ProgramException($"it used node '{Facts.Name}' outside that node's own Start, Receive or Wake.");
        }
    }
}
