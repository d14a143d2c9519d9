namespace NetworkFilterActors.Numerics;

/// <summary>The spread of residuals as their median shows it, so that outliers do not raise it.</summary>
internal static class RobustSpread
{
    /// <summary>The median magnitude of a standard normal number.</summary>
    public const double MedianDeviation = 0.6745;

    /// <summary>Keeps the sorting from outlasting a pass.</summary>
    private const int MostForMedian = 1024;

    /// <summary>The standard deviation, and how many values it rests on. Zeros count as missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Deviation, int Count) Of(ReadOnlySpan<double> residuals)
    {
        var sizes = new List<double>();
        int stride = 1 + (residuals.Length - 1) / MostForMedian;
        for (int t = 0; t < residuals.Length; t += stride)
        {
            if (residuals[t] != 0)
            {
                sizes.Add(Math.Abs(residuals[t]));
            }
        }

        sizes.Sort();
        return (sizes.Count == 0 ? 0 : sizes[sizes.Count / 2] / MedianDeviation, sizes.Count);
    }
}
