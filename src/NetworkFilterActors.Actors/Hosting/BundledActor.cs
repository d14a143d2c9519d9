using System.Runtime.CompilerServices;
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

    protected abstract void Handle(object message);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override void OnReceive(object message)
    {
        if (message is not NodeMailbox mailbox)
        {
            Handle(message);
            return;
        }

        while (mailbox.TakeFromBundle() is { } next)
        {
            Handle(next);
        }

        mailbox.Doze(MessagesAwaited);
    }
}
