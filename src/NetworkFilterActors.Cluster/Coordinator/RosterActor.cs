using Akka.Actor;
using Akka.Cluster;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Numerics;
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
    private readonly List<string> _warnings = [];
    private readonly TimeSpan _grace = run.Endpoint.GraceFor(run.ProgramRun.Topology.Count);
    private WorkerPool? _pool;

    /// <summary>Since a loss, the workers that are left have had too little memory.</summary>
    private Shortage? _shortage;

    private int _generation;
    private double _shortSince;
    private int _childrenExited;
    private Finish? _finish;

    public ITimerScheduler Timers { get; set; } = null!;

    private NetworkMonitor Monitor => run.Link.Monitor;

    private Dismiss Dismissal => new(run.Options.HasNextRun ? 1 : double.PositiveInfinity);

    /// <summary>All the expected workers are needed to begin, and to go on as few as have the memory.</summary>
    private int Needed => _generation == 0 ? run.Options.Quorum : _shortage?.Workers ?? 1;

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.UnreachableMember),
            typeof(ClusterEvent.ReachableMember),
            typeof(ClusterEvent.MemberDowned),
            typeof(ClusterEvent.MemberRemoved)
        );
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromMilliseconds(250));
    }

    protected override void PreRestart(Exception reason, object message) => run.ProgramRun.Fail(reason);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Chunk chunk when chunk.Generation == _pool?.Exchange.Generation:
                Receive(_pool, chunk);
                break;
            case ChunkAck ack when ack.Generation == _pool?.Exchange.Generation:
                _pool.Exchange.Receive(ack);
                _pool.Feed();
                break;
            case Hello hello:
                Answer(hello, new Member(hello.Name, Sender.Path.Address, hello.Uid));
                break;
            case ClusterEvent.UnreachableMember { Member: var silent } when silent.Address != _cluster.SelfAddress:
                Timers.StartSingleTimer(silent.UniqueAddress, new GraceEnded(silent.UniqueAddress), _grace);
                break;
            case ClusterEvent.ReachableMember { Member: var heard }:
                Timers.Cancel(heard.UniqueAddress);
                break;
            case GraceEnded { Worker: var silent }:
                _cluster.Down(silent.Address);
                Lose(silent, "stopped answering");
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
        if (pool.Shortage is { } shortage)
        {
            OnShortage(shortage);
        }
        else if (pool.IsReady && !wasReady)
        {
            Monitor.Event("placed", pool.Description);
            run.Log.Information("Placed {Placement:l}", pool.Description);
            run.Resume(pool);
        }

        FinishIf(pool.IsFinished);
    }

    /// <summary>A job that never fitted is bad input. After a loss, the lost worker may yet return.</summary>
    private void OnShortage(Shortage shortage)
    {
        run.Suspend();
        _pool = null;
        if (_generation == 1)
        {
            run.ProgramRun.Fail(new InputException(shortage.Message));
            return;
        }

        _shortage = shortage with { Workers = _members.Count + 1 };
        _shortSince = run.Elapsed;
        run.Log.Warning("{Shortage:l} Waiting for another worker", shortage.Message);
        FailIfNobodyCanCome("The nodes had to move");
    }

    /// <summary>
    /// Every hello is answered, so that a worker learns if it has been given up, or if this is another coordinator than
    /// the one that it joined.
    /// </summary>
    private void Answer(Hello hello, Member member)
    {
        var address = new UniqueAddress(member.Address, member.Uid);
        bool isInCluster = _cluster.State.Members.Any(other => other.UniqueAddress == address);
        if (_finish is { Statistics.Task.IsCompleted: true })
        {
            Send(member, Dismissal);
        }
        else if (_gone.Contains((member.Address, member.Uid)))
        {
            Send(member, new Dismiss(0));
        }
        else if (isInCluster)
        {
            Send(member, new Welcome(_grace.TotalSeconds));
            TakeIn(member, hello.Arithmetic);
        }
    }

    private void TakeIn(Member member, int arithmetic)
    {
        if (_members.Contains(member) || _finish is not null)
        {
            return;
        }

        _members.Add(member);
        _members.Sort(ByName);
        Monitor.Event("worker joined", member.Name);
        run.Log.Information(
            "{Worker:l} joined from {Host:l}:{Port}",
            member.Name,
            member.Address.Host,
            member.Address.Port
        );
        if (arithmetic != Arithmetic.Fingerprint)
        {
            _warnings.Add(
                $"{member.Name} rounds otherwise than the coordinator, as another system's mathematical library may. "
                    + "The model is as good, but its bytes may differ from those of other runs."
            );
        }

        Place();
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

        _childrenExited++;
        FailIfNobodyCanCome($"{name} exited");
    }

    /// <summary>If only children are expected, nobody can come to take their place.</summary>
    private void FailIfNobodyCanCome(string cause)
    {
        bool expectsOnlyChildren = run.Options.Quorum <= run.Options.Workers;
        if (expectsOnlyChildren && run.Options.Workers - _childrenExited < Needed && _members.Count < Needed)
        {
            run.ProgramRun.Fail(
                new RunInterruptedException(
                    $"{cause}, and too few worker processes are left. {_shortage?.Message}".TrimEnd()
                )
            );
        }
    }

    private void Lose(UniqueAddress address, string how)
    {
        _gone.Add((address.Address, address.Uid));
        Timers.Cancel(address);
        Member? lost = _members.Find(member => member.Address == address.Address && member.Uid == address.Uid);
        if (lost is not null && !run.ProgramRun.Outcome.IsCompleted)
        {
            _members.Remove(lost);
            _shortSince = _generation > 0 ? run.Elapsed : _shortSince;
            Monitor.WorkerLost(lost.Name);
            run.Log.Warning(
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
        Monitor.Meter.Crossed(_pool?.Exchange.TakeBytesSent() ?? 0);
        _pool = null;
        if (_members.Count >= Needed)
        {
            _pool = new WorkerPool(Context.System, ++_generation, [.. _members], run);
        }
    }

    private void OnTick()
    {
        if (_members.Count >= Needed)
        {
            _pool?.EnlistUnready(Context.System);
            _pool?.Exchange.ResendIfStuck();
        }
        else if (run.Elapsed - _shortSince > run.Endpoint.JoinTimeout.TotalSeconds)
        {
            run.ProgramRun.Fail(
                new RunInterruptedException(
                    $"Only {_members.Count} of {Needed} workers joined {run.JoinAddress} within "
                        + $"{run.Endpoint.JoinTimeout.TotalSeconds:0.#} s. "
                        + (
                            _shortage?.Message
                            ?? "Check that they run the same release and certificate, "
                                + "and give exactly that address to --join."
                        )
                )
            );
        }

        FinishIf(run.Elapsed > _finish?.Deadline);
    }

    /// <summary>Ends the run once the workers have sent their last counters, or cannot.</summary>
    private void FinishIf(bool isTime)
    {
        if (isTime && _finish is { Statistics.Task.IsCompleted: false })
        {
            _members.ForEach(member => Send(member, Dismissal));
            RunStatistics statistics = _pool?.Statistics() ?? Monitor.Statistics(run.ProgramRun.Topology, _ => 0);
            _finish.Statistics.SetResult(statistics with { Warnings = [.. _warnings.Distinct()] });
        }
    }

    private static void Send(Member member, WireMessage message) =>
        Context.ActorSelection($"{member.Address}/user/worker").Tell(message, ActorRefs.NoSender);

    internal sealed record ChildExited(string Name);

    internal sealed record CutOff(int Worker, double Seconds);

    internal sealed record Finish(double Deadline, TaskCompletionSource<RunStatistics> Statistics);

    private sealed record GraceEnded(UniqueAddress Worker);

    private sealed record Tick;
}
