namespace NetworkFilterActors.Cluster.Wire;

/// <summary>
/// Everything that goes through Akka.Remote. A generation is one placement of the nodes; whatever belongs to an earlier
/// one is dropped. Within a generation, the coordinator's process is peer 0 and the workers count from 1.
/// </summary>
internal abstract record WireMessage;

/// <summary>Worker to coordinator, for as long as it is a member.</summary>
/// <param name="Name">The worker's name.</param>
/// <param name="Uid">Tells a restarted worker from its former self.</param>
/// <param name="Arithmetic">The fingerprint of how it computes.</param>
internal sealed record Hello(string Name, int Uid, int Arithmetic) : WireMessage;

/// <summary>The answer to a <see cref="Hello"/> from a worker that the coordinator counts on.</summary>
/// <param name="Grace">How much longer than usual either may be silent, in seconds.</param>
internal sealed record Welcome(double Grace) : WireMessage;

/// <summary>
/// Coordinator to worker, repeated until answered: a new generation, the worker's number in it, and every peer's
/// address.
/// </summary>
internal sealed record Enlist(int Generation, int Peer, string[] Addresses) : WireMessage;

/// <summary>A piece of the stream from one peer to another.</summary>
internal sealed record Chunk(int Generation, int From, long Serial, ReadOnlyMemory<byte> Bytes) : WireMessage;

/// <summary>Every chunk before this serial has arrived.</summary>
internal sealed record ChunkAck(int Generation, int From, long Next) : WireMessage;

/// <summary>
/// Coordinator to worker: leave without a word and return after some seconds, or never if they are infinite.
/// </summary>
internal sealed record Dismiss(double Seconds) : WireMessage;
