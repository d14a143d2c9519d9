using MathNet.Numerics.Statistics;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes.Checking;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// Each node examines its residuals, and reports its <see cref="NodeResiduals"/>. A pass that leaves a weighting also
/// weighs each sample by what the gaps add to its variance, and perhaps discounts the outliers. K hops.
/// </summary>
/// <param name="Filter">The model's filter.</param>
/// <param name="Noise">The variance of the noise, against which guessed inputs are weighed; 0 if they are not.</param>
/// <param name="Weighs">What the node leaves as the weights of its samples.</param>
internal sealed record ResidualsPass(Filter Filter, double Noise = 0, Weighs Weighs = Weighs.Nothing)
    : FilteringPass(Filter)
{
    /// <summary>
    /// Beyond this many deviations a residual is called an outlier; further out if the deviation rests on few samples.
    /// </summary>
    private const double OutlierBeyond = 6;
    private const double FewSamples = 30;

    /// <summary>The usual variance, beside which each node weighs its own noise; 0 if all count alike.</summary>
    public double UsualVariance { get; init; }

    public override DetailLayout Details => DetailLayout.Row;

    protected override bool BearsRounding(PassSpec pass) => true;

    public override int SumCount(PassSpec pass) => NodeResiduals.SumCount;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> residuals = Filtered(
            node,
            Outputs(node),
            targetFactor: -1,
            work.Scratch(node.Pass.Count),
            work
        ).Span;
        double[] forGaps = FactorsForGaps(node);
        double offset = node.Pass.View.Parts.Have(PartTraits.CentresResiduals)
            ? Centre(residuals, forGaps, Outputs(node).Span)
            : 0;
        (double deviation, int count) = Spread(residuals, forGaps, Outputs(node).Span);

        // Residuals that the gaps' weights allow for are no outliers, however quiet the others are.
        double noise = node.InEffect<SampleWeights>() is { } earlier ? Math.Max(Noise, earlier.Noise) : 0;
        deviation = Math.Max(deviation, Math.Sqrt(noise));
        double limit = OutlierBeyond * (1 + FewSamples / Math.Max(1, count)) * deviation;
        node.Report = new Block(NodeResiduals.Report(residuals, forGaps, limit, node.Levels?.Unit ?? 1));
        if (Weighs == Weighs.Nothing)
        {
            return;
        }

        double ofNode = NoiseSpread.Of(node.Report.Span[MisfitSums.Count..]).FactorBeside(UsualVariance);
        double[] factors = Array.ConvertAll(forGaps, factor => ofNode * factor);
        for (int t = 0; Weighs == Weighs.GapsAndOutliers && t < residuals.Length; t++)
        {
            factors[t] *= LossFormulas.ForOutlier(Math.Abs(forGaps[t] * residuals[t]), deviation);
        }

        double[]? outputs = offset == 0 ? null : Array.ConvertAll(node.Signals.Y.Span.ToArray(), y => y + offset);
        node.Keep(
            new SampleWeights(forGaps, factors)
            {
                Noise = noise,
                Offset = offset,
                Outputs = outputs,
            }
        );
    }

    /// <summary>Removes the weighted mean of the residuals near their median, and returns it.</summary>
    private static double Centre(Span<double> residuals, double[] factors, ReadOnlySpan<double> outputs)
    {
        (double Value, double Factor)[] known = [.. residuals.ToArray().Zip(factors).Where(pair => pair.Second > 0)];
        if (known.Length == 0)
        {
            return 0;
        }

        double median = known.Select(pair => pair.Value).Median();
        double Distance((double Value, double Factor) pair) => pair.Factor * Math.Abs(pair.Value - median);
        double usual = known.Select(Distance).Median() / RobustSpread.MedianDeviation;
        double limit = OutlierBeyond * Math.Max(usual, ActiveSpread.Of(residuals, outputs, factors, usual));
        (double Value, double Factor)[] near = Array.FindAll(known, pair => Distance(pair) <= limit);
        double mean =
            near.Sum(pair => pair.Factor * pair.Factor * pair.Value) / near.Sum(pair => pair.Factor * pair.Factor);
        foreach (ref double residual in residuals)
        {
            residual -= mean;
        }

        return mean;
    }

    private double[] FactorsForGaps(NodeKernel node)
    {
        SampleWeights? earlier = node.InEffect<SampleWeights>();
        if (earlier?.GapVariance is not { } variance)
        {
            return earlier?.ForGaps ?? node.Signals.CopyOfObserved();
        }

        double[] factors = node.Signals.CopyOfObserved();
        for (int t = 0; t < variance.Length; t++)
        {
            factors[t] *= LossFormulas.ForGaps(Noise, variance[t]);
        }

        return factors;
    }

    /// <summary>
    /// The residuals' standard deviation as their median shows it, and their number. Samples in which all is zero say
    /// nothing about the noise.
    /// </summary>
    [MethodImpl(Hot)]
    public static (double Deviation, int Count) Spread(
        ReadOnlySpan<double> residuals,
        double[]? factors,
        ReadOnlySpan<double> outputs
    )
    {
        double[] weighted = [.. residuals];
        if (factors is not null)
        {
            Simd.Multiply(residuals, factors, weighted);
        }
        (double deviation, int count) = RobustSpread.Of(weighted);
        bool hasLarge = weighted
            .AsSpan()
            .ContainsAnyExceptInRange(-OutlierBeyond * deviation, OutlierBeyond * deviation);
        deviation = hasLarge ? Math.Max(deviation, ActiveSpread.Of(residuals, outputs, factors, deviation)) : deviation;
        double rounding = 1e-15 * Math.Sqrt(Simd.Dot(outputs, outputs) / outputs.Length);
        return (Math.Max(deviation, rounding), count);
    }
}

internal enum Weighs
{
    Nothing,
    Gaps,
    GapsAndOutliers,
}
