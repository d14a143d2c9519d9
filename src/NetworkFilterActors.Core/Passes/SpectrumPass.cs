using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Each node's periodogram, as shares of its variance, at periods that rise by a constant factor from 2 rows to
/// half of all. No hops.
/// </summary>
internal sealed record SpectrumPass : LocalPass
{
    /// <summary>Fine enough to part a cycle from its harmonics, and small enough for one report.</summary>
    public const int Bins = 512;

    /// <summary>
    /// The transform has at least this many times the samples, so that no peak falls between its frequencies.
    /// </summary>
    private const int Padding = 4;

    public static double Period(double bin, int samples) => 2 * Math.Pow(samples / 4.0, bin / (Bins - 1));

    public override int SumCount(PassSpec pass) => Bins;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        double[] values = LessTheirLine(Outputs(node).Span);
        node.Weigh(values);
        double energy = Simd.Dot(values, values);
        int size = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(Padding * values.Length));
        System.Numerics.Complex[] waves = [.. values.Concat(new double[size - values.Length])];
        MathNet.Numerics.IntegralTransforms.Fourier.Forward(
            waves,
            MathNet.Numerics.IntegralTransforms.FourierOptions.NoScaling
        );
        int Frequency(double bin) => (int)Math.Round(size / Period(bin, values.Length));
        for (int bin = 0; bin < Bins && energy > 0; bin++)
        {
            double strongest = waves[Frequency(bin + 0.5)..(Frequency(bin - 0.5) + 1)]
                .Max(wave => wave.Real * wave.Real + wave.Imaginary * wave.Imaginary);
            node.Report.Span[bin] = strongest / (energy * values.Length);
        }
    }

    private static double[] LessTheirLine(ReadOnlySpan<double> outputs)
    {
        double[] values = [.. outputs];
        double mean = values.Average();
        double[] ramp = [.. values.Select((_, t) => t - (values.Length - 1) / 2.0)];
        double slope = Simd.Dot(values, ramp) / Simd.Dot(ramp, ramp);
        return [.. values.Select((value, t) => value - mean - slope * ramp[t])];
    }
}
