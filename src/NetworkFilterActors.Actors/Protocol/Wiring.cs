using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Whom one node may talk to.</summary>
/// <param name="Node">Its number.</param>
/// <param name="Neighbours">Its neighbours, in ascending order.</param>
/// <param name="Uplink">Its next step toward the coordinator.</param>
/// <param name="Children">
/// In a tree, the neighbours whose uplink it is, with the slots of each one's subtree. Null in a star.
/// </param>
internal sealed record Wiring(int Node, int[] Neighbours, int Uplink, Subtree[]? Children);

internal readonly record struct Subtree(int Root, int Slots);

/// <summary>What the loader hands a node, at the start and after a crash.</summary>
internal sealed record NodeSetup(Wiring Wiring, NodeSignals Signals);
