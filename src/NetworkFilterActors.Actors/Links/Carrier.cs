using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// A medium: it counts the messages that it is given, and takes them to their receivers. Unless it says otherwise, each
/// link is a wire of its own, on which a broadcast is a copy.
/// </summary>
internal abstract class Carrier(NetworkMonitor monitor)
{
    /// <summary>What collecting the signals would cost on it.</summary>
    public virtual Carriage Carriage => new();

    protected NetworkMonitor Monitor { get; } = monitor;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Send(int to, Message message)
    {
        if (message.Is(Handling.OutOfBand) || Affords(message, copies: 1))
        {
            Monitor.Sent(message, to);
            Carry(to, message);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Broadcast(int[] neighbours, Message message)
    {
        if (Affords(message, neighbours.Length))
        {
            Monitor.Broadcast(message, neighbours.Length);
            CarryToAll(neighbours, message);
        }
    }

    /// <summary>
    /// Sends each neighbour its own part. Together, with what they share once, they have so many bytes.
    /// </summary>
    public virtual void Scatter(int[] neighbours, Message[] parts, long bytes)
    {
        for (int i = 0; i < parts.Length; i++)
        {
            Send(neighbours[i], parts[i]);
        }
    }

    /// <summary>Takes a message that has been counted, here or in another process.</summary>
    public abstract void Carry(int to, Message message);

    /// <summary>Whether an actor's own queue for another holds anything.</summary>
    public virtual bool IsSending(int from, int to) => false;

    /// <summary>
    /// All that an actor can sense of a link: it has something waiting to leave, or something is coming in. Every
    /// program may ask.
    /// </summary>
    public virtual bool IsBusy(int address, int other) => false;

    protected virtual void CarryToAll(int[] neighbours, Message message)
    {
        foreach (int neighbour in neighbours)
        {
            Carry(neighbour, message);
        }
    }

    /// <summary>False where the bytes are taken from the budget only as they go on the air.</summary>
    protected bool PaysOnSending { get; init; } = true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Affords(Message message, int copies) =>
        Monitor.Budget is not { } budget || !PaysOnSending || budget.TryTake(copies * message.Bytes);
}

/// <summary>Links on which every message arrives at once.</summary>
internal sealed class PerfectLinks(NetworkMonitor monitor, Mailboxes mailboxes) : Carrier(monitor)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Carry(int to, Message message) => mailboxes.Deliver(to, message);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void CarryToAll(int[] neighbours, Message message)
    {
        foreach (int neighbour in neighbours)
        {
            mailboxes.Deliver(neighbour, message);
        }
    }
}
