using System.Diagnostics;
using Akka.Configuration;

namespace NetworkFilterActors.Actors;

/// <summary>One run with all its actors in this process, in real or virtual time.</summary>
internal sealed class LocalRun(
    Job job,
    NetworkOptions options,
    Clock clock,
    Func<NodeSetup, Shelves, Link, NodeActor>? createNode
)
{
    private readonly BlockPool _pool = new(job.Topology.Count, job.Signals[0].X.Length);
    private volatile bool _started;

    public (FitResult Result, RunStatistics Statistics) Run(CancellationToken cancellation)
    {
        if (options.Faults.FirstOrDefault(fault => fault.IsOnWorker) is not null)
        {
            throw new InputException("Faults on workers need the cluster engine.");
        }

        Topology topology = job.Topology;
        var simulation = clock as VirtualClock;
        var settings = LinkSettings.Resolve(options, topology, job.Seed, isVirtual: simulation is not null);
        var routes = new Routes(topology, options.CoordinatorLinks);
        var mission = new Mission(
            job,
            routes,
            new Timeouts(options, settings, routes, isVirtual: simulation is not null)
        );
        var link = new Link(settings, clock, new Ledger(settings, clock, topology.Name, options.EventLog));

        Config config = AkkaSettings.Local();
        ActorSystem system = ActorSystem.Create("nfa", BootstrapSetup.Create().WithConfig(config));
        using NodeThreads threads = simulation is null
            ? new NodeThreads(
                AkkaSettings.Threads(
                    AkkaSettings.MostThreads(config),
                    AkkaSettings.Work(topology.SlotCount, job.Signals[0])
                )
            )
            : new NodeThreads(1, () => Simulate(simulation, mission));
        try
        {
            using CancellationTokenRegistration registration = cancellation.Register(() =>
                mission.Outcome.TrySetCanceled(cancellation)
            );
            threads.Homes = topology.Locality.Split(threads.Count);
            NodeDispatcher.Register(system, threads);
            IActorRef host = system.ActorOf(
                NodeDispatcher.PropsOf(() => new NodeHost(link, failure => mission.Outcome.TrySetException(failure))),
                "nodes"
            );

            long spawning = Stopwatch.GetTimestamp();
            TimeSpan startup = default;
            host.Tell(
                new NodeHost.SpawnNodes(
                    topology.Locality.Order,
                    node => Load(node, routes, link),
                    () =>
                    {
                        startup = Stopwatch.GetElapsedTime(spawning);
                        host.Tell(new NodeHost.SpawnCoordinator(mission));
                    }
                )
            );

            FitResult result = mission.Outcome.Task.GetAwaiter().GetResult();
            link.Close();
            threads.Dispose();
            return (
                result,
                link.Ledger.Statistics(topology, link.Ledger.BytesSentBy) with
                {
                    VirtualSeconds = simulation?.Now,
                    StartupSeconds = startup.TotalSeconds,
                }
            );
        }
        finally
        {
            link.Close();

            // Stopping a hundred thousand idle actors takes a while, and nothing depends on it.
            _ = Task.Run(system.Terminate, CancellationToken.None);
        }
    }

    private NodeActor Load(int node, Routes routes, Link link)
    {
        var setup = new NodeSetup(routes.WiringOf(node), job.Signals[node]);
        link.Ledger.Loaded(setup.Signals.Bytes);
        Shelves shelves = _pool.Claim(job.Topology.Locality.Place[node]);
        return createNode?.Invoke(setup, shelves, link) ?? new NodeActor(setup, shelves, link);
    }

    /// <summary>
    /// Runs the next event once every actor is idle, so that the order of events is the clock's alone.
    /// </summary>
    private bool Simulate(VirtualClock simulation, Mission mission)
    {
        if (mission.Outcome.Task.IsCompleted)
        {
            return false;
        }

        if (simulation.RunNext())
        {
            return _started = true;
        }

        if (_started)
        {
            mission.Outcome.TrySetException(
                new InvalidOperationException("The simulation ran out of events before the fit ended.")
            );
        }

        return false;
    }
}
