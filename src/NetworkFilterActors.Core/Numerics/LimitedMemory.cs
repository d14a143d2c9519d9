namespace NetworkFilterActors.Numerics;

/// <summary>L-BFGS's two-loop recursion, on the unknowns that are not held at their bound.</summary>
internal sealed class LimitedMemory
{
    /// <summary>
    /// A correction whose step and change are closer to perpendicular than this says nothing of the curvature.
    /// </summary>
    private const double LeastCosine = 1e-10;

    private readonly int[] _held;
    private readonly Func<double[], double[], double> _dot;
    private readonly List<(double[] Step, double[] Change, double Curvature)> _pairs = [];

    /// <param name="corrections">The steps, each with the change of gradient along it.</param>
    /// <param name="held">The unknowns that are held.</param>
    /// <param name="dot">
    /// The inner product, if the arrays are coordinates in some other basis than the unknowns.
    /// </param>
    public LimitedMemory(
        IEnumerable<(double[] Step, double[] Change)> corrections,
        int[] held,
        Func<double[], double[], double>? dot = null
    )
    {
        _held = held;
        _dot = dot ?? ((a, b) => Simd.Dot(a, b));
        foreach ((double[] step, double[] change) in corrections)
        {
            double curvature = FreeDot(step, change);
            if (curvature > LeastCosine * Math.Sqrt(_dot(step, step)) * Math.Sqrt(FreeDot(change, change)))
            {
                _pairs.Add((step, change, curvature));
            }
        }
    }

    /// <summary>The quasi-Newton direction, which is zero on the held unknowns.</summary>
    /// <param name="gradient">The gradient.</param>
    /// <param name="precondition">Applies the inverse of the initial curvature, in place.</param>
    /// <param name="firstScale">Scales the direction, given its length, when there is no correction to do so.</param>
    public double[] Direction(double[] gradient, Action<double[]> precondition, Func<double, double> firstScale)
    {
        double[] direction = Array.ConvertAll(gradient, slope => -slope);
        ZeroHeld(direction);

        double[] shares = new double[_pairs.Count];
        for (int i = _pairs.Count - 1; i >= 0; i--)
        {
            shares[i] = _dot(_pairs[i].Step, direction) / _pairs[i].Curvature;
            Simd.AddScaled(direction, -shares[i], _pairs[i].Change);
            ZeroHeld(direction);
        }

        double scale =
            _pairs.Count > 0 ? ScaleOfLastPair(precondition) : firstScale(Math.Sqrt(_dot(direction, direction)));
        precondition(direction);
        direction = Array.ConvertAll(direction, value => value * scale);
        ZeroHeld(direction);

        for (int i = 0; i < _pairs.Count; i++)
        {
            double excess = _dot(_pairs[i].Change, direction) / _pairs[i].Curvature;
            Simd.AddScaled(direction, shares[i] - excess, _pairs[i].Step);
            ZeroHeld(direction);
        }

        return direction;
    }

    private double ScaleOfLastPair(Action<double[]> precondition)
    {
        (_, double[] change, double curvature) = _pairs[^1];
        double[] solved = [.. change];
        ZeroHeld(solved);
        precondition(solved);
        return curvature / FreeDot(change, solved);
    }

    private double FreeDot(double[] a, double[] b) => _dot(a, b) - _held.Sum(p => a[p] * b[p]);

    private void ZeroHeld(double[] vector)
    {
        foreach (int p in _held)
        {
            vector[p] = 0;
        }
    }
}
