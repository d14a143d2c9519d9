namespace NetworkFilterActors.Numerics;

/// <summary>
/// A panel of Householder reflections, which moves some columns of new rows into a triangular factor. The panel stays
/// in the cache while each later column takes all its reflections in two vector loops.
/// </summary>
/// <remarks>Reflection p is I - scale u u', where u is a head in the factor's row and a tail in the new rows.</remarks>
internal sealed class Reflections
{
    public const int MostAtOnce = 8;

    /// <summary>A column with less energy than this is left as it is, since its scale would overflow.</summary>
    private const double LeastEnergy = 1e-280;

    private readonly double[] _heads = new double[MostAtOnce];
    private readonly double[] _scales = new double[MostAtOnce];

    /// <summary>The tails' inner products, as a lower triangle.</summary>
    private readonly double[] _overlaps = new double[Gram.Size(MostAtOnce)];

    /// <summary>
    /// The column that is being reflected, and then the tails; and the factor of each in its new value.
    /// </summary>
    private readonly Block[] _terms = new Block[MostAtOnce + 1];
    private readonly double[] _factors = new double[MostAtOnce + 1];

    /// <summary>Eliminates the columns from first to end, and applies that to all that follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(TriangularFactor factor, ReadOnlySpan<Block> columns, int first, int end)
    {
        Array.Clear(_overlaps);
        for (int column = first; column < columns.Length; column++)
        {
            if (column > first)
            {
                _terms[0].Become(columns[column]);
                Reflect(factor, first, Math.Min(column, end) - first, column);
            }

            if (column < end)
            {
                Add(column - first, columns[column], ref factor.At(column, column));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int p, Block tail, ref double diagonal)
    {
        _terms[p + 1].Become(tail);
        Span<double> overlaps = _overlaps.AsSpan(Gram.Size(p), p + 1);
        Simd.AddDots(tail.Span, _terms.AsSpan(1, p + 1), 1, overlaps);
        if (!(overlaps[p] > LeastEnergy))
        {
            _scales[p] = 0;
            return;
        }

        double reflected = -Math.CopySign(Math.Sqrt(diagonal * diagonal + overlaps[p]), diagonal);
        _heads[p] = diagonal - reflected;
        _scales[p] = -1 / (reflected * _heads[p]);
        diagonal = reflected;
    }

    /// <summary>
    /// The overlaps tell what each reflection would have found, had the earlier ones been applied already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reflect(TriangularFactor factor, int firstRow, int count, int column)
    {
        Span<double> values = _terms[0].Span;
        Span<double> shares = _factors.AsSpan(1, count);
        shares.Clear();
        Simd.AddDots(values, _terms.AsSpan(1, count), 1, shares);
        for (int p = 0; p < shares.Length; p++)
        {
            ref double entry = ref factor.At(firstRow + p, column);
            ReadOnlySpan<double> overlaps = _overlaps.AsSpan(Gram.Size(p), p);
            double along = Math.FusedMultiplyAdd(_heads[p], entry, shares[p]);
            for (int q = 0; q < overlaps.Length; q++)
            {
                along = Math.FusedMultiplyAdd(overlaps[q], shares[q], along);
            }

            shares[p] = -_scales[p] * along;
            entry = Math.FusedMultiplyAdd(shares[p], _heads[p], entry);
        }

        _factors[0] = 1;
        Simd.Combine(_factors, _terms.AsSpan(0, count + 1), values);
    }
}
