using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Signals;

/// <summary>
/// What a node's own terms can explain of some samples. The gains are local and linear, so a node can take
/// that part out of any column.
/// </summary>
internal sealed class OwnSpan
{
    /// <summary>A term that the earlier ones explain up to this share adds nothing, and gets a gain of 0.</summary>
    private const double Dependent = 1e-9;

    private readonly List<(double[] Values, double[] Gains)> _basis = [];
    private readonly int _count;

    /// <param name="terms">The node's own terms.</param>
    /// <param name="factors">The factor on each sample; null if all are 1.</param>
    /// <param name="first">The first sample.</param>
    /// <param name="count">How many samples.</param>
    public OwnSpan(double[][] terms, double[]? factors, int first, int count)
    {
        _count = terms.Length;
        foreach ((int index, double[] term) in terms.Index())
        {
            double[] values = term[first..(first + count)];
            if (factors is not null)
            {
                Simd.Multiply(values, factors.AsSpan(first), values);
            }

            double size = Math.Sqrt(Simd.Dot(values, values));
            double[] explained = Remove(values);
            double left = Math.Sqrt(Simd.Dot(values, values));
            if (left > Dependent * size)
            {
                _basis.Add(
                    (
                        Array.ConvertAll(values, value => value / left),
                        [.. explained.Select((gain, d) => (d == index ? 1 : -gain) / left)]
                    )
                );
            }
        }
    }

    /// <summary>Takes what the terms explain out of a column, in place, and returns their gains.</summary>
    public double[] Remove(Span<double> column)
    {
        double[] gains = new double[_count];
        foreach ((double[] values, double[] ofValues) in _basis)
        {
            double share = Simd.Dot(values, column);
            Simd.AddScaled(column, -share, values);
            Simd.AddScaled(gains, share, ofValues);
        }

        return gains;
    }
}
