using System.Diagnostics;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// Time, in seconds from the start of the run. Actions due at the same time run in the order they were set.
/// </summary>
internal abstract class Clock
{
    private long _serial;

    public abstract double Now { get; }

    protected PriorityQueue<Action, (double Due, long Serial)> Agenda { get; } = new();

    public virtual void After(double seconds, Action action) => Agenda.Enqueue(action, (Now + seconds, _serial++));
}

/// <summary>A clock that jumps to the next action. One thread uses it.</summary>
internal sealed class VirtualClock : Clock
{
    private double _now;

    public override double Now => _now;

    public bool RunNext()
    {
        if (!Agenda.TryDequeue(out Action? action, out (double Due, long) when))
        {
            return false;
        }

        _now = when.Due;
        action();
        return true;
    }
}

/// <summary>
/// Real time, to about a millisecond, which is finer than Akka's scheduler ticks. Its thread starts with the first
/// action.
/// </summary>
internal sealed class RealClock(double startSeconds = 0) : Clock, IDisposable
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private Thread? _thread;
    private bool _stopped;

    public override double Now => startSeconds + Stopwatch.GetElapsedTime(_started).TotalSeconds;

    public override void After(double seconds, Action action)
    {
        lock (Agenda)
        {
            base.After(seconds, action);
            if (_thread is null)
            {
                _thread = new Thread(Run) { IsBackground = true, Name = "nfa clock" };
                _thread.Start();
            }
            else if (ReferenceEquals(Agenda.Peek(), action))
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
        while (NextDue() is { } action)
        {
            action();
        }
    }

    private Action? NextDue()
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
