using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Graphs;

/// <summary>P_(k+1)(s) = Gain ((s - Centre) P_k(s) - Lag P_(k-1)(s)).</summary>
internal readonly record struct Recurrence(double Centre, double Lag, double Gain);

/// <summary>
/// Polynomials P_0 = 1, P_1, ..., P_K by a three-term recurrence, which costs one neighbour exchange per order just as
/// the powers of S do. Powers become nearly dependent by order 8; polynomials orthogonal on the spectrum of S do not.
/// </summary>
internal sealed record Basis(Recurrence[] Steps)
{
    /// <summary>
    /// A Lanczos residual below this fraction of the spectrum's size means that S has no more distinct eigenvalues.
    /// </summary>
    private const double Breakdown = 1e-7;

    public static Basis Powers(int order) => new([.. Enumerable.Repeat(new Recurrence(0, 0, 1), order)]);

    /// <summary>
    /// Lanczos steps on fixed random probes. It needs the weights alone, no signals. A lower order gives a prefix.
    /// </summary>
    public static Basis OrthogonalOn(Topology topology, double[] shift, int order)
    {
        int nodes = topology.Count;
        int probes = Math.Clamp(512 / nodes, 1, 8);
        int length = nodes * probes;
        double[] previous = new double[length];
        double[] current = new double[length];
        double[] next = new double[length];
        var random = new SeededRandom(0);
        for (int i = 0; i < length; i++)
        {
            current[i] = random.Between(-1, 1);
        }

        var steps = new Recurrence[order];
        double energy = Simd.Dot(current, current);
        double lag = 0;
        double size = 0;
        for (int k = 0; k < order; k++)
        {
            for (int probe = 0; probe < length; probe += nodes)
            {
                topology.Multiply(shift, current.AsSpan(probe, nodes), next.AsSpan(probe, nodes));
            }

            size = Math.Max(size, Math.Sqrt(Simd.Dot(next, next) / energy));
            double centre = Simd.Dot(next, current) / energy;
            Simd.AddScaled(next, -centre, current);
            Simd.AddScaled(next, -lag, previous);
            double norm = Math.Sqrt(Simd.Dot(next, next) / energy);
            bool isExhausted = !(norm > Breakdown * size);
            double fallbackNorm = size > 0 ? size : 1;
            steps[k] = new Recurrence(centre, lag, Gain: 1 / (isExhausted ? fallbackNorm : norm));
            lag = isExhausted ? 0 : norm;
            Array.Clear(previous);
            Simd.AddScaled(previous, steps[k].Gain, next);
            (previous, current) = (current, previous);
        }

        return new Basis(steps);
    }

    /// <summary>The same polynomials in the variable (s - shift) / scale.</summary>
    public Basis Rescaled(double shift, double scale) =>
        new([
            .. Steps.Select(step => new Recurrence((step.Centre - shift) / scale, step.Lag / scale, step.Gain * scale)),
        ]);

    /// <summary>sum of coefficients[k] P_k(s) v, where <paramref name="timesS"/> multiplies a vector by s.</summary>
    public double[] Apply(ReadOnlySpan<double> coefficients, double[] vector, Func<double[], double[]> timesS)
    {
        double[] sum = new double[vector.Length];
        double[] previous = new double[vector.Length];
        double[] current = vector;
        for (int k = 0; k < coefficients.Length; k++)
        {
            Simd.AddScaled(sum, coefficients[k], current);
            if (k + 1 < coefficients.Length)
            {
                (previous, current) = (current, Next(k, timesS(current), current, previous));
            }
        }

        return sum;
    }

    /// <summary>P_(k+1) v, from s P_k v (which it overwrites), P_k v and P_(k-1) v.</summary>
    public double[] Next(int k, double[] shifted, double[] current, double[] previous)
    {
        for (int i = 0; i < shifted.Length; i++)
        {
            shifted[i] = Steps[k].Gain * (shifted[i] - Steps[k].Centre * current[i] - Steps[k].Lag * previous[i]);
        }

        return shifted;
    }

    /// <summary>s times a polynomial, both in this basis. The top coefficient must be zero.</summary>
    public double[] TimesS(double[] polynomial)
    {
        double[] product = new double[polynomial.Length];
        for (int k = 0; k < polynomial.Length - 1; k++)
        {
            product[k + 1] += polynomial[k] / Steps[k].Gain;
            product[k] += polynomial[k] * Steps[k].Centre;
            product[Math.Max(0, k - 1)] += polynomial[k] * Steps[k].Lag;
        }

        return product;
    }
}
