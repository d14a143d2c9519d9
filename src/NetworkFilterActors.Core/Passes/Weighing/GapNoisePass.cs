using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// How unlikely the residuals are under each of a ladder of noise variances, given what the gaps add. The likelihood is
/// Student's, so that outliers do not decide it. The last sum is all that the gaps add. K hops.
/// </summary>
/// <param name="Filter">The model's filter.</param>
/// <param name="Highest">The variance at the top of the ladder.</param>
internal sealed record GapNoisePass(Filter Filter, double Highest) : FilteringPass(Filter)
{
    /// <summary>They span 22 decades, so even noise-free data finds its level.</summary>
    private const int Rungs = 48;

    /// <summary>Keeps the logarithms, one for each rung and sample, from outlasting the pass.</summary>
    private const int MostSamples = 256;

    /// <summary>Tails this heavy keep a few outliers from raising the level.</summary>
    private const double Freedom = 5;

    /// <summary>The variances fall by a factor of three each.</summary>
    public double Rung(int index) => Highest * Math.Pow(3, -index);

    public override int SumCount(PassSpec pass) => Rungs + 1;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> residuals = Filtered(node, Outputs(node), targetFactor: -1, work).Span;
        double[] fromGaps = node.InEffect<SampleWeights>()!.GapVariance!;
        node.Report.Span[Rungs] = fromGaps.Sum();
        int stride = 1 + (residuals.Length - 1) / MostSamples;
        for (int rung = 0; rung < Rungs; rung++)
        {
            double noise = Rung(rung);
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
