using System.Text.Json.Serialization;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Passes;

/// <summary>
/// A question that a solver can put to the network: its arguments, its hops, its report and one
/// node's arithmetic. All nodes share one value, so what a node must remember is on its <see cref="NodeKernel"/>.
/// </summary>
[JsonConverter(typeof(ByKind<PassKind>))]
internal abstract record PassKind
{
    protected const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>How many hops away a node's signals can change a report.</summary>
    public abstract int Order { get; }

    /// <summary>What the arguments add to the size of an order.</summary>
    public virtual long ArgumentBytes => 0;

    /// <summary>The kind that gives this one's answer when the blocks are impulse responses.</summary>
    public virtual PassKind OnResponses => this;

    /// <summary>The pass belongs to the flood, whose bytes are counted apart.</summary>
    public virtual bool IsSetup => false;

    /// <summary>Each neighbour gets a block of its own, from <see cref="OutgoingTo"/>.</summary>
    public virtual bool IsAddressed => false;

    /// <summary>What follows the sums in a node's report.</summary>
    public virtual DetailLayout Details => DetailLayout.None;

    /// <summary>Whether an earlier pass leaves on the nodes the very shifts that this one begins with.</summary>
    public virtual bool ReusesShiftsOf(PassKind earlier) => false;

    /// <summary>
    /// Whether the nodes still hold Z_0..Z_K in a basis after this pass, and it had no second matrix.
    /// </summary>
    public virtual bool Leaves(Basis basis) => false;

    /// <summary>The pass takes up work where the one before left it, so it cannot be repeated alone.</summary>
    public virtual bool ContinuesThePassBefore => false;

    /// <summary>Whether a node is where that pass left it.</summary>
    public virtual bool CanRun(NodeKernel node, PassSpec pass) => true;

    /// <summary>How many exchanges with the neighbours the pass takes.</summary>
    public virtual int Hops(PassSpec pass) => pass.Order;

    /// <summary>How many numbers at the head of a report are summed over all nodes.</summary>
    public virtual int SumCount(PassSpec pass) => 0;

    /// <summary>At most how many numbers a node sends to a neighbour in one hop.</summary>
    public abstract long LargestBlock(PassSpec pass);

    /// <summary>What a hop's block means, or null if no block of an earlier pass could stand in for it.</summary>
    public virtual BlockRole? RoleOf(PassSpec pass, int hop) => null;

    /// <summary>What a link of less than full precision does with a hop's block.</summary>
    public virtual Narrowing NarrowingOf(PassSpec pass, int hop) => Narrowing.None;

    /// <summary>
    /// How many numbers at the head of a block are no signal's values, such as those that name nodes. They are never
    /// rounded or falsified.
    /// </summary>
    public virtual int LabelCount(PassSpec pass, int blockLength) => 0;

    /// <summary>Where the details are a row, the one that stands for a node that is lost.</summary>
    public virtual double[] RowOfLostNode(PassSpec pass) => new double[4];

    public virtual void Begin(NodeKernel node, Workspace work) { }

    public virtual Block Outgoing(NodeKernel node, int hop) => default;

    /// <summary>The block for one neighbour, by its position among the node's.</summary>
    public virtual Block OutgoingTo(NodeKernel node, int hop, int neighbour) => Outgoing(node, hop);

    /// <summary>
    /// Where each neighbour gets a block of its own: how many numbers one broadcast would need to serve them all.
    /// </summary>
    public virtual long SharedLength(NodeKernel node, int hop) => Outgoing(node, hop).Length;

    /// <summary>Takes in the neighbours' blocks of one hop, from the workspace's inbox.</summary>
    public abstract void Step(NodeKernel node, int hop, Workspace work);
}

/// <summary>The part of a node's report that the coordinator keeps apart, node by node.</summary>
internal enum DetailLayout
{
    None,
    PerNode,

    /// <summary>One number for each slot of the node's row of S.</summary>
    PerSlot,

    /// <summary>A list whose length only the node knows.</summary>
    Row,
}

/// <summary>Blocks of equal role hold the same quantity in different passes, such as the second shift of X.</summary>
internal readonly record struct BlockRole(string Quantity, int Index);

internal enum Narrowing
{
    /// <summary>It is no signal, or small differences of it matter, so it keeps every bit.</summary>
    None,

    /// <summary>It holds inputs, which their nodes have rounded already.</summary>
    Exact,

    Rounded,
}
