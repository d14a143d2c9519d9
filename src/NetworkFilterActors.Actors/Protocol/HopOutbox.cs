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
            link.Broadcast(neighbours, AsSent(hop, kernel.Outgoing(hop)));
        }
        else
        {
            Scatter(hop);
        }
    }

    public HopValues For(int neighbour, int hop) =>
        AsSent(hop, kernel.OutgoingTo(hop, Array.BinarySearch(neighbours, neighbour)));

    private void Scatter(int hop)
    {
        HopOutbox outbox = this;
        HopValues[] parts = Array.ConvertAll(neighbours, neighbour => outbox.For(neighbour, hop));
        int bits = parts.FirstOrDefault()?.Bits ?? 0;
        link.Scatter(neighbours, parts, HopValues.BytesOf(kernel.Pass.Kind.SharedLength(kernel, hop), bits));
    }

    /// <summary>In as few bits as the settings and the pass allow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private HopValues AsSent(int hop, Block values)
    {
        PassSpec pass = kernel.Pass;
        var message = new HopValues(order.Stamp, hop, node, values)
        {
            Labels = pass.Kind.LabelCount(pass, values.Length),
        };
        if (settings.Bits is { } bits && order.WaitLimits.Substitutes)
        {
            return message.Rounded(bits, message.Labels);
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
