namespace NetworkFilterActors.Numerics;

/// <summary>
/// The likeliest single change in the slope of a residual on one regressor, as in Quandt and Andrews' test.
/// </summary>
/// <param name="Sample">The first sample after the change.</param>
/// <param name="Gain">How much more of the squared residual two slopes explain than one.</param>
/// <param name="Wald">
/// The squared change over its variance, allowing for noise that is uneven or correlated in time.
/// </param>
internal readonly record struct SlopeChange(int Sample, double Gain, double Wald)
{
    /// <summary>A slope from less than this share of the regressor's energy is mostly chance.</summary>
    private const double LeastShare = 0.1;

    private const int LeastSamples = 15;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SlopeChange Of(ReadOnlySpan<double> residuals, ReadOnlySpan<double> regressor)
    {
        (double product, double energy) = (Simd.Dot(residuals, regressor), Simd.Dot(regressor, regressor));
        (double productBefore, double energyBefore) = (0, 0);
        SlopeChange best = default;
        for (int t = 0; t <= residuals.Length - LeastSamples; t++)
        {
            double share = energyBefore / energy;
            if (t >= LeastSamples && share is > LeastShare and < 1 - LeastShare)
            {
                double bridge = productBefore - share * product;
                double gain = bridge * bridge / (energyBefore * (1 - share));
                best = gain > best.Gain ? new SlopeChange(t, gain, 0) : best;
            }

            productBefore += residuals[t] * regressor[t];
            energyBefore += regressor[t] * regressor[t];
        }

        if (best.Gain == 0)
        {
            return best;
        }

        Stretch before = Fit(residuals[..best.Sample], regressor[..best.Sample]);
        Stretch after = Fit(residuals[best.Sample..], regressor[best.Sample..]);

        // Noise in the regressor gives a steady covariance, whose slope moves with the regressor's size. So both must
        // change.
        return best with
        {
            Wald = Math.Min(WaldOf(before, after), WaldOf(before.AsCovariance(), after.AsCovariance())),
        };
    }

    private static double WaldOf(Stretch before, Stretch after) =>
        (after.Slope - before.Slope) * (after.Slope - before.Slope) / (before.Variance + after.Variance);

    /// <summary>The variance is the larger of the plain one and that from the scatter of short blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Stretch Fit(ReadOnlySpan<double> residuals, ReadOnlySpan<double> regressor)
    {
        double energy = Simd.Dot(regressor, regressor);
        double slope = Simd.Dot(residuals, regressor) / energy;
        double noise = Math.Max(0, Simd.Dot(residuals, residuals) - slope * slope * energy) / residuals.Length;
        int length = (int)Math.Cbrt(residuals.Length);
        (double scatter, double block) = (0, 0);
        for (int t = 0, left = length; t < residuals.Length; t++)
        {
            block += (residuals[t] - slope * regressor[t]) * regressor[t];
            if (--left == 0)
            {
                (scatter, block, left) = (scatter + block * block, 0, length);
            }
        }

        return new Stretch(
            slope,
            Math.Max(noise / energy, (scatter + block * block) / (energy * energy)),
            energy / residuals.Length
        );
    }

    private readonly record struct Stretch(double Slope, double Variance, double MeanSquare)
    {
        public Stretch AsCovariance() => new(Slope * MeanSquare, Variance * MeanSquare * MeanSquare, 1);
    }
}
