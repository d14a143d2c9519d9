using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>What the Gauss-Newton matrix is assembled from. The lags count as uncorrelated inputs.</summary>
/// <param name="Rows">The part among the weights, as <see cref="EdgeGram"/> takes it.</param>
/// <param name="Pairs">How many pairs of matrices those rows hold.</param>
/// <param name="Coupling">For each tap, its part with the weights.</param>
/// <param name="TapGram">The lower triangle of the part among the taps of one lag.</param>
internal sealed record CurvatureTerms(LocalRows[] Rows, int Pairs, double[][] Coupling, double[] TapGram)
{
    /// <summary>From the derivatives of each lag's filter, which differ only in their left factors.</summary>
    public static CurvatureTerms Of(ShiftSpace space, FilterDerivatives[] byLag)
    {
        (SparseRows P, SparseRows Q)[][] pairs = [.. byLag.Select(lag => lag.Pairs().ToArray())];
        (SparseRows, SparseRows)[] summed =
        [
            .. pairs[0].Select((pair, r) => (SparseRows.Sum([.. pairs.Select(lag => (1.0, lag[r].P))]), pair.Q)),
        ];
        SparseRows[] taps = byLag[0].ByTap;
        return new CurvatureTerms(
            SparseRows.Interleave(summed),
            summed.Length,
            [.. byLag.SelectMany(lag => taps.Select((_, k) => lag.Coupling(k, space)))],
            [.. taps.SelectMany((tap, k) => taps.Take(k + 1).Select(tap.Dot))]
        );
    }

    /// <summary>The matrix, with each unknown's row and column multiplied by its scale.</summary>
    public CurvatureBlocks Assemble(EdgeGram gram, double[] scale, int lags)
    {
        EnvelopeMatrix matrix = gram.Assemble(Rows, Pairs);
        for (int p = 0; p < matrix.Size; p++)
        {
            Span<double> row = matrix.Row(p);
            Simd.Multiply(row, scale.AsSpan(matrix.First(p)), row);
            Simd.AddScaled(row, scale[p] - 1, row);
        }

        return new CurvatureBlocks(
            matrix,
            Array.ConvertAll(Coupling, column => gram.Space.Map(p => column[p] * scale[p])),
            TapGramOfAllLags(lags)
        );
    }

    /// <summary>The lower triangle of the part among all taps.</summary>
    private double[] TapGramOfAllLags(int lags)
    {
        int taps = Coupling.Length / lags;
        double[] gram = new double[Gram.Size(Coupling.Length)];
        for (int row = 0; row < Coupling.Length; row++)
        {
            (int lag, int k) = Math.DivRem(row, taps);
            TapGram.AsSpan(Gram.Size(k), k + 1).CopyTo(gram.AsSpan(Gram.Size(row) + lag * taps));
        }

        return gram;
    }
}
