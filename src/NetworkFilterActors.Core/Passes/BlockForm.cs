using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// What the blocks of a pass are: samples, or impulse responses. Passes combine blocks linearly, the same in both
/// forms. The form says where they are stored, how a neighbour's line up with a node's own, and how they meet the
/// outputs.
/// </summary>
internal abstract class BlockForm
{
    protected const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public static BlockForm Samples { get; } = new SampleBlocks();

    /// <summary>How many numbers of a block of k hops count toward the cost.</summary>
    public abstract int Length(NodeKernel node, int k);

    /// <summary>Z_k. It may be read to the length of any other block, as if followed by zeros.</summary>
    public abstract Block Shifted(NodeKernel node, int k);

    /// <summary>B_k. The residual R stands in for B_K = c_K R.</summary>
    public abstract Block Adjoint(NodeKernel node, int k);

    /// <summary>
    /// Y, as far as a block can hold it. <see cref="Observe"/> and <see cref="Settle"/> supply the rest.
    /// </summary>
    public abstract Block Outputs(NodeKernel node);

    /// <summary>Room for Y and a term of one hop.</summary>
    public abstract Block Target(NodeKernel node);

    /// <summary>Room for the k + 1 coefficients of Z_k along a line, each of the length at K hops.</summary>
    public abstract Block Coefficients(NodeKernel node, int k);

    /// <summary>Lines the inbox up with this node's blocks of k hops. Each message has so many parts.</summary>
    public virtual void Align(NodeKernel node, int k, Workspace work, int parts = 1) { }

    /// <summary>Turns blocks into columns whose inner products are those over the observed samples.</summary>
    /// <param name="node">The node.</param>
    /// <param name="columns">The blocks, which are replaced.</param>
    /// <param name="y">Which of them has Y in it.</param>
    /// <param name="isValidation">Whether the samples are the pass's validation samples.</param>
    /// <param name="work">Scratch memory.</param>
    public abstract void Observe(NodeKernel node, Span<Block> columns, YColumn y, bool isValidation, Workspace work);

    /// <summary>
    /// Returns the squared residual of a block with -Y in it, and turns the block into half the derivative of that.
    /// </summary>
    public abstract double Settle(NodeKernel node, Block residual, Workspace work);
}

/// <summary>Which of some blocks has Y in it, and with what factor.</summary>
internal readonly record struct YColumn(int Index, double Factor)
{
    public static YColumn OfResidual => new(0, Factor: -1);
}
