using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace NetworkFilterActors.Numerics;

/// <summary>The exact line search.</summary>
internal static class LinePolynomial
{
    /// <summary>Keeps two roots of the slope, which has fewer than 40, from hiding in one interval.</summary>
    private const int Intervals = 256;

    /// <summary>
    /// Where on [0, 1] a polynomial is least: at an end, or where its slope turns from negative to positive.
    /// </summary>
    public static double Minimize(double[] coefficients)
    {
        double[] change = [0, .. coefficients[1..]];
        double[] slope = [.. coefficients.Skip(1).Select((coefficient, k) => (k + 1) * coefficient)];
        double Slope(double alpha) => Polynomial.Evaluate(alpha, slope);

        List<double> candidates = [0, 1];
        for (int i = 0; i < Intervals; i++)
        {
            double left = (double)i / Intervals;
            double right = (i + 1.0) / Intervals;
            if (Slope(left) < 0 && Slope(right) >= 0)
            {
                bool found = Bisection.TryFindRoot(Slope, left, right, 1e-15, 100, out double root);
                candidates.Add(found || root >= left ? root : right);
            }
        }

        return candidates.MinBy(alpha => Polynomial.Evaluate(alpha, change));
    }
}
