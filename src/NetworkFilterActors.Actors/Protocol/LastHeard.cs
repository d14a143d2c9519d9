using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Best-effort delivery's memory: each neighbour's latest block for each stage of a pass.</summary>
internal sealed class LastHeard
{
    private readonly Dictionary<(BlockRole Role, int Neighbour), double[]> _blocks = [];

    /// <summary>
    /// Copies the blocks that came, since their owners will reuse them, and fills each gap with the last one heard, or
    /// zeros. A gap in a flood stays empty. Returns the number of gaps.
    /// </summary>
    public int Complete(PassSpec pass, int hop, int length, Span<Block> inbox)
    {
        int gaps = 0;
        for (int neighbour = 0; neighbour < inbox.Length; neighbour++)
        {
            gaps += inbox[neighbour].Data is null ? 1 : 0;
            if (pass.Kind.RoleOf(pass, hop) is { } role)
            {
                if (!_blocks.TryGetValue((role, neighbour), out double[]? kept) || kept.Length != length)
                {
                    _blocks[(role, neighbour)] = kept = new double[length];
                }

                inbox[neighbour].Span.CopyTo(kept);
                inbox[neighbour] = new Block(kept);
            }
        }

        return gaps;
    }
}
