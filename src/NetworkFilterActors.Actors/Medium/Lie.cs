using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// What a liar does to the values that it sends. It lies alike about equal values, so a message that is sent again is
/// the same.
/// </summary>
/// <param name="Size">The share by which a value is too large.</param>
/// <param name="Probability">The share of the values that it falsifies.</param>
internal readonly record struct Lie(double Size, double Probability)
{
    public double[] About(ReadOnlySpan<double> values)
    {
        double[] told = [.. values];
        foreach (ref double value in told.AsSpan())
        {
            bool lies =
                Probability == 1 || new SeededRandom(0, BitConverter.DoubleToInt64Bits(value)).Chance(Probability);
            value = lies && value * (1 + Size) is var other && double.IsFinite(other) ? other : value;
        }

        return told;
    }
}
