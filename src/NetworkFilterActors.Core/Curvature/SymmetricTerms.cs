using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>The curvature's terms for a symmetric shift, where all of them are polynomials of S.</summary>
/// <remarks>
/// The filter's derivative along E is the divided difference d(x, y) = (h(x) - h(y)) / (x - y), with x and y standing
/// for S to the left and right of E. Writing d^2 as the sum of C[p, q] P_p(x) P_q(y) gives the form that
/// <see cref="EdgeGram"/> assembles.
/// </remarks>
internal sealed class SymmetricTerms(ShiftSpace space, double[] shift, Filter filter)
{
    private readonly Basis _basis = Basis.OrthogonalOn(space.Topology, shift, 2 * filter.Order);

    private int Order => filter.Order;

    public CurvatureTerms Build()
    {
        double[][][] factorsByLag = [.. filter.ByLag.Select(DifferenceFactors)];
        var responses = new ImpulseResponses(space.Topology, shift, _basis, SquaredDifference(factorsByLag));

        // The taps couple to the weights through h'(S) P_k(S).
        IEnumerable<double[]> coupling =
            from slope in factorsByLag.Select(Slope)
            from k in Enumerable.Range(0, Order + 1)
            select space.Gather(responses.OnSlots(Times(k, slope)), 1);
        return new CurvatureTerms(responses.Rows, 2 * Order - 1, [.. coupling], TapGram(responses));
    }

    /// <summary>h'(x) = d(x, x).</summary>
    private double[] Slope(double[][] factors)
    {
        double[] slope = new double[2 * Order + 1];
        for (int k = 0; k < Order; k++)
        {
            Simd.AddScaled(slope, 1, Times(k, factors[k]));
        }

        return slope;
    }

    /// <summary>The taps couple to each other through the traces of P_k P_l.</summary>
    private double[] TapGram(ImpulseResponses responses)
    {
        double[] gram = new double[Gram.Size(Order + 1)];
        for (int k = 0; k <= Order; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                gram[Gram.Size(k) + l] = responses.Trace(Times(l, Single(k)));
            }
        }

        return gram;
    }

    /// <summary>
    /// The polynomials a_k of d(x, y) = sum of a_k(x) P_k(y). They follow the gradient's adjoint recurrence.
    /// </summary>
    private double[][] DifferenceFactors(double[] coefficients)
    {
        double[][] factors = [.. Enumerable.Range(0, Order + 2).Select(_ => new double[2 * Order + 1])];
        for (int k = Order - 1; k >= 0; k--)
        {
            double[] adjoint = _basis.TimesS(factors[k + 1]);
            adjoint[0] += coefficients[k + 1];
            Simd.AddScaled(adjoint, -_basis.Steps[k + 1].Centre, factors[k + 1]);
            Simd.AddScaled(adjoint, k + 2 < Order ? -_basis.Steps[k + 2].Lag : 0, factors[k + 2]);
            Simd.AddScaled(factors[k], _basis.Steps[k].Gain, adjoint);
        }

        return factors;
    }

    private double[][] SquaredDifference(double[][][] factorsByLag)
    {
        double[][] square = [.. Enumerable.Range(0, 2 * Order - 1).Select(_ => new double[2 * Order - 1])];
        Array.ForEach(factorsByLag, factors => AddSquare(factors, square));
        return square;
    }

    private void AddSquare(double[][] factors, double[][] square)
    {
        for (int k = 0; k < Order; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                double[] left = _basis.Apply(factors[k].AsSpan(0, Order - k), factors[l], _basis.TimesS);
                double[] right = Times(l, Single(k));
                for (int p = 0; p < square.Length; p++)
                {
                    Simd.AddScaled(square[p], (k == l ? 1 : 2) * left[p], right);
                }
            }
        }
    }

    private double[] Single(int k) => [.. new double[k], 1, .. new double[2 * Order - k]];

    /// <summary>P_k times a polynomial.</summary>
    private double[] Times(int k, double[] polynomial) =>
        _basis.Apply(Single(k).AsSpan(0, k + 1), polynomial, _basis.TimesS);
}
