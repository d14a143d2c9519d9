namespace NetworkFilterActors.Signals;

/// <summary>What a view takes out of one node's signals.</summary>
/// <param name="Unit">What they are divided by, last of all.</param>
/// <param name="Level">The constant that goes with the seasons and the trend.</param>
/// <param name="InputMean">The mean of X.</param>
/// <param name="OutputMean">The mean of Y.</param>
/// <param name="Waves">The factors on the seasons' waves, at the row of the input.</param>
internal sealed record NodeLevels(double Unit, double Level, double InputMean, double OutputMean, double[] Waves)
{
    /// <summary>The trend's rise in one row. It is sent only under a view that has one.</summary>
    public double? Slope { get; init; }

    public static NodeLevels Unpack(double[] row, SignalView view) =>
        new(row[0], row[1], row[2], row[3], row[4..^(view.HasTrend ? 1 : 0)])
        {
            Slope = view.HasTrend ? row[^1] : null,
        };

    public double[] Pack() =>
        Slope is { } slope
            ? [Unit, Level, InputMean, OutputMean, .. Waves, slope]
            : [Unit, Level, InputMean, OutputMean, .. Waves];
}
