using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>
/// The parent and supervisor of one process's node actors, and of the coordinator if it runs here. An injected crash
/// restarts the actor; any other exception is a defect, and ends the run.
/// </summary>
internal sealed class NodeSupervisor(Link link, Action<Exception> fail) : UntypedActor
{
    protected override SupervisorStrategy SupervisorStrategy() =>
        new OneForOneStrategy(
            maxNrOfRetries: -1,
            withinTimeMilliseconds: -1,
            localOnlyDecider: failure =>
            {
                if (failure is ActorKilledException)
                {
                    return Directive.Restart;
                }

                fail(failure is ActorInitializationException { InnerException: { } cause } ? cause : failure);
                return Directive.Stop;
            },
            loggingEnabled: false
        );

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SpawnNodes spawn:
                Spawn(spawn);
                break;
            case SpawnCoordinator spawn:
                spawn.Run.Begin(link);
                Props props = NodeDispatcher.PropsOf(() => spawn.Run.CreateCoordinator(link));
                link.Attach(Message.Coordinator, Context.ActorOf(props, "coordinator"));
                link.Start();
                spawn.Started();
                break;
        }
    }

    /// <summary>A failure here, such as running out of memory, must end the run rather than leave it waiting.</summary>
    protected override void PreRestart(Exception reason, object message) => fail(reason);

    private void Spawn(SpawnNodes spawn)
    {
        int unborn = spawn.Nodes.Count + 1;
        void Born()
        {
            if (Interlocked.Decrement(ref unborn) == 0)
            {
                spawn.Started();
            }
        }

        Func<NodeStorage, int, ActorBase> start = spawn.Program.Host(link, spawn.Nodes.Count);
        Props props = NodeDispatcher.PropsOf(() =>
        {
            (NodeStorage storage, int place) = spawn.Find(NodeMailbox.AddressOf(Context.Self));
            link.Monitor.Meter.Loaded(storage.Bytes);
            ActorBase actor = start(storage, place);
            Born();
            return actor;
        });
        foreach (int node in spawn.Nodes)
        {
            link.Attach(node, Context.ActorOf(props, node.ToString(CultureInfo.InvariantCulture)));
        }

        Born();
    }

    /// <summary>
    /// Find gives a node's storage and place, at the start and after a crash. Started is called once all exist and can
    /// be reached.
    /// </summary>
    internal sealed record SpawnNodes(
        HostedProgram Program,
        IReadOnlyList<int> Nodes,
        Func<int, (NodeStorage Storage, int Place)> Find,
        Action Started
    ) : INoSerializationVerificationNeeded;

    internal sealed record SpawnCoordinator(ProgramRun Run, Action Started) : INoSerializationVerificationNeeded;
}
