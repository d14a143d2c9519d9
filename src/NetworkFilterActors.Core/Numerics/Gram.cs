namespace NetworkFilterActors.Numerics;

/// <summary>
/// Least squares by Gram matrices, stored as lower triangles row by row. The last column is the target.
/// </summary>
internal static class Gram
{
    /// <summary>A column with less than this fraction of its energy outside the earlier ones is left out.</summary>
    private const double Dependent = 1e-13;

    /// <summary>A column with less than this fraction of the first column's energy is rounding noise.</summary>
    private const double Negligible = 1e-26;

    public static int Size(int columns) => columns * (columns + 1) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddLower(ReadOnlySpan<Block> columns, int length, Span<double> gram)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            Simd.AddDots(columns[i].Span[..length], columns[..(i + 1)], 1, gram[Size(i)..]);
        }
    }

    /// <summary>Points the columns at scratch copies that are multiplied by the samples' factors.</summary>
    public static void Mask(Span<Block> columns, double[]? observed, int first, Workspace work)
    {
        if (observed is null)
        {
            return;
        }

        int length = columns[0].Length;
        Block scratch = work.Recast(columns.Length * length);
        for (int i = 0; i < columns.Length; i++)
        {
            Block masked = scratch.Slice(i * length, length);
            Simd.Multiply(columns[i].Span, observed.AsSpan(first), masked.Span);
            columns[i] = masked;
        }
    }

    /// <summary>
    /// The coefficients of the first <paramref name="unknowns"/> columns. Cholesky in column order gives 0 to a column
    /// that the earlier ones explain, so a filter never uses a higher power than it needs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Solve(ReadOnlySpan<double> gram, int unknowns, int leftOut = -1)
    {
        double[] factor = gram[..Size(unknowns + 1)].ToArray();
        double[] inverse = new double[unknowns];
        for (int i = 0; i <= unknowns; i++)
        {
            Span<double> row = factor.AsSpan(Size(i), i + 1);
            for (int j = 0; j < i; j++)
            {
                row[j] = (row[j] - Simd.Dot(row[..j], factor.AsSpan(Size(j)))) * inverse[j];
            }

            double pivot = row[i] - Simd.Dot(row[..i], row);
            if (i < unknowns && i != leftOut && pivot > Dependent * row[i] && row[i] > Negligible * gram[0])
            {
                inverse[i] = 1 / Math.Sqrt(pivot);
            }
        }

        double[] solution = factor.AsSpan(Size(unknowns), unknowns).ToArray();
        for (int i = unknowns - 1; i >= 0; i--)
        {
            solution[i] *= inverse[i];
            Simd.AddScaled(solution.AsSpan(0, i), -solution[i], factor.AsSpan(Size(i)));
        }

        return solution;
    }

    /// <summary>
    /// The squared residual of some coefficients. It cancels below about 1e-14 of the target's energy.
    /// </summary>
    public static double Residual(ReadOnlySpan<double> gram, double[] coefficients)
    {
        double[] weights = [.. coefficients, -1];
        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            ReadOnlySpan<double> row = gram.Slice(Size(i), i + 1);
            sum += weights[i] * (2 * Simd.Dot(row[..i], weights) + row[i] * weights[i]);
        }

        return Math.Max(0, sum);
    }
}
