using Akka.Actor;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>To a node whose program waits for it: all nodes can be reached now.</summary>
internal sealed record PowerOn : INoSerializationVerificationNeeded;

/// <summary>To the actor beside the graph: the nodes were moved, and hold only what the loader gave them.</summary>
internal sealed record NodesMoved(int Generation) : INoSerializationVerificationNeeded;
