using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;
using Akka.Dispatch.MessageQueues;
using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Hosting;

/// <summary>Named in config/local.conf.</summary>
internal sealed class NodeMailboxType(Settings settings, Config config)
    : MailboxType(settings, config),
        IProducesMessageQueue<NodeMailbox>
{
    private int _created;

    public override IMessageQueue Create(IActorRef owner, ActorSystem system) =>
        new NodeMailbox(NodeMailbox.AddressOf(owner), Interlocked.Increment(ref _created));
}

/// <summary>
/// A mailbox for a few messages at a time from a few neighbours. Akka's work per message costs more than a node's sums,
/// so it is done once per bundle: a message can join others that already wait, and the owner is handed all of them in
/// one call. An owner that needs several more messages before it can act may <see cref="Doze"/> until that many have
/// come.
/// </summary>
/// <remarks>It keeps no senders, since every message names its own.</remarks>
internal sealed class NodeMailbox(int address, int birth) : IMessageQueue
{
    private Slot[] _filling = new Slot[8];
    private Slot[] _draining = new Slot[8];
    private int _filled;
    private int _next;
    private int _end;
    private int _locked;

    /// <summary>Akka has been told of the messages in the filling array.</summary>
    private volatile bool _isWoken;

    /// <summary>The owner is woken once this many messages wait, or by any other message.</summary>
    private int _awaited;

    public int Address => address;

    /// <summary>The order of creation, which is that of the actors and their messages in memory.</summary>
    public int Birth => birth;

    /// <summary>
    /// Whether the owner was last woken by a message that can wait.
    /// </summary>
    public bool CanWait { get; private set; }

    public bool HasMessages => Count > 0;

    public int Count => (_isWoken ? Volatile.Read(ref _filled) : 0) + _end - _next;

    /// <summary>Only the program's messages are bundled. Akka must see its own, such as Kill, one by one.</summary>
    private bool HasBundle => _next < _end && _draining[_next].Message is Message;

    public static NodeMailbox? Of(IActorRef actor) =>
        ((actor as ActorRefWithCell)?.Underlying as ActorCell)?.Mailbox?.MessageQueue as NodeMailbox;

    /// <summary>Node actors are named by their numbers. Any other actor counts as the coordinator.</summary>
    public static int AddressOf(IActorRef actor) =>
        int.TryParse(actor.Path.Name, NumberStyles.None, CultureInfo.InvariantCulture, out int node)
            ? node
            : Message.Coordinator;

    /// <summary>The next message of the bundle that the owner was handed; null after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public object? TakeFromBundle() => HasBundle ? Take() : null;

    /// <summary>Adds a message if Akka need not hear of it: the owner is being woken already, or dozes on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryJoin(Message message)
    {
        bool MayJoin() => _isWoken || (_filled + 1 < _awaited && message.Is(Handling.Awaited));
        if (!MayJoin())
        {
            return false;
        }

        Lock();
        bool joins = MayJoin();
        if (joins)
        {
            Append(message);
        }

        Volatile.Write(ref _locked, 0);
        return joins;
    }

    /// <summary>For the owner, while it runs: nothing can be done before so many more messages have come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Doze(int messages)
    {
        // Mail that is still to be handed over may change the number. No lock is needed: a sender that misses it only
        // wakes the owner early.
        if (_next == _end)
        {
            _awaited = messages;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Enqueue(IActorRef receiver, Envelope envelope)
    {
        Lock();
        CanWait = _isWoken ? CanWait : envelope.Message is Message { CanWait: true };
        Append(envelope.Message);
        _isWoken = true;

        // A full fence: Akka next reads whether the owner is running, and the owner, on going idle, reads the count.
        Interlocked.Exchange(ref _locked, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryDequeue(out Envelope envelope)
    {
        if (_next == _end)
        {
            if (!_isWoken)
            {
                envelope = default;
                return false;
            }

            BeginDraining();
        }

        envelope = new Envelope(HasBundle ? this : Take(), ActorRefs.NoSender);
        return true;
    }

    /// <summary>What is left for a stopped actor is dropped, as any message may be.</summary>
    public void CleanUp(IActorRef owner, IMessageQueue deadletters) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(object message)
    {
        if (_filled == _filling.Length)
        {
            Array.Resize(ref _filling, 2 * _filled);
        }

        _filling[_filled++].Message = message;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BeginDraining()
    {
        Lock();
        (_filling, _draining) = (_draining, _filling);
        _next = 0;
        _end = _filled;
        _filled = 0;
        _awaited = 0;
        _isWoken = false;
        Volatile.Write(ref _locked, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private object Take()
    {
        object message = _draining[_next].Message!;
        _draining[_next++].Message = null;
        return message;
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
