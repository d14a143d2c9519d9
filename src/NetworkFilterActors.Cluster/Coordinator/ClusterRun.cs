using System.Diagnostics;
using Akka.Actor;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Links;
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
internal sealed class ClusterRun : IOtherProcesses, IWorkers, IDisposable
{
    /// <summary>Keeps a worker that dies at the very end from holding back a finished model.</summary>
    private const double LastCountersSeconds = 15;

    private readonly RealClock _clock = new();
    private readonly Stopwatch _running = Stopwatch.StartNew();
    private readonly ChildWorkers _children = new();
    private readonly List<Fault> _workerFaults;
    private readonly Fault[] _plan;
    private volatile Exchange? _exchange;
    private volatile WorkerPool? _pool;
    private IActorRef? _host;
    private IActorRef? _roster;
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
        _workerFaults = [.. network.Faults.Where(fault => fault.Type is OnWorker)];
        foreach (Fault fault in _workerFaults)
        {
            int most = ((OnWorker)fault.Type).NeedsChild ? options.Workers : options.Quorum;
            InputException.Require(
                fault.Worker <= most,
                "A fault's worker",
                fault.Worker,
                $"at most {most}; only child workers can be killed or paused"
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

    /// <summary>The seconds since this began. The link's time begins only when the nodes do.</summary>
    public double Elapsed => _running.Elapsed.TotalSeconds;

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
            IActorRef roster = _roster = system.ActorOf(Props.Create<RosterActor>(this), "coordinator");
            Link.Monitor.RoundBegan += _ => InflictDueFaults();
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
                Elapsed + LastCountersSeconds,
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
            _startedAt = Elapsed;
            foreach (
                TimeSpan time in _plan
                    .Where(fault => fault.Type is OnWorker)
                    .Select(fault => fault.From)
                    .OfType<TimeSpan>()
            )
            {
                _clock.After(time.TotalSeconds, InflictDueFaults);
            }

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

    void IWorkers.Kill(int worker) => _children.Kill(worker);

    void IWorkers.Pause(int worker, double seconds)
    {
        _children.Pause(worker);
        _clock.After(seconds, () => _children.Continue(worker));
    }

    void IWorkers.CutOff(int worker, double seconds) => _roster.Tell(new RosterActor.CutOff(worker, seconds));

    private void InflictDueFaults()
    {
        bool IsDue(Fault fault) =>
            Math.Max(Link.Monitor.Round, 1) >= (fault.FromRound ?? 1) && _clock.Now >= (fault.From?.TotalSeconds ?? 0);
        lock (_workerFaults)
        {
            foreach (Fault fault in _workerFaults.FindAll(IsDue))
            {
                var type = (OnWorker)fault.Type;
                _workerFaults.Remove(fault);
                Link.Monitor.Fired(Array.FindIndex(_plan, other => ReferenceEquals(other, fault)), type);
                Link.Monitor.Event(type.Event, ChildWorkers.NameOf(fault.Worker));
                type.Inflict(fault, this);
            }
        }
    }
}
