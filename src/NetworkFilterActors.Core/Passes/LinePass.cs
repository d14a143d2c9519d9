using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// The 2K + 1 coefficients of the cost along S + a D, in K hops. Hop k carries P_k(S + a D) X as its k + 1 coefficients
/// in a, one after another.
/// </summary>
internal sealed record LinePass(Filter Filter) : PassKind
{
    public override int Order => Filter.Order;

    public override long ArgumentBytes => sizeof(double) * Filter.Coefficients.Length;

    public override Narrowing NarrowingOf(PassSpec pass, int hop) =>
        pass.IsCondensed ? Narrowing.None : Narrowing.Rounded;

    public override int SumCount(PassSpec pass) => 2 * pass.Order + 1;

    public override long LargestBlock(PassSpec pass) => (long)pass.Order * pass.BlockLength;

    public override BlockRole? RoleOf(PassSpec pass, int hop) => new BlockRole("line", hop);

    public override Block Outgoing(NodeKernel node, int hop) => Shifted(node, hop);

    [MethodImpl(Hot)]
    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        node.Blocks.Align(node, node.Pass.Order, work, parts: hop + 1);
        if (hop < node.Pass.Order - 1)
        {
            Shift(node, hop, Shifted(node, hop + 1), work);
            return;
        }

        Block last = work.Scratch((hop + 2) * Length(node));
        Shift(node, hop, last, work);
        TurnIntoResidual(node, last, work);
        AddSquare(node, last, work);
    }

    private static Block Shifted(NodeKernel node, int k) => node.Blocks.Coefficients(node, k);

    /// <summary>The numbers in one coefficient.</summary>
    private static int Length(NodeKernel node) => node.Blocks.Length(node, node.Pass.Order);

    /// <summary>Coefficient m of the next shift is S times coefficient m, plus D times coefficient m - 1.</summary>
    [MethodImpl(Hot)]
    private void Shift(NodeKernel node, int k, Block next, Workspace work)
    {
        int length = Length(node);
        Recurrence step = Filter.Basis.Steps[k];

        // The first terms walk through the coefficients under S. The same blocks, one behind, follow under D.
        int slots = work.SetRow(node.Row, step.Gain, step.Centre, Shifted(node, k));
        Span<Block> terms = work.Terms;
        Span<double> factors = work.Factors;
        for (int j = 0; j < slots; j++)
        {
            factors[slots + j] = step.Gain * node.Direction.Span[j];
        }

        for (int m = 0; m <= k + 1; m++)
        {
            int first = m <= k ? 0 : slots;
            int end = m > 0 ? 2 * slots : slots;
            Span<double> result = next.Span.Slice(m * length, length);
            Simd.Combine(factors[first..end], terms[first..end], result);
            if (m < k && step.Lag != 0)
            {
                Simd.AddScaled(result, -step.Gain * step.Lag, Shifted(node, k - 1).Span[(m * length)..]);
            }

            for (int j = 0; j < slots; j++)
            {
                terms[slots + j] = terms[j];
                terms[j] = terms[j].Slice(length, length);
            }
        }
    }

    /// <summary>Turns the last shift's coefficients into those of the residual R(a), in place.</summary>
    private void TurnIntoResidual(NodeKernel node, Block last, Workspace work)
    {
        PassSpec pass = node.Pass;
        int length = Length(node);
        for (int m = 0; m <= pass.Order; m++)
        {
            int terms = 0;
            for (int k = m; k <= pass.Order; k++)
            {
                Block shifted = k == pass.Order ? last : Shifted(node, k);
                work.Set(terms++, Filter.Coefficients[k], shifted.Slice(m * length, length));
            }

            if (m == 0)
            {
                work.Set(terms++, -1, node.Blocks.Outputs(node));
            }

            work.Combine(terms, last.Slice(m * length, length));
        }
    }

    /// <summary>Reports the coefficients of |R(a)|^2.</summary>
    private static void AddSquare(NodeKernel node, Block coefficients, Workspace work)
    {
        int length = Length(node);
        Span<Block> residuals = work.Terms.AsSpan(0, node.Pass.Order + 1);
        for (int m = 0; m < residuals.Length; m++)
        {
            residuals[m] = coefficients.Slice(m * length, length);
        }

        node.Blocks.Observe(node, residuals, YColumn.OfResidual, isValidation: false, work);
        Span<double> polynomial = node.Report.Span;
        for (int m = 0; m < residuals.Length; m++)
        {
            Span<double> residual = residuals[m].Span;
            Simd.AddDots(residual, residuals[..m], 2, polynomial[m..]);
            polynomial[2 * m] += Simd.Dot(residual, residual);
        }
    }
}
