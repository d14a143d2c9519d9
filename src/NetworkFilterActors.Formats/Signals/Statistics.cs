using System.Numerics;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Quick passes over one node's values. Missing ones are skipped.</summary>
internal static class Statistics
{
    /// <summary>The least and the largest; infinite if there are no values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Least, double Most) Extremes(double[] values)
    {
        var least = new Vector<double>(double.PositiveInfinity);
        var most = new Vector<double>(double.NegativeInfinity);
        for (int at = 0; at < values.Length; at += Vector<double>.Count)
        {
            Vector<double> some = Load(values, at);
            least = Vector.ConditionalSelect(Vector.LessThan(some, least), some, least);
            most = Vector.ConditionalSelect(Vector.GreaterThan(some, most), some, most);
        }

        (double Least, double Most) extremes = (least[0], most[0]);
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            extremes = (Math.Min(extremes.Least, least[lane]), Math.Max(extremes.Most, most[lane]));
        }

        return extremes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Variance(double[] values)
    {
        // Distances from one of the values do not cancel as the values' own squares would.
        var origin = new Vector<double>(Array.Find(values, double.IsFinite));
        Vector<double> sums = Vector<double>.Zero;
        Vector<double> squares = Vector<double>.Zero;
        Vector<double> counts = Vector<double>.Zero;
        for (int at = 0; at < values.Length; at += Vector<double>.Count)
        {
            Vector<double> distances = Load(values, at) - origin;
            Vector<double> isKnown = ~Vector.IsNaN(distances);
            sums += distances & isKnown;
            squares += (distances * distances) & isKnown;
            counts += Vector<double>.One & isKnown;
        }

        double count = Math.Max(1, Vector.Sum(counts));
        double mean = Vector.Sum(sums) / count;
        return Vector.Sum(squares) / count - mean * mean;
    }

    public static int Occurrences(double[] values, double value) =>
        MemoryMarshal.Cast<double, long>(values).Count(BitConverter.DoubleToInt64Bits(value));

    /// <summary>Past the end, the values are missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(double[] values, int at) =>
        at + Vector<double>.Count <= values.Length ? new Vector<double>(values, at) : Padded(values.AsSpan(at));

    private static Vector<double> Padded(ReadOnlySpan<double> last)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        lanes.Fill(double.NaN);
        last.CopyTo(lanes);
        return new Vector<double>(lanes);
    }
}
