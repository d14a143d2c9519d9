using Akka.Actor;
using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Hosting;

/// <summary>
/// An actor that sees its messages one by one, however <see cref="NodeMailbox"/> bundled them, and that is left to doze
/// while too few messages have come for it to act.
/// </summary>
internal abstract class BundledActor : UntypedActor
{
    /// <summary>
    /// How many more <see cref="Handling.Awaited"/> messages must come before the actor can do anything. Other messages
    /// always wake it.
    /// </summary>
    protected virtual int MessagesAwaited => 0;

    /// <summary>If there is one, it gets the messages, and decides when each is handled.</summary>
    protected Action<object>? Gate { get; init; }

    protected abstract void Handle(object message);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override void OnReceive(object message)
    {
        if (message is not NodeMailbox mailbox)
        {
            Take(message);
            return;
        }

        while (mailbox.TakeFromBundle() is { } next)
        {
            Take(next);
        }

        mailbox.Doze(Gate is null ? MessagesAwaited : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(object message)
    {
        if (Gate is null)
        {
            Handle(message);
        }
        else
        {
            Gate(message);
        }
    }
}
