using System.Collections.Concurrent;
using Akka.Dispatch;

namespace NetworkFilterActors.Actors.Hosting;

/// <summary>
/// The threads that run the actors, apart from the pool that Akka's heartbeats need. Each owns a compact patch of
/// nodes, so neighbours mostly share a core and its cache. With one thread and an idle action, it is the simulation's
/// event loop.
/// </summary>
internal sealed class NodeThreads : IDisposable
{
    [ThreadStatic]
    private static Lane? _currentLane;

    private readonly Lane[] _lanes;
    private volatile bool _stopped;

    /// <param name="count">How many threads.</param>
    /// <param name="whenIdle">Called when a thread has nothing to run; returns whether it made work.</param>
    public NodeThreads(int count, Func<bool>? whenIdle = null)
    {
        _lanes = [.. Enumerable.Range(0, count).Select(_ => new Lane())];
        foreach (Lane lane in _lanes)
        {
            lane.Thread = new Thread(() => Run(lane, whenIdle)) { IsBackground = true, Name = "nfa nodes" };
            lane.Thread.Start();
        }
    }

    public int Count => _lanes.Length;

    /// <summary>A thread that is still in an actor a moment after the end is left to itself.</summary>
    public bool MayHang { get; set; }

    /// <summary>Each node's thread. Every other actor runs on the first.</summary>
    public int[] Homes { get; set; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Execute(IRunnable work)
    {
        int address = work is Mailbox { MessageQueue: NodeMailbox mailbox } ? mailbox.Address : -1;
        int[] homes = Homes;
        Lane lane = _lanes[(uint)address < (uint)homes.Length ? homes[address] : 0];
        if (ReferenceEquals(lane, _currentLane))
        {
            lane.Own.Add(work);
            return;
        }

        lane.Posted.Enqueue(work);
        Interlocked.MemoryBarrier();
        if (_stopped)
        {
            Release(lane);
        }
        else if (!lane.Signal.IsSet)
        {
            lane.Signal.Set();
        }
    }

    /// <summary>
    /// Waits for the actors that are running to return. What is left, such as their shutdown, goes to the thread pool.
    /// </summary>
    public void Dispose()
    {
        _stopped = true;
        foreach (Lane lane in _lanes)
        {
            lane.Signal.Set();
            lane.Thread!.Join(MayHang ? 500 : Timeout.Infinite);
            Release(lane);
        }
    }

    private static void Release(Lane lane)
    {
        while (lane.Posted.TryDequeue(out IRunnable? work))
        {
            ThreadPool.UnsafeQueueUserWorkItem(work, preferLocal: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Lane lane, Func<bool>? whenIdle)
    {
        _currentLane = lane;
        while (!_stopped)
        {
            while (lane.Posted.TryDequeue(out IRunnable? posted))
            {
                lane.Own.Add(posted);
            }

            if (lane.Own.Take() is { } work)
            {
                work.Run();
            }
            else if (whenIdle?.Invoke() != true)
            {
                lane.Signal.Reset();
                if (lane.Posted.IsEmpty && !_stopped)
                {
                    lane.Signal.Wait();
                }
            }
        }

        while (lane.Own.Take() is { } left)
        {
            lane.Posted.Enqueue(left);
        }
    }

    private sealed class Lane
    {
        public RunQueue Own { get; } = new();

        public ConcurrentQueue<IRunnable> Posted { get; } = new();

        public ManualResetEventSlim Signal { get; } = new(false, spinCount: 100);

        public Thread? Thread { get; set; }
    }
}
