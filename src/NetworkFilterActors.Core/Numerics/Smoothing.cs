using MathNet.Numerics;

namespace NetworkFilterActors.Numerics;

/// <summary>
/// The kernels that turn a few rows around one into the terms of a differential equation. Each is the window
/// (1 - s^2)^3 after a rule on three rows. The equation is linear, so it holds for the smoothed signals too.
/// </summary>
internal sealed class Smoothing
{
    /// <summary>A gap of up to so many rows is bridged.</summary>
    public const int LongestBridge = 4;

    /// <param name="window">The width, in rows. An even one counts as the next.</param>
    /// <param name="order">Of the derivative.</param>
    public Smoothing(int window, DynamicsOrder order)
    {
        int half = window / 2;
        double[] bell =
        [
            .. Enumerable.Range(-half, 2 * half + 1).Select(t => Math.Pow(1 - Math.Pow(t / (half + 1.0), 2), 3)),
        ];
        double[] After(params double[] rule)
        {
            double[] kernel = new double[bell.Length + 2];
            for (int row = 0; row < rule.Length; row++)
            {
                Simd.AddScaled(kernel.AsSpan(row, bell.Length), rule[row] / bell.Sum(), bell);
            }

            return kernel;
        }

        bool isFirst = order == DynamicsOrder.FirstOrder;
        Level = isFirst ? After(1 / 6.0, 4 / 6.0, 1 / 6.0) : After(1 / 12.0, 10 / 12.0, 1 / 12.0);
        Slope = After(-0.5, 0, 0.5);
        Derivative = isFirst ? Slope : After(1, -2, 1);
        Friction = isFirst ? Level : Slope;
        Held = After(0.5, 0.5, 0);
    }

    /// <summary>
    /// The value, by Simpson's or Numerov's rule, which make a central difference exact to order four.
    /// </summary>
    public double[] Level { get; }

    public double[] Slope { get; }

    public double[] Derivative { get; }

    /// <summary>What a leak or a damping acts on.</summary>
    public double[] Friction { get; }

    /// <summary>The mean of a signal that is held from one row to the next.</summary>
    public double[] Held { get; }

    public int Length => Level.Length;

    /// <summary>Smoothed values that are so many rows apart have about independent noise.</summary>
    public static int Spacing(int window) => window / 3 + 1;

    /// <summary>The values with their short gaps bridged; the same array if it has no gaps.</summary>
    public static double[] Bridged(double[] values) => Bridged(values, LongestBridge, reach: 2);

    /// <summary>Each bridge is the polynomial through the known values among so many on each side.</summary>
    public static double[] Bridged(double[] values, int longest, int reach = 1)
    {
        double[] bridged = values.AsSpan().Contains(double.NaN) ? [.. values] : values;
        for (
            int t = 0, last = -1;
            bridged != values && t < values.Length;
            last = double.IsNaN(values[t]) ? last : t, t++
        )
        {
            for (int gap = last + 1; last >= 0 && t - last <= longest + 1 && gap < t && !double.IsNaN(values[t]); gap++)
            {
                int[] known =
                [
                    .. Enumerable
                        .Range(0, reach)
                        .SelectMany(step => new[] { last - step, t + step })
                        .Where(row => row >= 0 && row < values.Length && !double.IsNaN(values[row])),
                ];
                bridged[gap] = Interpolate
                    .Polynomial(known.Select(row => (double)row), known.Select(row => values[row]))
                    .Interpolate(gap);
            }
        }

        return bridged;
    }
}
