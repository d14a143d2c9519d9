using System.Runtime.CompilerServices;
using Akka.Configuration;
using Akka.Dispatch;
using Akka.Dispatch.MessageQueues;

namespace NetworkFilterActors.Actors;

/// <summary>Named in config/local.conf.</summary>
internal sealed class NodeMailboxType(Settings settings, Config config) : MailboxType(settings, config), IProducesMessageQueue<NodeMailbox>
{
    public override IMessageQueue Create(IActorRef owner, ActorSystem system) => new NodeMailbox(NodeHost.AddressOf(owner));
}

/// <summary>
/// A mailbox for a few messages at a time from a few neighbours. Senders append under a spin lock and the owner takes them
/// all at once, in a tenth of the memory of Akka's default. It keeps no senders, since every message names its own.
/// </summary>
internal sealed class NodeMailbox(int address) : IMessageQueue
{
    private Slot[] _filling = new Slot[8];
    private Slot[] _draining = new Slot[8];
    private int _filled;
    private int _next;
    private int _end;
    private int _locked;

    public int Address => address;

    public bool HasMessages => Count > 0;

    public int Count => Volatile.Read(ref _filled) + _end - _next;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Enqueue(IActorRef receiver, Envelope envelope)
    {
        Lock();
        if (_filled == _filling.Length)
        {
            Array.Resize(ref _filling, 2 * _filled);
        }

        _filling[_filled].Message = envelope.Message;

        // A full fence: Akka next reads whether the owner is running, and the owner, on going idle, reads this count.
        Interlocked.Increment(ref _filled);
        Volatile.Write(ref _locked, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryDequeue(out Envelope envelope)
    {
        if (_next == _end)
        {
            if (Volatile.Read(ref _filled) == 0)
            {
                envelope = default;
                return false;
            }

            Lock();
            (_filling, _draining, _next, _end, _filled) = (_draining, _filling, 0, _filled, 0);
            Volatile.Write(ref _locked, 0);
        }

        ref Slot slot = ref _draining[_next++];
        envelope = new Envelope(slot.Message!, ActorRefs.NoSender);
        slot.Message = null;
        return true;
    }

    public void CleanUp(IActorRef owner, IMessageQueue deadletters)
    {
        while (TryDequeue(out Envelope envelope))
        {
            deadletters.Enqueue(owner, envelope);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lock()
    {
        SpinWait spin = default;
        while (Interlocked.Exchange(ref _locked, 1) != 0)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }
    }

    /// <summary>A struct, so that storing into the array needs no type check.</summary>
    private struct Slot
    {
        public object? Message;
    }
}
