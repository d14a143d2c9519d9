using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Best-effort delivery's memory: each neighbour's latest block for each stage of a pass.</summary>
internal sealed class LastHeard
{
    private readonly Dictionary<(bool IsLine, int Stage, int Neighbour), double[]> _blocks = [];

    /// <summary>
    /// Copies the blocks that came, since their owners will reuse them, and fills each gap with the last one heard, or
    /// zeros. A gap in a flood stays empty. Returns the number of gaps.
    /// </summary>
    public int Complete(PassSpec pass, int hop, int length, Span<Block> inbox)
    {
        int gaps = 0;
        for (int neighbour = 0; neighbour < inbox.Length; neighbour++)
        {
            bool isGap = inbox[neighbour].Data is null;
            gaps += isGap ? 1 : 0;
            if (pass.Kind != PassKind.Regression)
            {
                var key = (
                    pass.Kind == PassKind.Line,
                    hop < pass.ForwardHops ? hop : -1 - (hop - pass.ForwardHops),
                    neighbour
                );
                if (!_blocks.TryGetValue(key, out double[]? kept) || kept.Length != length)
                {
                    _blocks[key] = kept = new double[length];
                }

                inbox[neighbour].Span.CopyTo(kept);
                inbox[neighbour] = new Block(kept);
            }
        }

        return gaps;
    }
}
