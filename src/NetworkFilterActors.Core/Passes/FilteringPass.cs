using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>A pass that puts the inputs through a given filter.</summary>
internal abstract record FilteringPass(Filter Filter) : ShiftingPass(Filter.Basis)
{
    public override long ArgumentBytes => sizeof(double) * Filter.Coefficients.Length;

    /// <summary>The lowest order at which the question has a meaning.</summary>
    public virtual int LeastOrder => 0;

    /// <summary>
    /// False if it shifts something else in their place, so that <see cref="KeptShifts"/> do not serve.
    /// </summary>
    public virtual bool ShiftsInputs => true;

    /// <summary>The same question about another filter.</summary>
    public FilteringPass About(Filter other) => this with { Filter = other, Basis = other.Basis };

    /// <summary>Forms the weighted residual, as the first adjoint, and returns its sum of squares.</summary>
    [MethodImpl(Hot)]
    protected double FormResidual(NodeKernel node, Block target, Workspace work) =>
        node.Blocks.Settle(node, Filtered(node, target, targetFactor: -1, work), work);

    /// <summary>The sum of c_k Z_k and a multiple of the target, in the room of the first adjoint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Block Filtered(NodeKernel node, Block target, double targetFactor, Workspace work)
    {
        Block filtered = Adjoint(node, node.Pass.Order);
        filtered.Length -= node.Pass.History;
        return Filtered(node, target, targetFactor, filtered, work);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Block Filtered(NodeKernel node, Block target, double targetFactor, Block filtered, Workspace work)
    {
        int columns = ListColumns(node, target, work).Length;
        Filter.Coefficients.CopyTo(work.Factors, 0);
        work.Factors[columns - 1] = targetFactor;
        work.Combine(columns, filtered);
        return filtered;
    }
}
