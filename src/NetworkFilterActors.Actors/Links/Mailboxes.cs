using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Links;

/// <summary>The actors of this process, by their addresses.</summary>
internal sealed class Mailboxes(int nodes)
{
    /// <summary>Indexed by address + 1, so the coordinator comes first. Null for an actor in another process.</summary>
    private readonly (IActorRef? Actor, NodeMailbox? Mailbox)[] _actors = new (IActorRef?, NodeMailbox?)[nodes + 1];
    private volatile bool _isClosed;

    public void Attach(int address, IActorRef actor) => _actors[address + 1] = (actor, NodeMailbox.Of(actor));

    public bool Has(int address) => _actors[address + 1].Actor is not null;

    /// <summary>From now on nothing is delivered, so the actors fall idle.</summary>
    public void Close() => _isClosed = true;

    /// <summary>Hands an actor something that does not travel, such as its alarm.</summary>
    public void Tell(int address, object signal)
    {
        if (!_isClosed)
        {
            _actors[address + 1].Actor?.Tell(signal, ActorRefs.NoSender);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Deliver(int address, Message message)
    {
        (IActorRef? actor, NodeMailbox? mailbox) = _actors[address + 1];
        if (!_isClosed && mailbox?.TryJoin(message) != true)
        {
            actor?.Tell(message, ActorRefs.NoSender);
        }
    }
}
