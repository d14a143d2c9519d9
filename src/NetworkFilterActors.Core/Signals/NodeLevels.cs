namespace NetworkFilterActors.Signals;

/// <summary>What a view takes out of one node's signals.</summary>
/// <param name="Unit">What they are divided by, last of all.</param>
/// <param name="Level">The constant that goes with the seasons.</param>
/// <param name="InputMean">The mean of X.</param>
/// <param name="OutputMean">The mean of Y.</param>
/// <param name="Waves">The factors on the seasons' waves, at the row of the input.</param>
internal sealed record NodeLevels(double Unit, double Level, double InputMean, double OutputMean, double[] Waves)
{
    public static NodeLevels Unpack(double[] row) => new(row[0], row[1], row[2], row[3], row[4..]);

    public double[] Pack() => [Unit, Level, InputMean, OutputMean, .. Waves];
}
