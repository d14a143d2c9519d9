using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Links;

/// <summary>One run of frames. There is one message for all the receivers, or one for each.</summary>
internal sealed record Parcel(int[] Receivers, Message[] Messages, long Bytes, bool IsBroadcast)
{
    public Message First => Messages[0];

    public int Sender => First.From;

    public double Sent { get; init; }

    /// <summary>How often its sender had crashed by then.</summary>
    public int Crashes { get; init; }
}

/// <summary>
/// The air that all the radios share, in virtual time. A subclass says how they get it. A fixed coordinator is wired to
/// its gateway.
/// </summary>
internal abstract class RadioChannel : Carrier
{
    protected RadioChannel(Clock clock, NetworkMonitor monitor, FaultyLinks links, FaultSchedule faults)
        : base(monitor) => (Clock, Links, Faults, PaysOnSending) = (clock, links, faults, false);

    protected Clock Clock { get; }

    /// <summary>They decide each frame's fate, and what befalls a message once it has been on the air.</summary>
    protected FaultyLinks Links { get; }

    protected FaultSchedule Faults { get; }

    public sealed override void Carry(int to, Message message)
    {
        if (IsOnTheAir(message.From, to))
        {
            Accept(new Parcel([to], [message], message.Bytes, IsBroadcast: false));
        }
        else
        {
            Links.Carry(to, message);
        }
    }

    /// <summary>One broadcast, from which each neighbour takes its own part.</summary>
    public sealed override void Scatter(int[] neighbours, Message[] parts, long bytes)
    {
        if (parts is [var first, ..])
        {
            Monitor.Broadcast(first, neighbours.Length);
            Accept(new Parcel(neighbours, parts, bytes, IsBroadcast: true));
        }
    }

    public sealed override bool IsSending(int from, int to) => IsOnTheAir(from, to) && HasQueued(from, to);

    public sealed override bool IsBusy(int address, int other) =>
        IsOnTheAir(address, other) && SensesWork(address, other);

    protected sealed override void CarryToAll(int[] neighbours, Message message)
    {
        if (neighbours.Length > 0)
        {
            Accept(new Parcel(neighbours, [message], message.Bytes, IsBroadcast: true));
        }
    }

    protected abstract void Enqueue(Parcel parcel);

    protected abstract bool HasQueued(int from, int to);

    /// <summary>See <see cref="Carrier.IsBusy"/>.</summary>
    protected abstract bool SensesWork(int node, int neighbour);

    /// <summary>Its sender has crashed since, and so no longer has it.</summary>
    protected bool IsForgotten(Parcel parcel) => Faults.MachineOf(parcel.Sender)?.Crashes > parcel.Crashes;

    /// <summary>Ends a parcel's way to one of its receivers, which is named by its place among them.</summary>
    protected void Land(Parcel parcel, int place, bool hasArrived) =>
        Links.Land(
            parcel.Receivers[place],
            parcel.Messages[parcel.Messages.Length > 1 ? place : 0],
            parcel.Sent,
            isLost: !hasArrived
        );

    private static bool IsOnTheAir(int from, int to) => to != Message.Coordinator && from != Message.Coordinator;

    private void Accept(Parcel parcel)
    {
        int crashes = Faults.MachineOf(parcel.Sender)?.Crashes ?? 0;
        Faults.NoteRound(parcel.First);
        Enqueue(parcel with { Sent = Clock.Now, Crashes = crashes });
    }
}
