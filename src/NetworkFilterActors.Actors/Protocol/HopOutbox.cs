using System.Runtime.CompilerServices;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Turns what a node's kernel has for its neighbours into the messages of its present pass.</summary>
internal readonly struct HopOutbox(
    int node,
    int[] neighbours,
    NodeKernel kernel,
    BeginPass order,
    Link link,
    ProtocolSettings settings
)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Send(int hop)
    {
        if (!kernel.Pass.Kind.IsAddressed)
        {
            link.Broadcast(neighbours, AsSent(new HopValues(order.Stamp, hop, node, kernel.Outgoing(hop))));
        }
        else if (link.Settings.Radio is not null)
        {
            BroadcastParts(hop);
        }
        else
        {
            foreach (int neighbour in neighbours)
            {
                link.Send(neighbour, For(neighbour, hop));
            }
        }
    }

    public HopValues For(int neighbour, int hop) =>
        AsSent(
            new HopValues(order.Stamp, hop, node, kernel.OutgoingTo(hop, Array.BinarySearch(neighbours, neighbour)))
        );

    /// <summary>What the neighbours' parts share goes on the air only once.</summary>
    private void BroadcastParts(int hop)
    {
        HopOutbox outbox = this;
        HopValues[] parts = Array.ConvertAll(neighbours, neighbour => outbox.For(neighbour, hop));
        int bits = parts.FirstOrDefault()?.Bits ?? 0;
        link.Broadcast(neighbours, parts, HopValues.BytesOf(kernel.Pass.Kind.SharedLength(kernel, hop), bits));
    }

    /// <summary>With the node's lie, if it has one, and in as few bits as the settings and the pass allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private HopValues AsSent(HopValues message)
    {
        PassSpec pass = kernel.Pass;
        if (link.LieOf(node) is { } lie)
        {
            message = message.Falsified(lie, pass.Kind.LabelCount(pass, message.Values.Length));
        }

        if (settings.Bits is { } bits && order.WaitLimits.Substitutes)
        {
            return message.Rounded(bits, pass.Kind.LabelCount(pass, message.Values.Length));
        }

        Narrowing narrowing =
            settings.Precision == Rounding.FullPrecision ? Narrowing.None : pass.Kind.NarrowingOf(pass, message.Hop);
        return narrowing switch
        {
            Narrowing.Exact => message with { Bits = (byte)settings.Precision },
            Narrowing.Rounded => message.Rounded(settings.Precision),
            _ => message,
        };
    }
}
