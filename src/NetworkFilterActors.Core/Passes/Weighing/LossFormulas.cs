namespace NetworkFilterActors.Passes.Weighing;

/// <summary>How much one residual r counts. Each formula gives a factor on r, so its square is the weight.</summary>
internal static class LossFormulas
{
    /// <summary>Beyond this many deviations, a residual counts no more than one at this distance.</summary>
    private const double FullWeightWithin = 3;

    /// <summary>The loss min(r^2, (3 s)^2), for residuals of deviation s.</summary>
    public static double ForOutlier(double size, double deviation) =>
        size > FullWeightWithin * deviation ? FullWeightWithin * deviation / size : 1;

    /// <summary>The loss r^2 v / (v + g), where guessed inputs add the variance g to the noise's v.</summary>
    public static double ForGaps(double noise, double fromGaps) => Math.Sqrt(noise / (noise + fromGaps));

    /// <summary>The loss r^2 / v, for noise of variance v. A node that has no residual counts for nothing.</summary>
    public static double ForNoise(double variance) => variance > 0 ? 1 / Math.Sqrt(variance) : 0;
}
