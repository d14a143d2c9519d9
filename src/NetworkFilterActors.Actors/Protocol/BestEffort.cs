using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// One node's best-effort delivery: a deadline for each hop, and a substitute for each block that misses it.
/// </summary>
internal sealed class BestEffort(int node, Link link)
{
    private readonly Dictionary<(BlockRole Role, bool IsCondensed, int Neighbour), double[]> _lastHeard = [];
    private int _overdueHops;

    /// <summary>
    /// Deadlines count from the start of the pass, so that one late hop does not make the next late too.
    /// </summary>
    public void Begin(BeginPass order)
    {
        _overdueHops = 0;
        for (int hops = 1; hops <= order.Spec.Hops; hops++)
        {
            link.Wake(node, hops * order.WaitLimits.Hop, new HopsOverdue(order.Stamp, hops));
        }
    }

    public void Note(HopsOverdue alarm) => _overdueHops = Math.Max(_overdueHops, alarm.Hops);

    public bool IsOverdue(int hop) => hop < _overdueHops;

    /// <summary>
    /// Fills each gap in a hop's blocks with the last one heard, or zeros. A gap in a flood stays empty.
    /// </summary>
    public void Substitute(NodeKernel kernel, int hop, Span<Block> blocks)
    {
        BlockRole? role = kernel.Pass.Kind.RoleOf(kernel.Pass, hop);
        int? length = kernel.Pass.IsCondensed ? null : kernel.Outgoing(hop).Length;
        int gaps = 0;
        for (int neighbour = 0; neighbour < blocks.Length; neighbour++)
        {
            gaps += blocks[neighbour].Data is null ? 1 : 0;
            if (role is not null)
            {
                blocks[neighbour] = Remember(
                    (role.Value, kernel.Pass.IsCondensed, neighbour),
                    blocks[neighbour],
                    length
                );
            }
        }

        link.Monitor.Substituted(gaps);
    }

    /// <summary>
    /// A block is copied, since its owner will reuse it. An empty one leaves the last copy as it was. Samples must have
    /// the node's own length, while a neighbour's impulse responses have that of its ball.
    /// </summary>
    private Block Remember((BlockRole, bool, int) key, Block block, int? ownLength)
    {
        _lastHeard.TryGetValue(key, out double[]? kept);
        int length = ownLength ?? (block.Data is null ? kept?.Length ?? 0 : block.Length);
        if (kept?.Length != length)
        {
            kept = new double[length];
            _lastHeard[key] = kept;
        }

        block.Span.CopyTo(kept);
        return new Block(kept);
    }
}
