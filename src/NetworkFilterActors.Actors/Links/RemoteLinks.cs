using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Links;

/// <summary>The streams to other processes.</summary>
internal interface IOtherProcesses
{
    void Send(int to, Message message);

    /// <summary>Sends a message once to each process that hosts any of the neighbours.</summary>
    void Broadcast(int[] neighbours, Message message);
}

/// <summary>Links that may lead to another process. A message meets its delays and faults where it arrives.</summary>
internal sealed class RemoteLinks(NetworkMonitor monitor, Mailboxes mailboxes, Carrier local, IOtherProcesses others)
    : Carrier(monitor)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Carry(int to, Message message)
    {
        if (mailboxes.Has(to))
        {
            local.Carry(to, message);
        }
        else
        {
            others.Send(to, message);
        }
    }

    public override bool IsSending(int from, int to) => local.IsSending(from, to);

    public override bool IsBusy(int address, int other) => local.IsBusy(address, other);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void CarryToAll(int[] neighbours, Message message)
    {
        bool isAnyRemote = false;
        foreach (int neighbour in neighbours)
        {
            if (mailboxes.Has(neighbour))
            {
                local.Carry(neighbour, message);
            }
            else
            {
                isAnyRemote = true;
            }
        }

        if (isAnyRemote)
        {
            others.Broadcast(neighbours, message);
        }
    }
}
