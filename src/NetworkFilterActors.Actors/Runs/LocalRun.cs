using System.Diagnostics;
using Akka.Actor;
using Akka.Configuration;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Engines;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Actors.Runs;

/// <summary>One run with all its actors in this process, in real or virtual time.</summary>
internal sealed class LocalRun(
    Job job,
    NetworkOptions options,
    Clock clock,
    Func<NodeSetup, NodeBuffers, Link, NodeActor>? createNode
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
        var runContext = new RunContext(
            job,
            routes,
            new Timeouts(options, settings, routes, isVirtual: simulation is not null)
        );
        var link = new Link(settings, clock, new NetworkMonitor(settings, clock, topology.Name, options.EventLog));

        Config config = AkkaSettings.Local();
        ActorSystem system = ActorSystem.Create("nfa", BootstrapSetup.Create().WithConfig(config));
        using NodeThreads threads = simulation is null
            ? new NodeThreads(
                AkkaSettings.Threads(
                    AkkaSettings.MostThreads(config),
                    AkkaSettings.Work(topology.SlotCount, job.Signals[0])
                )
            )
            : new NodeThreads(1, () => Simulate(simulation, runContext));
        try
        {
            using CancellationTokenRegistration registration = cancellation.Register(() =>
                runContext.Outcome.TrySetCanceled(cancellation)
            );
            threads.Homes = topology.Locality.Split(threads.Count);
            NodeDispatcher.Register(system, threads);
            IActorRef host = system.ActorOf(
                NodeDispatcher.PropsOf(() =>
                    new NodeSupervisor(link, failure => runContext.Outcome.TrySetException(failure))
                ),
                "nodes"
            );

            long spawning = Stopwatch.GetTimestamp();
            TimeSpan startup = default;
            host.Tell(
                new NodeSupervisor.SpawnNodes(
                    topology.Locality.Order,
                    node => Load(node, routes, link),
                    () =>
                    {
                        startup = Stopwatch.GetElapsedTime(spawning);
                        host.Tell(new NodeSupervisor.SpawnCoordinator(runContext));
                    }
                )
            );

            FitResult result = runContext.Outcome.Task.GetAwaiter().GetResult();
            link.Close();
            threads.Dispose();
            return (
                result,
                link.Monitor.Statistics(topology, link.Monitor.BytesSentBy) with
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
        link.Monitor.Loaded(setup.Signals.Bytes);
        NodeBuffers buffers = _pool.Claim(job.Topology.Locality.Place[node]);
        return createNode?.Invoke(setup, buffers, link) ?? new NodeActor(setup, buffers, link);
    }

    /// <summary>
    /// Runs the next event once every actor is idle, so that the order of events is the clock's alone.
    /// </summary>
    private bool Simulate(VirtualClock simulation, RunContext runContext)
    {
        if (runContext.Outcome.Task.IsCompleted)
        {
            return false;
        }

        if (simulation.RunNext())
        {
            return _started = true;
        }

        if (_started)
        {
            runContext.Outcome.TrySetException(
                new InvalidOperationException("The simulation ran out of events before the fit ended.")
            );
        }

        return false;
    }
}
