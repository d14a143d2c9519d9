using System.Runtime.CompilerServices;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Passes;

/// <summary>
/// One node's share of the polynomial f(S + a D). Hop k carries P_k(S + a D) X as its k + 1 coefficients in a, one
/// after another. The view holds no state: the coefficients live on the node's shelves.
/// </summary>
internal readonly struct LineKernel(PassSpec pass, NodeSignals signals, Block row, Block direction, NodeBuffers buffers)
{
    /// <summary>These blocks are wider than those of the other passes, so they have the shelves after theirs.</summary>
    private const int FirstShelf = 2 * Limits.Order + 2;

    public Block Coefficients(int k) =>
        k == 0
            ? signals.X.Slice(pass.First, pass.Count)
            : buffers.Get(FirstShelf + k, (k + 1) * pass.Count, width: k + 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int k, Workspace work, Span<double> polynomial)
    {
        int degree = row.Length - 1;
        int length = pass.Count;
        bool isLast = k == pass.Order - 1;
        Block next = isLast ? work.Scratch((k + 2) * length) : Coefficients(k + 1);
        Recurrence step = pass.Basis.Steps[k];

        // Terms 0..degree walk through the coefficients under S. The same blocks, one coefficient behind, follow under
        // D.
        Span<Block> terms = work.Terms;
        Span<double> factors = work.Factors;
        terms[degree] = Coefficients(k);
        for (int j = 0; j <= degree; j++)
        {
            factors[j] = step.Gain * (row.Span[j] - (j == degree ? step.Centre : 0));
            factors[degree + 1 + j] = step.Gain * direction.Span[j];
        }

        for (int m = 0; m <= k + 1; m++)
        {
            int first = m <= k ? 0 : degree + 1;
            int end = m > 0 ? 2 * degree + 2 : degree + 1;
            Span<double> result = next.Span.Slice(m * length, length);
            Simd.Combine(factors[first..end], terms[first..end], result);
            if (m < k && step.Lag != 0)
            {
                Simd.AddScaled(result, -step.Gain * step.Lag, Coefficients(k - 1).Span[(m * length)..]);
            }

            for (int j = 0; j <= degree; j++)
            {
                terms[degree + 1 + j] = terms[j];
                terms[j] = terms[j].Slice(length, length);
            }
        }

        if (isLast)
        {
            Square(next, work, polynomial);
        }
    }

    /// <summary>Turns the last coefficients into those of the residual R(a), in place, and adds up |R(a)|^2.</summary>
    private void Square(Block last, Workspace work, Span<double> polynomial)
    {
        int length = pass.Count;
        int order = pass.Order;
        for (int m = 0; m <= order; m++)
        {
            Block residual = last.Slice(m * length, length);
            int count = 0;
            for (int k = m; k <= order; k++)
            {
                work.Set(
                    count++,
                    pass.Coefficients[k],
                    k == order ? residual : Coefficients(k).Slice(m * length, length)
                );
            }

            if (m == 0)
            {
                work.Set(count++, -1, signals.Y.Slice(pass.First, length));
            }

            work.Combine(count, residual);
            if (signals.Observed is not null)
            {
                Simd.Multiply(residual.Span, signals.Observed.AsSpan(pass.First), residual.Span);
            }
        }

        for (int m = 0; m <= order; m++)
        {
            work.Terms[m] = last.Slice(m * length, length);
            Span<double> residual = work.Terms[m].Span;
            Simd.AddDots(residual, work.Terms.AsSpan(0, m), 2, polynomial[m..]);
            polynomial[2 * m] += Simd.Dot(residual, residual);
        }
    }
}
