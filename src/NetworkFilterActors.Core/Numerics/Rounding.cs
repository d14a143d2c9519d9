namespace NetworkFilterActors.Numerics;

/// <summary>Numbers in fewer bits, with one scale for a whole block.</summary>
internal static class Rounding
{
    public const int FullPrecision = 64;

    /// <summary>What so many numbers take, with their scale.</summary>
    public static long BytesOf(long count, int bits) =>
        bits == FullPrecision ? sizeof(double) * count : sizeof(double) + (count * bits + 7) / 8;

    /// <summary>
    /// To signed integers, the largest of which is the largest value. It suits the values of one signal.
    /// </summary>
    public static void ToFixedPoint(Span<double> values, int bits)
    {
        double step = bits == FullPrecision ? 0 : Largest(values) / ((1L << (bits - 1)) - 1);
        for (int i = 0; step > 0 && i < values.Length; i++)
        {
            values[i] = Math.Round(values[i] / step) * step;
        }
    }

    /// <summary>
    /// To IEEE numbers of 16 or 32 bits, scaled so that none overflows. It suits values of different sizes, and keeps
    /// small whole numbers.
    /// </summary>
    public static void ToFloatingPoint(Span<double> values, int bits)
    {
        const int LargestExponent = 14;
        if (bits == FullPrecision || Largest(values) is not (> 0 and var largest))
        {
            return;
        }

        int shift = LargestExponent - Math.ILogB(largest);
        foreach (ref double value in values)
        {
            double scaled = Math.ScaleB(value, shift);
            value = Math.ScaleB(bits == 16 ? (double)(Half)scaled : (float)scaled, -shift);
        }
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }
}
