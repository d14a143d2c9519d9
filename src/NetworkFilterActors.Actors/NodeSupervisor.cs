using System.Globalization;
using Akka.Actor;
using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;

namespace NetworkFilterActors.Actors;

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
                link.Attach(Message.Coordinator, Context.ActorOf(CoordinatorOf(spawn.RunContext), "coordinator"));
                spawn.Started?.Invoke();
                break;
        }
    }

    /// <summary>A failure here, such as running out of memory, must end the run rather than leave it waiting.</summary>
    protected override void PreRestart(Exception reason, object message) => fail(reason);

    private Props CoordinatorOf(RunContext run) =>
        run.Job is ElectedJob elected
            ? NodeDispatcher.PropsOf(() => new ObserverActor(run, elected.Observer, link))
            : NodeDispatcher.PropsOf(() => new CoordinatorActor(run, link));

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

        Props props = NodeDispatcher.PropsOf(() =>
        {
            NodeActor actor = spawn.Create(NodeMailbox.AddressOf(Context.Self));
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
    /// Create builds a node's actor, at the start and after a crash. Started is called once all exist and can be
    /// reached.
    /// </summary>
    internal sealed record SpawnNodes(IReadOnlyList<int> Nodes, Func<int, NodeActor> Create, Action Started)
        : INoSerializationVerificationNeeded;

    /// <summary>Under an elected coordinator, the observer takes its address.</summary>
    internal sealed record SpawnCoordinator(RunContext RunContext, Action? Started = null)
        : INoSerializationVerificationNeeded;
}
