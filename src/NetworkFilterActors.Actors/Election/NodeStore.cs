using NetworkFilterActors.Election;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Election;

/// <summary>What a node has written to its own storage, and so still has after a crash.</summary>
internal sealed class NodeStore(NodeShare share, Ledger ledger)
{
    public NodeShare Share => share;

    public Ledger Ledger { get; set; } = ledger;

    /// <summary>The latest term that it has voted in.</summary>
    public int Term { get; set; }

    /// <summary>The neighbours that it has written off.</summary>
    public int[] Cut { get; set; } = [];
}
