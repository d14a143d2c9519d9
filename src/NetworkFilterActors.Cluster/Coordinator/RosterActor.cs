using Akka.Actor;
using Akka.Cluster;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Cluster.Wire;
using Serilog;
using Membership = Akka.Cluster.Cluster;

namespace NetworkFilterActors.Cluster.Coordinator;

/// <summary>
/// The coordinator process's end of the cluster. It keeps the list of live workers, downs those that fall silent, and
/// begins a new generation whenever the list changes.
/// </summary>
internal sealed class RosterActor(ClusterRun run) : UntypedActor, IWithTimers
{
    private readonly Membership _cluster = Membership.Get(Context.System);
    private readonly List<Member> _members = [];
    private readonly HashSet<(Address, int)> _gone = [];
    private WorkerPool? _pool;
    private int _generation;
    private double _shortSince;
    private int _childrenExited;
    private Finish? _finish;

    public ITimerScheduler Timers { get; set; } = null!;

    private NetworkMonitor Monitor => run.Link.Monitor;

    /// <summary>All the expected workers are needed to begin, and any one to go on.</summary>
    private int Needed => _generation == 0 ? run.Options.Quorum : 1;

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.UnreachableMember),
            typeof(ClusterEvent.MemberDowned),
            typeof(ClusterEvent.MemberRemoved)
        );
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromMilliseconds(250));
    }

    protected override void PreRestart(Exception reason, object message) => run.RunContext.Fail(reason);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Chunk chunk when chunk.Generation == _pool?.Exchange.Generation:
                Receive(_pool, chunk);
                break;
            case ChunkAck ack when ack.Generation == _pool?.Exchange.Generation:
                _pool.Exchange.Receive(ack);
                break;
            case Hello hello:
                Welcome(new Member(hello.Name, Sender.Path.Address, hello.Uid));
                break;
            case ClusterEvent.UnreachableMember { Member: var silent } when silent.Address != _cluster.SelfAddress:
                _cluster.Down(silent.Address);
                Lose(silent.UniqueAddress, "stopped answering");
                break;
            case ClusterEvent.IMemberEvent change:
                Lose(change.Member.UniqueAddress, "left the cluster");
                break;
            case ChildExited child:
                OnChildExit(child.Name);
                break;
            case CutOff cut when WorkerNumbered(cut.Worker) is { } victim:
                Send(victim, new Dismiss(cut.Seconds));
                break;
            case Finish finish:
                _finish = finish;
                _pool?.PostToAll(RecordKind.Finish);
                FinishIf(_pool?.IsReady != true);
                break;
            case Tick:
                OnTick();
                break;
        }
    }

    private void Receive(WorkerPool pool, Chunk chunk)
    {
        bool wasReady = pool.IsReady;
        pool.Exchange.Receive(chunk, run.Link.Arrive, (kind, record) => pool.Handle(chunk.From, kind, record));
        if (pool.IsReady && !wasReady)
        {
            Monitor.Event("placed", pool.Description);
            Log.Information("Placed {Placement:l}", pool.Description);
            run.Resume(pool);
        }

        FinishIf(pool.IsFinished);
    }

    private void Welcome(Member member)
    {
        if (_finish is null && !_members.Contains(member) && !_gone.Contains((member.Address, member.Uid)))
        {
            _members.Add(member);
            _members.Sort(ByName);
            Monitor.Event("worker joined", member.Name);
            Log.Information(
                "{Worker:l} joined from {Host:l}:{Port}",
                member.Name,
                member.Address.Host,
                member.Address.Port
            );
            Place();
        }
    }

    /// <summary>Shorter names first, so that worker-2 comes before worker-10.</summary>
    private static int ByName(Member a, Member b) =>
        a.Name.Length != b.Name.Length ? a.Name.Length - b.Name.Length : string.CompareOrdinal(a.Name, b.Name);

    private Member? WorkerNumbered(int number) =>
        _members.Find(member => member.Name == ChildWorkers.NameOf(number)) ?? _members.ElementAtOrDefault(number - 1);

    private void OnChildExit(string name)
    {
        if (_members.Find(member => member.Name == name) is { } dead)
        {
            _cluster.Down(dead.Address);
            Lose(new UniqueAddress(dead.Address, dead.Uid), "exited");
        }

        // If only children are expected, nobody can come to take their place.
        int childrenLeft = run.Options.Workers - ++_childrenExited;
        bool expectsOnlyChildren = run.Options.Quorum <= run.Options.Workers;
        if (expectsOnlyChildren && childrenLeft < Needed && _members.Count < Needed)
        {
            run.RunContext.Fail(new RunInterruptedException($"{name} exited, and too few worker processes are left."));
        }
    }

    private void Lose(UniqueAddress address, string how)
    {
        _gone.Add((address.Address, address.Uid));
        Member? lost = _members.Find(member => member.Address == address.Address && member.Uid == address.Uid);
        if (lost is not null && !run.RunContext.Outcome.Task.IsCompleted)
        {
            _members.Remove(lost);
            _shortSince = _generation > 0 ? run.Link.Now : _shortSince;
            Monitor.WorkerLost(lost.Name);
            Log.Warning(
                "{Worker:l} {How:l}; {Left:l} left",
                lost.Name,
                how,
                Plural.Of(_members.Count, "worker is", "workers are")
            );
            Place();
        }
    }

    private void Place()
    {
        run.Suspend();
        Monitor.Crossed(_pool?.Exchange.TakeBytesSent() ?? 0);
        if (_members.Count >= Needed)
        {
            _pool = new WorkerPool(
                Context.System,
                ++_generation,
                [.. _members],
                run.RunContext,
                run.Settings,
                run.Link,
                run.Endpoint.Sizes
            );
        }
    }

    private void OnTick()
    {
        if (_members.Count >= Needed)
        {
            _pool?.EnlistUnready(Context.System);
            _pool?.Exchange.ResendIfStuck();
        }
        else if (run.Link.Now - _shortSince > run.Endpoint.JoinTimeout.TotalSeconds)
        {
            run.RunContext.Fail(
                new RunInterruptedException(
                    $"Only {_members.Count} of {Needed} workers joined {run.JoinAddress} within "
                        + $"{run.Endpoint.JoinTimeout.TotalSeconds:0.#} s. "
                        + "Check that they run the same release and certificate, "
                        + "and give exactly that address to --join."
                )
            );
        }

        FinishIf(run.Link.Now > _finish?.Deadline);
    }

    /// <summary>Ends the run once the workers have sent their last counters, or cannot.</summary>
    private void FinishIf(bool isTime)
    {
        if (isTime && _finish is { Statistics.Task.IsCompleted: false })
        {
            _members.ForEach(member => Send(member, new Dismiss(double.PositiveInfinity)));
            _finish.Statistics.SetResult(_pool?.Statistics() ?? new RunStatistics());
        }
    }

    private static void Send(Member member, WireMessage message) =>
        Context.ActorSelection($"{member.Address}/user/worker").Tell(message, ActorRefs.NoSender);

    internal sealed record ChildExited(string Name);

    internal sealed record CutOff(int Worker, double Seconds);

    internal sealed record Finish(double Deadline, TaskCompletionSource<RunStatistics> Statistics);

    private sealed record Tick;
}
