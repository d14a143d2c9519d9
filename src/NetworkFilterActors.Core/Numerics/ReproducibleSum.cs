namespace NetworkFilterActors.Numerics;

/// <summary>
/// A sum whose bits do not depend on the order of its terms, so that any spanning tree gives the same answer. Each term
/// is cut into digits at fixed powers of two, and the three highest places that any term reaches are added exactly,
/// without carries.
/// </summary>
/// <param name="Top">The highest place.</param>
/// <param name="High">The sum of the digits there.</param>
/// <param name="Middle">That of the place below.</param>
/// <param name="Low">And of the next.</param>
internal readonly record struct ReproducibleSum(long Top, long High, long Middle, long Low)
{
    /// <summary>How many numbers of a message one sum takes.</summary>
    public const int Width = 4;

    /// <summary>Leaves room in 63 bits for the digits of the most nodes that a graph may have.</summary>
    private const int DigitBits = 38;

    private const long DigitMask = (1L << DigitBits) - 1;
    private const int FractionBits = 52;
    private const int LeastExponent = -1074;
    private const long NotFinite = long.MaxValue;

    public double Value
    {
        get
        {
            Int128 digits = ((Int128)High << DigitBits) + Middle;
            double scaled = Math.ScaleB((double)digits, DigitBits) + Low;
            return Top == NotFinite ? double.NaN : Math.ScaleB(scaled, (int)(Top - 2) * DigitBits + LeastExponent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReproducibleSum Of(double term)
    {
        if (term == 0 || !double.IsFinite(term))
        {
            return new ReproducibleSum(term == 0 ? 0 : NotFinite, 0, 0, 0);
        }

        // The term is its mantissa times two to the power of its lowest bit's position, counted from the least double.
        long bits = BitConverter.DoubleToInt64Bits(Math.Abs(term));
        int exponent = (int)(bits >> FractionBits);
        long mantissa = (bits & ((1L << FractionBits) - 1)) | (exponent > 0 ? 1L << FractionBits : 0);
        int lowestBit = Math.Max(0, exponent - 1);
        int top = (lowestBit + FractionBits) / DigitBits;

        UInt128 aligned = (UInt128)mantissa << (lowestBit - (top - 2) * DigitBits);
        long sign = term < 0 ? -1 : 1;
        long Digit(int place) => sign * ((long)(aligned >> (place * DigitBits)) & DigitMask);
        return new ReproducibleSum(top, Digit(2), Digit(1), Digit(0));
    }

    public static Span<ReproducibleSum> In(Span<double> message) =>
        MemoryMarshal.Cast<double, ReproducibleSum>(message);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReproducibleSum Plus(in ReproducibleSum other) =>
        (Top - other.Top) switch
        {
            < 0 => other.Plus(this),
            0 => new(Top, High + other.High, Middle + other.Middle, Low + other.Low),
            1 => new(Top, High, Middle + other.High, Low + other.Middle),
            2 => this with { Low = Low + other.High },
            _ => this,
        };
}
