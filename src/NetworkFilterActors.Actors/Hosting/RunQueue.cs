using Akka.Dispatch;

namespace NetworkFilterActors.Actors.Hosting;

/// <summary>
/// One thread's woken actors, in an order that suits the cache. They run in sweeps through memory, and those that can
/// wait are let in a tile at a time, once those before them can go no further.
/// </summary>
internal sealed class RunQueue
{
    /// <summary>So many nodes' blocks stay in a core's cache between their hops.</summary>
    private const int Tile = 64;

    private readonly Queue<Work> _sweep = new();
    private readonly Queue<Work> _waiting = new();
    private readonly List<Work> _woken = [];
    private readonly List<int> _births = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(IRunnable work)
    {
        var mailbox = (work as Mailbox)?.MessageQueue as NodeMailbox;
        if (mailbox is { CanWait: true })
        {
            _waiting.Enqueue(new Work(work));
            return;
        }

        _woken.Add(new Work(work));
        _births.Add(mailbox?.Birth ?? 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IRunnable? Take()
    {
        if (_sweep.Count == 0)
        {
            BeginSweep();
        }

        return _sweep.TryDequeue(out Work work) ? work.Runnable : null;
    }

    private void BeginSweep()
    {
        if (_woken.Count == 0)
        {
            for (int room = Tile; room > 0 && _waiting.TryDequeue(out Work waiting); room--)
            {
                _sweep.Enqueue(waiting);
            }
        }

        CollectionsMarshal.AsSpan(_births).Sort(CollectionsMarshal.AsSpan(_woken));
        foreach (Work woken in _woken)
        {
            _sweep.Enqueue(woken);
        }

        _woken.Clear();
        _births.Clear();
    }

    /// <summary>A struct, so that storing it needs no type check.</summary>
    private readonly record struct Work(IRunnable Runnable);
}
