using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// Leaves out the outputs within K hops of a guessed input. Hop k carries, for each sample, whether one is within k
/// hops. The report counts the outputs that would remain at each distance from 0 to K, then all that are known, and
/// then the nodes that would be left with too few.
/// </summary>
/// <param name="Reach">K.</param>
/// <param name="Mask">Which outputs the nodes leave out afterwards.</param>
internal sealed record GapReachPass(int Reach, GapMask Mask) : PassKind
{
    /// <summary>Too few is under this share of a node's known outputs.</summary>
    private const double LeastShare = 0.02;

    public override int Order => Reach;

    public override int SumCount(PassSpec pass) => pass.Order + 3;

    public override long LargestBlock(PassSpec pass) => pass.Count;

    public override void Begin(NodeKernel node, Workspace work)
    {
        node.Remember(new List<double[]>());
        node.Report.Span[node.Pass.Order + 1] = node.Signals.CopyOfObserved().Sum();
        Record(node, OwnGaps(node));
    }

    /// <summary>
    /// Positive for each sample with a guess at any lag. Without hops, as in a series, only the latest counts.
    /// </summary>
    private static double[] OwnGaps(NodeKernel node)
    {
        double[] gaps = new double[node.Pass.Count];
        int lags = node.Pass.Order > 0 ? node.Pass.Lags : 1;
        for (int lag = 0; node.Signals.Guessed is { } guessed && lag < lags; lag++)
        {
            Simd.AddScaled(gaps, 1, guessed.AsSpan(node.Pass.History - lag));
        }

        return gaps;
    }

    public override Block Outgoing(NodeKernel node, int hop) => new(node.Recall<List<double[]>>()![hop]);

    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        double[] near = [.. Outgoing(node, hop).Span];
        foreach (Block neighbour in work.Inbox(node.Degree))
        {
            Simd.AddScaled(near, 1, neighbour.Span);
        }

        Record(node, near);
    }

    /// <summary>
    /// Takes in, for the next distance, a number that is positive for each sample that has a gap within it.
    /// </summary>
    [MethodImpl(Hot)]
    private void Record(NodeKernel node, double[] near)
    {
        List<double[]> byDistance = node.Recall<List<double[]>>()!;
        double[] factors = node.Signals.CopyOfObserved();
        double[] hasGap = new double[near.Length];
        for (int t = 0; t < near.Length; t++)
        {
            hasGap[t] = near[t] > 0 ? 1 : 0;
            factors[t] *= 1 - hasGap[t];
        }

        double remaining = Simd.Dot(factors, factors);
        node.Report.Span[byDistance.Count] = remaining;
        byDistance.Add(hasGap);
        bool areTooFew = byDistance.Count > 1 && remaining < LeastShare * node.Report.Span[node.Pass.Order + 1];
        node.Report.Span[^1] = areTooFew ? 1 : 0;
        if (Mask == GapMask.Strict || (Mask == GapMask.Sparing && !areTooFew))
        {
            SampleWeights? earlier = node.InEffect<SampleWeights>();
            node.Keep(
                new SampleWeights(factors, factors) { Offset = earlier?.Offset ?? 0, Outputs = earlier?.Outputs }
            );
        }
    }
}

internal enum GapMask
{
    /// <summary>The pass only counts.</summary>
    None,

    /// <summary>All within K hops of a gap.</summary>
    Strict,

    /// <summary>A node that would be left with too few, as beside a dead sensor, looks less far.</summary>
    Sparing,
}
