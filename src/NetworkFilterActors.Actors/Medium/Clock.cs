using System.Diagnostics;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>Something to be done at a time. Its arguments come with it, so that a message needs no closure.</summary>
internal readonly record struct Errand(Action<int, object> Act, int Address, object Item)
{
    public void Run() => Act(Address, Item);
}

/// <summary>
/// Time, in seconds from the start of the run. Errands due at the same time run in the order they were set.
/// </summary>
internal abstract class Clock
{
    private long _serial;

    public abstract double Now { get; }

    protected PriorityQueue<Errand, (double Due, long Serial)> Agenda { get; } = new();

    /// <summary>The nodes begin. No time passes before that.</summary>
    public virtual void Start() { }

    public abstract void After(double seconds, Errand errand);

    public void After(double seconds, Action action) =>
        After(seconds, new Errand(static (_, item) => ((Action)item)(), 0, action));

    protected (double Due, long Serial) Stamp(double seconds) => (Now + seconds, _serial++);
}

/// <summary>A clock that jumps to the next errand. One thread uses it.</summary>
internal sealed class VirtualClock : Clock
{
    /// <summary>
    /// Errands with equal delays come due in the order they were set, so the common delays get plain queues beside the
    /// heap.
    /// </summary>
    private readonly Lane[] _lanes = [new(), new(), new()];
    private double _now;

    public override double Now => _now;

    public override void After(double seconds, Errand errand)
    {
        if (LaneFor(seconds) is { } lane)
        {
            lane.Delay = seconds;
            lane.Errands.Enqueue((errand, Stamp(seconds)));
        }
        else
        {
            Agenda.Enqueue(errand, Stamp(seconds));
        }
    }

    /// <summary>Runs all the errands of the next instant, and returns whether there were any.</summary>
    public bool RunInstant()
    {
        bool isAny = RunNext();
        while (RunNext(until: _now)) { }

        return isAny;
    }

    public bool RunNext(double until = double.PositiveInfinity)
    {
        bool isAny = Agenda.TryPeek(out _, out (double Due, long Serial) first);
        Lane? earliest = null;
        foreach (Lane lane in _lanes)
        {
            if (lane.Errands.TryPeek(out var head) && (!isAny || head.When.CompareTo(first) < 0))
            {
                (isAny, first, earliest) = (true, head.When, lane);
            }
        }

        isAny &= first.Due <= until;
        if (isAny)
        {
            _now = first.Due;
            (earliest?.Errands.Dequeue().Errand ?? Agenda.Dequeue()).Run();
        }

        return isAny;
    }

    private Lane? LaneFor(double seconds)
    {
        Lane? empty = null;
        foreach (Lane lane in _lanes)
        {
            if (lane.Delay == seconds)
            {
                return lane;
            }

            empty = lane.Errands.Count == 0 ? lane : empty;
        }

        return empty;
    }

    private sealed class Lane
    {
        public double Delay { get; set; }

        public Queue<(Errand Errand, (double Due, long Serial) When)> Errands { get; } = new();
    }
}

/// <summary>
/// Real time, to about a millisecond, which is finer than Akka's scheduler ticks. Its thread starts with the first
/// action.
/// </summary>
/// <param name="startSeconds">For a process that joins a run under way, the time that it has reached.</param>
internal sealed class RealClock(double startSeconds = 0) : Clock, IDisposable
{
    private readonly Stopwatch _running = startSeconds > 0 ? Stopwatch.StartNew() : new();
    private Thread? _thread;
    private bool _stopped;

    public override double Now => startSeconds + _running.Elapsed.TotalSeconds;

    public override void Start()
    {
        lock (Agenda)
        {
            _running.Start();
            Monitor.Pulse(Agenda);
        }
    }

    public override void After(double seconds, Errand errand)
    {
        lock (Agenda)
        {
            (double Due, long Serial) when = Stamp(seconds);
            Agenda.Enqueue(errand, when);
            if (_thread is null)
            {
                _thread = new Thread(Run) { IsBackground = true, Name = "nfa clock" };
                _thread.Start();
            }
            else if (Agenda.TryPeek(out _, out (double Due, long Serial) first) && first == when)
            {
                Monitor.Pulse(Agenda);
            }
        }
    }

    public void Dispose()
    {
        lock (Agenda)
        {
            _stopped = true;
            Monitor.Pulse(Agenda);
        }
    }

    private void Run()
    {
        while (NextDue() is { } errand)
        {
            errand.Run();
        }
    }

    private Errand? NextDue()
    {
        lock (Agenda)
        {
            while (!_stopped)
            {
                double wait = Agenda.TryPeek(out _, out (double Due, long) when) ? when.Due - Now : 3600;
                if (wait <= 0)
                {
                    return Agenda.Dequeue();
                }

                Monitor.Wait(Agenda, (int)Math.Ceiling(Math.Min(wait, 3600) * 1000));
            }

            return null;
        }
    }
}
