using Akka.Actor;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Coordinator;
using NetworkFilterActors.Cluster.Worker;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Tests;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>
/// The runtime hosts a program that has nothing to do with filters: every node learns the largest number that any was
/// given.
/// </summary>
public class RuntimeTests
{
    private const int Nodes = 12;

    private static readonly WireTypes<HostedProgram> Known = new((wire, program) => program.Write(wire))
    {
        _ => new LargestProgram(),
    };

    private static readonly NetworkOptions Faulty = new()
    {
        Faults =
        [
            new(FaultKind.Loss) { Probability = 0.2, Traffic = FaultTraffic.Neighbour },
            new(FaultKind.Crash) { Nodes = ["5"], FromRound = 1 },
        ],
    };

    [Theory]
    [InlineData("actors")]
    [InlineData("simulated")]
    [InlineData("cluster")]
    public async Task Another_program_runs_on_every_engine_under_loss_and_a_crash(string engine)
    {
        var topology = new Topology(
            Graph.FromEdges(Nodes, Enumerable.Range(0, Nodes).Select(node => (node, (node + 1) % Nodes)))
        );
        var run = new LargestRun(topology, MediumSettings.Resolve(Faulty, topology, seed: 0, engine == "simulated"));
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        using var clock = new RealClock();

        RunStatistics statistics =
            engine == "cluster"
                ? await OnTwoWorkersAsync(run, patience.Token)
                : await Task.Run(() =>
                    new LocalRun(run, Faulty, engine == "actors" ? clock : new VirtualClock()).Run(patience.Token)
                );

        Assert.All(run.Estimates, estimate => Assert.Equal(10 * (Nodes - 1), estimate));
        Assert.Equal(1, statistics.Faults.Crashes);
        Assert.True(statistics.Faults.Dropped > 0);
    }

    private static async Task<RunStatistics> OnTwoWorkersAsync(ProgramRun run, CancellationToken patience)
    {
        int port = Ports.Free();
        Task Work(string name) =>
            Task.Factory.StartNew(
                () =>
                    new WorkerProcess($"127.0.0.1:{port}", name, new ListenOptions { Port = 0 }, Known).Run(
                        stay: false,
                        patience
                    ),
                TaskCreationOptions.LongRunning
            );
        using var cluster = new ClusterRun(
            run,
            new ClusterOptions
            {
                WaitFor = 2,
                Listen = new() { Port = port },
            },
            Faulty,
            Known
        );
        Task<RunStatistics> running = Task.Factory.StartNew(
            () => cluster.Run(patience),
            TaskCreationOptions.LongRunning
        );
        await Task.WhenAll(running, Work("a"), Work("b"));
        return await running;
    }

    private sealed record Largest(int From, int Value, int Beat) : Message(From, Handling.BetweenNeighbours)
    {
        public override RoundMark? Opens => new(Beat, SuspendsFaults: false);
    }

    private sealed record Report(int From, int Value) : Message(From, Handling.OutOfBand);

    private sealed class Store(int node, int[] neighbours, int value) : NodeStorage(node, neighbours)
    {
        public int Value { get; set; } = value;

        public int Beats { get; set; }

        public override long Bytes => sizeof(int);

        public override void Write(WireWriter wire) => wire.Put(Node).List<int>(Neighbours).Put(Value);
    }

    private sealed class LargestProgram : HostedProgram, IMessageCodec
    {
        public override Func<NodeStorage, int, ActorBase> Host(Link link, int nodes) =>
            (storage, _) => new Gossip((Store)storage, link);

        public override void Write(WireWriter wire) { }

        public override NodeStorage ReadStorage(WireReader wire) =>
            new Store(wire.Get<int>(), wire.List<int>(), wire.Get<int>());

        public override IMessageCodec CreateCodec() => this;

        public void Write(WireWriter wire, Message message) =>
            wire.List<int>(
                message is Largest told ? [told.From, told.Value, told.Beat] : [message.From, ((Report)message).Value]
            );

        public Message Read(WireReader wire) =>
            wire.List<int>() switch
            {
                [var from, var value, var beat] => new Largest(from, value, beat),
                var report => new Report(report[0], report[1]),
            };
    }

    /// <summary>Tells its neighbours its largest number so many times, and then reports it.</summary>
    private sealed class Gossip(Store store, Link link) : BundledActor
    {
        private const int Beats = 60;

        protected override void PostRestart(Exception reason) => link.Monitor.Restarted(store.Node);

        protected override void Handle(object message)
        {
            if (message is Largest told)
            {
                store.Value = Math.Max(store.Value, told.Value);
            }
            else if (++store.Beats <= Beats)
            {
                link.Broadcast(store.Neighbours, new Largest(store.Node, store.Value, store.Beats));
                link.Wake(store.Node, 0.02, "beat");
            }
            else
            {
                link.Send(Message.Coordinator, new Report(store.Node, store.Value));
            }
        }
    }

    private sealed class LargestRun(Topology topology, MediumSettings medium) : ProgramRun(topology, medium)
    {
        public List<int> Estimates { get; } = [];

        public override Placement Place(int generation) =>
            new(new LargestProgram(), node => new Store(node, [.. Topology.Neighbours(node)], 10 * node));

        public override ActorBase CreateCoordinator(Link link) => new Listener(this);
    }

    private sealed class Listener(LargestRun run) : BundledActor
    {
        protected override void Handle(object message)
        {
            run.Estimates.Add(((Report)message).Value);
            if (run.Estimates.Count == Nodes)
            {
                run.Finish();
            }
        }
    }
}
