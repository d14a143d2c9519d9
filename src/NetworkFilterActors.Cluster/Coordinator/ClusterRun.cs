using Akka.Actor;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Listening;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Wire;
using Serilog;
using Membership = Akka.Cluster.Cluster;

namespace NetworkFilterActors.Cluster.Coordinator;

/// <summary>
/// One run on a cluster. The coordinator actor works as in one process; its link leads to whichever generation is
/// ready.
/// </summary>
internal sealed class ClusterRun : IRemoteLinks, IDisposable
{
    /// <summary>Keeps a worker that dies at the very end from holding back a finished model.</summary>
    private const double LastCountersSeconds = 15;

    private readonly RealClock _clock = new();
    private readonly ChildWorkers _children = new();
    private readonly List<Fault> _workerFaults;
    private readonly Fault[] _plan;
    private volatile Exchange? _exchange;
    private volatile WorkerPool? _pool;
    private IActorRef? _host;
    private double? _startedAt;

    public ClusterRun(
        ProgramRun program,
        ClusterOptions options,
        NetworkOptions network,
        WireTypes<HostedProgram> programs
    )
    {
        options.Validate();
        Options = options;
        Endpoint = new Endpoint(options.Listen);
        _plan = [.. network.Faults];
        _workerFaults = [.. network.Faults.Where(fault => fault.IsOnWorker)];
        foreach (Fault fault in _workerFaults)
        {
            int most = fault.Kind == FaultKind.CutWorker ? options.Quorum : options.Workers;
            InputException.Require(
                fault.Worker <= most,
                "A fault's worker",
                fault.Worker,
                $"at most {most}; only child workers can be killed or paused"
            );
            InputException.Require(
                fault.Kind != FaultKind.PauseWorker || !OperatingSystem.IsWindows(),
                "A fault's kind",
                "pause-worker",
                "run on Linux or macOS"
            );
        }

        ProgramRun = program;
        KnownPrograms = programs;
        Link = new Link(program.Medium, _clock, ProgramRun.CreateMonitor(_clock, network.EventLog), this);
    }

    public ClusterOptions Options { get; }

    public Endpoint Endpoint { get; }

    public ProgramRun ProgramRun { get; }

    /// <summary>The same list as the workers have.</summary>
    public WireTypes<HostedProgram> KnownPrograms { get; }

    public Link Link { get; }

    public ILogger Log => Endpoint.Log;

    public string JoinAddress { get; private set; } = "";

    public RunStatistics Run(CancellationToken cancellation)
    {
        ActorSystem system = Endpoint.Start();
        using var threads = new NodeThreads(1, () =>
        {
            _exchange?.Flush();
            return false;
        });
        try
        {
            using CancellationTokenRegistration registration = ProgramRun.CancelOn(cancellation);
            NodeDispatcher.Register(system, threads);
            _host = system.ActorOf(NodeDispatcher.PropsOf(() => new NodeSupervisor(Link, ProgramRun.Fail)), "nodes");
            Membership cluster = Membership.Get(system);
            cluster.Join(cluster.SelfAddress);
            JoinAddress = $"{cluster.SelfAddress.Host}:{cluster.SelfAddress.Port}";
            IActorRef roster = system.ActorOf(Props.Create<RosterActor>(this), "coordinator");
            Link.Monitor.RoundBegan += round => InjectWorkerFaults(round, roster);
            Link.Monitor.LeaderElected += node =>
                Log.Information(
                    "The leader is node {Node} on {Worker:l}",
                    ProgramRun.Topology.Name(node),
                    _pool?.HostOf(node)
                );
            Log.Information("Waiting for {Count} workers: nfa worker --join {Address:l}", Options.Quorum, JoinAddress);
            _children.Start(Options, Endpoint, cluster.SelfAddress, name =>
                roster.Tell(new RosterActor.ChildExited(name))
            );

            ProgramRun.Outcome.GetAwaiter().GetResult();
            var finish = new RosterActor.Finish(
                _clock.Now + LastCountersSeconds,
                new TaskCompletionSource<RunStatistics>()
            );
            roster.Tell(finish);
            return finish.Statistics.Task.GetAwaiter().GetResult() with { StartupSeconds = _startedAt ?? 0 };
        }
        finally
        {
            Link.Close();
            Task stopping = Task.Run(system.Terminate, CancellationToken.None);

            // Children are killed at once. Other workers need their dismissal to leave this process first.
            threads.Dispose();
            _children.Dispose();
            int joins = Link.Monitor.Snapshot.Events.Count(entry => entry.Kind == "worker joined");
            bool hasOtherWorkers = Options.Quorum > Options.Workers || joins > Options.Workers;
            stopping.Wait(
                hasOtherWorkers || Options.HasNextRun && Options.Listen.Port > 0 ? 10_000 : 0,
                CancellationToken.None
            );
        }
    }

    /// <summary>The nodes are being moved: until they are ready, the coordinator's messages go nowhere.</summary>
    public void Suspend() => _exchange = null;

    public void Resume(WorkerPool pool)
    {
        void PowerOn() => pool.PostToAll(RecordKind.PowerOn);

        _pool = pool;
        _exchange = pool.Exchange;
        if (_startedAt is null)
        {
            _startedAt = _clock.Now;
            _host.Tell(new NodeSupervisor.SpawnCoordinator(ProgramRun, PowerOn));
        }
        else
        {
            Link.Tell(Message.Coordinator, new NodesMoved(pool.Exchange.Generation));
            PowerOn();
        }
    }

    public void Send(int to, Message message) => _exchange?.Send(to, message);

    public void Broadcast(int[] neighbours, Message message) => _exchange?.Broadcast(neighbours, message);

    public void Dispose() => _clock.Dispose();

    private void InjectWorkerFaults(long round, IActorRef roster)
    {
        bool IsDue(Fault fault) => round >= (fault.FromRound ?? 1) && _clock.Now >= (fault.From?.TotalSeconds ?? 0);
        foreach (Fault fault in _workerFaults.FindAll(IsDue))
        {
            _workerFaults.Remove(fault);
            Link.Monitor.Fired(Array.FindIndex(_plan, other => ReferenceEquals(other, fault)), fault.Kind);
            Inject(fault, roster);
        }
    }

    private void Inject(Fault fault, IActorRef roster)
    {
        string worker = ChildWorkers.NameOf(fault.Worker);
        switch (fault.Kind)
        {
            case FaultKind.KillWorker:
                Link.Monitor.Event("kill", worker);
                _children.Kill(fault.Worker);
                break;
            case FaultKind.PauseWorker:
                Link.Monitor.Event("pause", worker);
                _children.Pause(fault.Worker);
                _clock.After(fault.Duration?.TotalSeconds ?? double.PositiveInfinity, () =>
                    _children.Continue(fault.Worker)
                );
                break;
            default:
                Link.Monitor.Event("cut off", worker);
                roster.Tell(
                    new RosterActor.CutOff(fault.Worker, (fault.Duration ?? TimeSpan.FromDays(20)).TotalSeconds)
                );
                break;
        }
    }
}
