using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>The links to actors in other processes.</summary>
internal interface IRemoteLinks
{
    void Send(int to, Message message);

    /// <summary>Sends a message once to each process that hosts any of the neighbours.</summary>
    void Broadcast(int[] neighbours, Message message);
}

/// <summary>
/// The one way that actors reach each other. A message is counted where it is sent, and meets delays and faults in the
/// process where it arrives.
/// </summary>
internal sealed class Link
{
    /// <summary>Indexed by address + 1, so the coordinator comes first. Null for an actor in another process.</summary>
    private readonly (IActorRef? Actor, NodeMailbox? Mailbox)[] _actors;
    private readonly Clock _clock;
    private readonly FaultyLinks? _faultyLinks;
    private readonly SharedChannel? _air;
    private readonly IRemoteLinks? _remote;
    private readonly Action<int, object> _tell;
    private volatile bool _closed;

    public Link(
        MediumSettings settings,
        Clock clock,
        NetworkMonitor monitor,
        IRemoteLinks? remote = null,
        Topology? topology = null
    )
    {
        _actors = new (IActorRef?, NodeMailbox?)[settings.Nodes + 1];
        _clock = clock;
        Monitor = monitor;
        Settings = settings;
        _remote = remote;
        _tell = Tell;
        _faultyLinks =
            settings.IsPerfect && !monitor.LogsEvents && clock is not VirtualClock
                ? null
                : new FaultyLinks(
                    settings,
                    clock,
                    monitor,
                    (to, message) => Deliver(to, (Message)message),
                    address => Tell(address, Kill.Instance)
                );
        _air = settings.Radio is null ? null : new SharedChannel(settings, topology!, clock, monitor, _faultyLinks!);
    }

    /// <summary>Raised whenever it is closed, for those who hold something for the run.</summary>
    public event Action? Closed;

    public NetworkMonitor Monitor { get; }

    public MediumSettings Settings { get; }

    public double Now => _clock.Now;

    public void Attach(int address, IActorRef actor) => _actors[address + 1] = (actor, NodeMailbox.Of(actor));

    public bool IsLocal(int address) => _actors[address + 1].Actor is not null;

    /// <summary>From now on nothing is delivered, so the actors fall idle.</summary>
    public void Close()
    {
        _closed = true;
        Closed?.Invoke();
    }

    /// <summary>What a node now does to the values for its neighbours, if it is a liar.</summary>
    public Lie? LieOf(int node) => _faultyLinks?.LieOf(node);

    /// <summary>Whether a node's latest crash took its storage.</summary>
    public bool HasLostStorage(int node) => _faultyLinks?.HasLostStorage(node) == true;

    /// <summary>See <see cref="FaultyLinks.DownFor"/>.</summary>
    public double DownFor(int address) => _faultyLinks?.DownFor(address) ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Send(int to, Message message)
    {
        if (
            !message.Is(Handling.OutOfBand)
            && (_faultyLinks?.IsDown(message.From) == true || !Affords(message, copies: 1))
        )
        {
            return;
        }

        Monitor.Sent(message, to);
        if (IsOnTheAir(message.From, to))
        {
            _air.Unicast(to, message);
        }
        else if (IsLocal(to))
        {
            Arrive(to, message);
        }
        else
        {
            _remote?.Send(to, message);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Broadcast(int[] neighbours, Message message)
    {
        if (!Affords(message, neighbours.Length))
        {
            return;
        }

        Monitor.Broadcast(message, neighbours.Length);
        if (_air is not null)
        {
            _air.Broadcast(neighbours, [message], message.Bytes);
            return;
        }

        bool anyRemote = false;
        foreach (int neighbour in neighbours)
        {
            if (IsLocal(neighbour))
            {
                Arrive(neighbour, message);
            }
            else
            {
                anyRemote = true;
            }
        }

        if (anyRemote)
        {
            _remote?.Broadcast(neighbours, message);
        }
    }

    /// <summary>On a radio: one broadcast of so many bytes, from which each neighbour takes its own part.</summary>
    public void Broadcast(int[] neighbours, Message[] parts, long bytes)
    {
        if (parts is [var first, ..])
        {
            Monitor.Broadcast(first, neighbours.Length);
            _air!.Broadcast(neighbours, parts, bytes);
        }
    }

    /// <summary>
    /// Sends a message once more, unless its link still holds an earlier one. So no more than one repeat can queue on a
    /// link.
    /// </summary>
    public void Repeat(int to, Message message)
    {
        if (!IsSending(message.From, to))
        {
            Send(to, message);
        }
    }

    /// <summary>Whether an actor's own queue for another holds anything.</summary>
    public bool IsSending(int from, int to) =>
        IsOnTheAir(from, to) ? _air.HasQueued(from, to) : _faultyLinks?.IsBusy(from, to) == true;

    /// <summary>What an actor senses of a link: nothing is being sent on it, and nothing is coming in.</summary>
    public bool IsQuiet(int address, int other) =>
        IsOnTheAir(address, other)
            ? _air.IsQuiet(address)
            : _faultyLinks is not { } links
                || !(links.IsBusy(address, other) || links.IsBusy(other, address, ago: Settings.Latency));

    /// <summary>Takes a message for an actor of this process over the last stretch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Arrive(int to, Message message)
    {
        if (_faultyLinks is null || message.Is(Handling.OutOfBand))
        {
            Deliver(to, message);
        }
        else
        {
            _faultyLinks.Carry(to, message);
        }
    }

    /// <summary>
    /// Tells some nodes of this process that all others can be reached, if their program waits for that.
    /// </summary>
    public void PowerOn(HostedProgram program, IEnumerable<int> nodes)
    {
        foreach (int node in program.WaitsForPowerOn ? nodes : [])
        {
            Tell(node, new PowerOn());
        }
    }

    public void After(double seconds, Action action) => _clock.After(seconds, action);

    public void Wake(int address, double seconds, object alarm) =>
        _clock.After(seconds, new Errand(_tell, address, alarm));

    /// <summary>Hands an actor of this process something that does not travel, such as its alarm.</summary>
    public void Tell(int address, object signal)
    {
        if (!_closed)
        {
            _actors[address + 1].Actor?.Tell(signal, ActorRefs.NoSender);
        }
    }

    [MemberNotNullWhen(true, nameof(_air))]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOnTheAir(int from, int to) =>
        _air is not null && to != Message.Coordinator && from != Message.Coordinator;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Affords(Message message, int copies) =>
        _air is not null || Monitor.Budget?.TryTake(copies * message.Bytes) != false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Deliver(int address, Message message)
    {
        (IActorRef? actor, NodeMailbox? mailbox) = _actors[address + 1];
        if (!_closed && mailbox?.TryJoin(message) != true)
        {
            actor?.Tell(message, ActorRefs.NoSender);
        }
    }
}
