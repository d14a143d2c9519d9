using System.Diagnostics;
using Akka.Actor;
using Akka.Configuration;
using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors;

/// <summary>One run with all its actors in this process, in real or virtual time.</summary>
internal sealed class LocalRun
{
    private readonly Job _job;
    private readonly VirtualClock? _simulation;
    private readonly Defects _defects;
    private readonly PersistentState[] _stores = [];
    private readonly BlockPool _pool;
    private readonly RunContext _context;
    private readonly Link _link;
    private volatile bool _hasBegun;
    private TimeSpan _startup;

    public LocalRun(Job job, NetworkOptions options, Clock clock, Defects defects)
    {
        if (options.Faults.Any(fault => fault.IsOnWorker))
        {
            throw new InputException("Faults on workers need the cluster engine.");
        }

        _job = job;
        _simulation = clock as VirtualClock;
        _defects = defects;
        _pool = new BlockPool(job.Topology.Count, job.Signals[0].X.Length);

        _context = new RunContext(job, options, isVirtual: _simulation is not null);
        _link = new Link(_context.Links, clock, _context.CreateMonitor(clock, options.EventLog));
        if (_context.Deploy(generation: 1) is { } deployment)
        {
            _stores = StoresOf(job.Topology, deployment);
        }
    }

    public (Findings Findings, RunStatistics Statistics) Run(CancellationToken cancellation)
    {
        Config config = AkkaSettings.Local();
        ActorSystem system = ActorSystem.Create("nfa", BootstrapSetup.Create().WithConfig(config));
        using NodeThreads threads = StartThreads(config);
        try
        {
            using CancellationTokenRegistration registration = _context.CancelOn(cancellation);
            NodeDispatcher.Register(system, threads);
            SpawnActors(system);

            Findings findings = _context.Outcome.Task.GetAwaiter().GetResult();
            _link.Close();
            threads.Dispose();
            RunStatistics counted = _link.Monitor.Statistics(_job.Topology, _link.Monitor.BytesSentBy);
            return (
                findings,
                counted with
                {
                    VirtualSeconds = _simulation?.Now,
                    Losses = _context.Losses,
                    StartupSeconds = _startup.TotalSeconds,
                }
            );
        }
        finally
        {
            _link.Close();

            // Stopping a hundred thousand idle actors takes a while, and nothing depends on it.
            _ = Task.Run(system.Terminate, CancellationToken.None);
        }
    }

    private static PersistentState[] StoresOf(Topology topology, Deployment deployment)
    {
        ReplicatedLog log = new ReplicatedLog().With(deployment.Entry);
        PersistentState StoreOf(int node) =>
            new(new NodeRegisters(node, [.. topology.Neighbours(node)], deployment.ShareOf(topology, node)), log);
        return [.. Enumerable.Range(0, topology.Count).Select(StoreOf)];
    }

    private NodeThreads StartThreads(Config config)
    {
        if (_simulation is not null)
        {
            return new NodeThreads(1, whenIdle: () => Simulate(_simulation));
        }

        long work = AkkaSettings.Work(_job.Topology.SlotCount, _job.Signals[0]);
        int count = AkkaSettings.Threads(AkkaSettings.MostThreads(config), work);
        return new NodeThreads(count) { Homes = _job.Topology.Locality.Split(count) };
    }

    /// <summary>The nodes first, and the coordinator once all of them can be reached.</summary>
    private void SpawnActors(ActorSystem system)
    {
        Props props = NodeDispatcher.PropsOf(() => new NodeSupervisor(_link, _context.Fail));
        IActorRef supervisor = system.ActorOf(props, "nodes");
        long began = Stopwatch.GetTimestamp();
        supervisor.Tell(new NodeSupervisor.SpawnNodes(_job.Topology.Locality.Order, Load, OnStarted));

        void OnStarted()
        {
            _startup = Stopwatch.GetElapsedTime(began);
            supervisor.Tell(new NodeSupervisor.SpawnCoordinator(_context, _job is ElectedJob ? PowerOn : null));
        }

        void PowerOn() => Array.ForEach(_job.Topology.Locality.Order, node => _link.Tell(node, new PowerOn()));
    }

    private NodeActor Load(int node)
    {
        var setup = new NodeSetup(_context.Routes.WiringOf(node), _job.Signals[node]);
        _link.Monitor.Loaded(setup.Signals.Bytes);
        NodeBuffers buffers = _pool.Claim(_job.Topology.Locality.Place[node]);
        return _context.Charter is { } charter
            ? new PeerActor(setup, buffers, _link, charter, _stores[node], hasTerms: !_defects.LacksTerms)
            : new NodeActor(
                setup,
                buffers,
                _link,
                _context.Settings,
                _defects.CreateInbox?.Invoke(setup.Wiring.Neighbours)
            );
    }

    /// <summary>
    /// Runs the next event once every actor is idle, so that the order of events is the clock's alone.
    /// </summary>
    private bool Simulate(VirtualClock simulation)
    {
        if (_context.Outcome.Task.IsCompleted)
        {
            return false;
        }

        if (simulation.RunNext())
        {
            _hasBegun = true;
            return true;
        }

        if (_hasBegun)
        {
            _context.Fail(new InvalidOperationException("The simulation ran out of events before the fit ended."));
        }

        return false;
    }
}
