using NetworkFilterActors.Election;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Actors.Election;

/// <summary>What a node has written to its own storage, and so still has after a crash.</summary>
internal sealed class PersistentState(NodeRegisters share, ReplicatedLog log)
{
    public NodeRegisters Share => share;

    public ReplicatedLog Log { get; set; } = log;

    /// <summary>The latest term that it has voted in.</summary>
    public int Term { get; set; }

    /// <summary>The neighbours that it has written off.</summary>
    public int[] Cut { get; set; } = [];
}
