using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>
/// Each node looks along its residuals in time, and reports its <see cref="NodeHistory"/>. The sums are the
/// <see cref="TimeSums"/>. K hops.
/// </summary>
/// <param name="Filter">The model's filter.</param>
/// <param name="LeastWald">A change counts from this statistic on.</param>
/// <param name="Lag">The distance in rows at which noise must be uncorrelated.</param>
internal sealed record TimePass(Filter Filter, double LeastWald, int Lag) : FilteringPass(Filter)
{
    /// <summary>A change that explains less of a node's squared residual does not matter, however sure it is.</summary>
    private const double LeastShare = 0.02;

    /// <summary>
    /// Keeps the pass cheap. Correlations are measured on this many samples, and changes on as many, evenly spread.
    /// </summary>
    private const int MostSamples = 2000;

    public override DetailLayout Details => DetailLayout.Row;

    public override int LeastOrder => 1;

    protected override bool BearsRounding(PassSpec pass) => true;

    public override int SumCount(PassSpec pass) => TimeSums.Count;

    protected override void OnNeighbourInputs(NodeKernel node, Workspace work) =>
        node.Remember(work.Inbox(node.Degree).ToArray());

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        double[] Weighed(Block block, int first)
        {
            double[] values = block.Slice(first, node.Pass.Count).Span.ToArray();
            node.Weigh(values);
            return values;
        }

        double[] residuals = Weighed(Filtered(node, Outputs(node), targetFactor: -1, work), 0);
        double[] outputs = Weighed(Outputs(node), 0);
        double[] own = Weighed(Shifted(node, 0), node.Pass.History);
        IEnumerable<double[]> neighbours = node.Recall<Block[]>()!.Select(input => Weighed(input, node.Pass.History));
        NodeHistory history = LikeliestChange(residuals, own, neighbours) with
        {
            Nmse = Simd.Dot(residuals, residuals) / Simd.Dot(outputs, outputs),
        };

        // An offset in the residuals would follow the inputs' mean at any lag.
        double mean = own.Average();
        double[] swings = Array.ConvertAll(own, value => value - mean);
        node.Report = new Block([
            history.Gain > 0 ? 1 : 0,
            .. PooledCorrelation.Terms(residuals, residuals, Lag, MostSamples),
            .. PooledCorrelation.Terms(residuals, swings, lag: 1, MostSamples),
            .. PooledCorrelation.Terms(swings, residuals, lag: 1, MostSamples),
            .. PooledCorrelation.Terms(residuals, swings, lag: 0, MostSamples),
            .. LateTerms.Terms([.. residuals.Take(MostSamples)], node.Signals.OwnTerms ?? [], node.Factors, LeastWald),
            .. (node.HasLostLinks ? history with { Neighbour = -1 } : history).Row(),
        ]);
    }

    /// <summary>An edge carries its neighbour's input, or in a Laplacian the difference from the node's own.</summary>
    private NodeHistory LikeliestChange(double[] residuals, double[] own, IEnumerable<double[]> neighbours)
    {
        int stride = (residuals.Length - 1) / MostSamples + 1;
        double[] Thinned(double[] values) => stride == 1 ? values : [.. values.Where((_, t) => t % stride == 0)];
        (residuals, own) = (Thinned(residuals), Thinned(own));
        double least = LeastShare * Simd.Dot(residuals, residuals);
        NodeHistory best = default;
        void Try(int neighbour, double[] regressor)
        {
            SlopeChange change = SlopeChange.Of(residuals, regressor);
            if (change.Wald > LeastWald && change.Gain > Math.Max(least, best.Gain))
            {
                best = new NodeHistory(change.Gain, neighbour, change.Sample * stride);
            }
        }

        foreach ((int neighbour, double[] input) in neighbours.Select(Thinned).Index())
        {
            Try(neighbour, input);
            Simd.AddScaled(input, -1, own);
            Try(neighbour, input);
        }

        Try(neighbour: -1, own);
        return best;
    }
}

/// <summary>What one node saw in time.</summary>
/// <param name="Gain">The squared residual that its likeliest change explains; 0 if it saw none.</param>
/// <param name="Neighbour">The place of the neighbour whose effect changed; -1 if none can be named.</param>
/// <param name="Sample">The first sample after the change.</param>
/// <param name="Nmse">The node's own.</param>
internal readonly record struct NodeHistory(double Gain, int Neighbour, int Sample, double Nmse = 0)
{
    public static NodeHistory Of(double[] row) =>
        row is [var gain, var neighbour, var sample, var nmse] ? new(gain, (int)neighbour, (int)sample, nmse) : default;

    public double[] Row() => [Gain, Neighbour, Sample, double.IsFinite(Nmse) ? Nmse : 0];
}

/// <param name="Changes">How many nodes saw a change.</param>
/// <param name="InTurn">The residuals with their own earlier ones.</param>
/// <param name="WithEarlierInput">The residuals with their node's input of the row before.</param>
/// <param name="WithLaterInput">Likewise for the row after.</param>
/// <param name="WithInput">Likewise for the same row.</param>
/// <param name="Late">The residuals with earlier own terms.</param>
internal readonly record struct TimeSums(
    double Changes,
    PooledCorrelation InTurn,
    PooledCorrelation WithEarlierInput,
    PooledCorrelation WithLaterInput,
    PooledCorrelation WithInput,
    LateTerms Late
)
{
    public const int Count = 1 + 4 * PooledCorrelation.Count + LateTerms.Count;

    public static TimeSums Of(double[] sums) =>
        new(
            sums[0],
            PooledCorrelation.Of(sums, 1),
            PooledCorrelation.Of(sums, 1 + PooledCorrelation.Count),
            PooledCorrelation.Of(sums, 1 + 2 * PooledCorrelation.Count),
            PooledCorrelation.Of(sums, 1 + 3 * PooledCorrelation.Count),
            new LateTerms(sums[Count - 3], sums[Count - 2], sums[Count - 1])
        );
}
