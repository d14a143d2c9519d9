namespace NetworkFilterActors.Algebra;

/// <summary>A polynomial filter, by its coefficients in a basis.</summary>
internal sealed record Filter(Basis Basis, double[] Coefficients)
{
    public int Order => Basis.Steps.Length;

    public static Filter FromTaps(double[] taps) => new(Basis.Powers(taps.Length - 1), taps);

    /// <summary>The coefficients of the powers of S.</summary>
    public double[] Taps()
    {
        double[] one = [1, .. new double[Order]];
        return Basis.Apply(Coefficients, one, timesS: taps => [0, .. taps[..^1]]);
    }
}
