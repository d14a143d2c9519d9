namespace NetworkFilterActors.Graphs;

/// <summary>A polynomial filter, by its coefficients in a basis: those of each lag in turn, the latest first.</summary>
internal sealed record Filter(Basis Basis, double[] Coefficients)
{
    public int Order => Basis.Steps.Length;

    public int Lags => Coefficients.Length / (Order + 1);

    public IEnumerable<double[]> ByLag => Coefficients.Chunk(Order + 1);

    public static Filter FromTaps(double[] taps) => new(Basis.Powers(taps.Length - 1), taps);

    /// <summary>The coefficients of the powers of S, for each lag in turn.</summary>
    public double[] Taps()
    {
        double[] one = [1, .. new double[Order]];
        return [.. ByLag.SelectMany(lag => Basis.Apply(lag, one, timesS: taps => [0, .. taps[..^1]]))];
    }

    /// <summary>The same filter in the powers of S up to an order, which may be higher than its own.</summary>
    public Filter InPowers(int order) =>
        new(Basis.Powers(order), [.. Taps().Chunk(Order + 1).SelectMany(lag => lag.Concat(new double[order - Order]))]);
}
