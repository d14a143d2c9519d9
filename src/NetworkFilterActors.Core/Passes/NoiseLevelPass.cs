using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes;

/// <summary>
/// How unlikely the residuals are under each of a ladder of noise variances, given what the gaps add. The likelihood is
/// Student's, so that outliers do not decide it. The last sum is all that the gaps add. K hops.
/// </summary>
internal sealed class NoiseLevelPass : ShiftingPass
{
    private const int Rungs = 48;
    private const int MostSamples = 256;
    private const double Freedom = 5;

    /// <summary>The variances fall from the pass's own by a factor of three each.</summary>
    public static double Rung(double highest, int index) => highest * Math.Pow(3, -index);

    public override int SumCount(PassSpec pass) => Rungs + 1;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> residuals = Filtered(node, Outputs(node), targetFactor: -1, work).Span;
        double[] fromGaps = node.Weights!.GapVariance!;
        node.Report.Span[Rungs] = fromGaps.Sum();
        int stride = 1 + (residuals.Length - 1) / MostSamples;
        for (int rung = 0; rung < Rungs; rung++)
        {
            double noise = Rung(node.Pass.Noise, rung);
            for (int t = 0; t < residuals.Length; t += stride)
            {
                double variance = noise + fromGaps[t];
                double tail = 1 + residuals[t] * residuals[t] / (Freedom * variance);
                double surprise = Math.Log(variance) + (Freedom + 1) * Math.Log(tail);
                node.Report.Span[rung] += (node.Signals.Observed?[t] ?? 1) * surprise;
            }
        }
    }
}
