using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// Solves with M - G N^-1 G', the curvature that is left in the weights once the taps have adapted. M is sparse and the
/// correction has rank K + 1, so Woodbury's identity needs only the factor of M.
/// </summary>
internal sealed class Preconditioner
{
    /// <summary>Keeps the scale of S, which the taps absorb exactly, from making the matrix singular.</summary>
    private const double TapRidge = 1e-7;

    private readonly EnvelopeMatrix _factor;
    private readonly double[][] _solved;
    private readonly double[] _schur;
    private readonly double[][] _coupling;
    private readonly double[] _taps;

    /// <param name="weights">M, which is factored in place.</param>
    /// <param name="coupling">The columns of G.</param>
    /// <param name="taps">The lower triangle of N.</param>
    public Preconditioner(EnvelopeMatrix weights, double[][] coupling, double[] taps)
    {
        _coupling = coupling;
        _taps = taps;
        _factor = weights;
        _factor.Factor(1e-12);
        _solved = Array.ConvertAll(coupling, column => column.ToArray());
        _schur = [.. taps];
        for (int k = 0; k < coupling.Length; k++)
        {
            _factor.Solve(_solved[k]);
            _schur[Gram.Size(k) + k] *= 1 + TapRidge;
            Block[] earlier = Array.ConvertAll(coupling[..(k + 1)], column => new Block(column));
            Simd.AddDots(_solved[k], earlier, -1, _schur.AsSpan(Gram.Size(k)));
        }
    }

    /// <summary>Entries beyond the weights belong to the taps, which are then unknowns too.</summary>
    public void Solve(double[] vector)
    {
        if (vector.Length == _factor.Size)
        {
            SolveWeights(vector);
            return;
        }

        double[] SolveTaps(IEnumerable<double> rightSide) => Gram.Solve([.. _taps, .. rightSide, 0], _coupling.Length);
        double[] weights = vector[.._factor.Size];
        double[] taps = vector[_factor.Size..];
        foreach ((double[] column, double share) in _coupling.Zip(SolveTaps(taps)))
        {
            Simd.AddScaled(weights, -share, column);
        }

        SolveWeights(weights);
        weights.CopyTo(vector, 0);
        SolveTaps(taps.Zip(_coupling, (tap, column) => tap - Simd.Dot(column, weights))).CopyTo(vector, weights.Length);
    }

    private void SolveWeights(double[] vector)
    {
        IEnumerable<double> rightSide = _solved.Select(column => Simd.Dot(column, vector));
        double[] shares = Gram.Solve([.. _schur, .. rightSide, 0], _solved.Length);
        _factor.Solve(vector);
        for (int k = 0; k < shares.Length; k++)
        {
            Simd.AddScaled(vector, shares[k], _solved[k]);
        }
    }
}
