using Akka.Actor;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>
/// What runs on every node. The runtime starts it as an actor, carries its messages and alarms through a
/// <see cref="Link"/>, and starts it again after a crash. One value serves all the nodes of a process, so it must hold
/// nothing that a single node could not know.
/// </summary>
internal abstract class HostedProgram
{
    /// <summary>About how many multiply-adds a node spends on one message. Threads are allotted by it.</summary>
    public virtual long WorkPerMessage => 100;

    /// <summary>Its nodes begin of their own accord, and so need a <see cref="PowerOn"/>.</summary>
    public virtual bool WaitsForPowerOn => true;

    /// <summary>Its code is a user's, so a thread may never come back from it, and must not be waited for.</summary>
    public virtual bool MayHang => false;

    /// <summary>
    /// Under simulation, a node gets all the messages of one instant in one bundle. That suits nodes that cannot doze
    /// until they have enough.
    /// </summary>
    public virtual bool TakesWholeInstants => false;

    /// <summary>
    /// Prepares a process for so many nodes, and returns what makes a node's actor from its storage and its place among
    /// them.
    /// </summary>
    public abstract Func<NodeStorage, int, ActorBase> Host(Link link, int nodes);

    /// <summary>Writes the program's settings, for a worker process.</summary>
    public abstract void Write(WireWriter wire);

    /// <summary>Reads what <see cref="NodeStorage.Write"/> wrote.</summary>
    public abstract NodeStorage ReadStorage(WireReader wire);

    /// <summary>For one direction of one stream between two processes.</summary>
    public abstract IMessageCodec CreateCodec();
}

/// <summary>
/// What the loader hands one node, and what the node adds to it. It outlasts the node's crashes, but not its process.
/// </summary>
internal abstract class NodeStorage(int node, int[] neighbours)
{
    public int Node => node;

    /// <summary>In ascending order.</summary>
    public int[] Neighbours => neighbours;

    /// <summary>What a start loads, as <see cref="Traffic.LoaderBytes"/> counts it.</summary>
    public abstract long Bytes { get; }

    public abstract void Write(WireWriter wire);
}

/// <summary>
/// The wire form of a program's messages. It sees those of one stream in order, so it may refer to earlier ones.
/// </summary>
internal interface IMessageCodec
{
    void Write(WireWriter wire, Message message);

    Message Read(WireReader wire);
}
