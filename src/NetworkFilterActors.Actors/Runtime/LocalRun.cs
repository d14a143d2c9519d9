using System.Diagnostics;
using Akka.Actor;
using Akka.Configuration;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>One run with all its actors in this process, in real or virtual time.</summary>
internal sealed class LocalRun
{
    private readonly ProgramRun _run;
    private readonly Placement _placement;
    private readonly VirtualClock? _simulation;
    private readonly Link _link;
    private volatile bool _hasBegun;
    private TimeSpan _startup;

    public LocalRun(ProgramRun run, NetworkOptions options, Clock clock)
    {
        if (options.Faults.Any(fault => fault.Type is OnWorker))
        {
            throw new InputException("Faults on workers need the cluster engine.");
        }

        _run = run;
        _placement = run.Place(generation: 1);
        _simulation = clock as VirtualClock;
        _link = new Link(run.Medium, clock, run.CreateMonitor(clock, options.EventLog), topology: run.Topology);
    }

    private Topology Topology => _run.Topology;

    public RunStatistics Run(CancellationToken cancellation)
    {
        Config config = AkkaSettings.Local();
        ActorSystem system = ActorSystem.Create("nfa", BootstrapSetup.Create().WithConfig(config));
        using NodeThreads threads = StartThreads(config);
        threads.MayHang = _placement.Program.MayHang;
        try
        {
            using CancellationTokenRegistration registration = _run.CancelOn(cancellation);
            NodeDispatcher.Register(system, threads);
            SpawnActors(system);
            _run.Outcome.GetAwaiter().GetResult();
            _link.Close();
            threads.Dispose();
            return _link.Statistics(Topology, _link.Monitor.Meter.BytesSentBy) with
            {
                VirtualSeconds = _simulation?.Now,
                StartupSeconds = _startup.TotalSeconds,
            };
        }
        finally
        {
            _link.Close();

            // Stopping a hundred thousand idle actors takes a while, and nothing depends on it.
            _ = Task.Run(system.Terminate, CancellationToken.None);
        }
    }

    private NodeThreads StartThreads(Config config)
    {
        if (_simulation is not null)
        {
            return new NodeThreads(1, whenIdle: () => Simulate(_simulation));
        }

        int count = AkkaSettings.Threads(
            AkkaSettings.MostThreads(config),
            Topology.SlotCount * _placement.Program.WorkPerMessage
        );
        return new NodeThreads(count) { Homes = Topology.Locality.Split(count) };
    }

    /// <summary>The nodes first, and the coordinator once all of them can be reached.</summary>
    private void SpawnActors(ActorSystem system)
    {
        IActorRef supervisor = system.ActorOf(
            NodeDispatcher.PropsOf(() => new NodeSupervisor(_link, _run.Fail)),
            "nodes"
        );
        long began = Stopwatch.GetTimestamp();
        var storage = new NodeStorage?[Topology.Count];
        (NodeStorage, int) Find(int node) => (storage[node] ??= _placement.Load(node), Topology.Locality.Place[node]);
        supervisor.Tell(new NodeSupervisor.SpawnNodes(_placement.Program, Topology.Locality.Order, Find, OnStarted));

        void OnStarted()
        {
            _startup = Stopwatch.GetElapsedTime(began);
            supervisor.Tell(
                new NodeSupervisor.SpawnCoordinator(_run, () =>
                    _link.PowerOn(_placement.Program, Topology.Locality.Order)
                )
            );
        }
    }

    /// <summary>
    /// Runs the next event once every actor is idle, so that the order of events is the clock's alone.
    /// </summary>
    private bool Simulate(VirtualClock simulation)
    {
        if (_run.Outcome.IsCompleted)
        {
            return false;
        }

        if (_placement.Program.TakesWholeInstants ? simulation.RunInstant() : simulation.RunNext())
        {
            _hasBegun = true;
            return true;
        }

        if (_hasBegun)
        {
            _run.Fail(new InvalidOperationException("The simulation ran out of events before the run ended."));
        }

        return false;
    }
}
