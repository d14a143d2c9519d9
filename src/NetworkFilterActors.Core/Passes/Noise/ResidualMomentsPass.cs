using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Weighing;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// Each node sends its residuals to its neighbours, and keeps its <see cref="ResidualMoments"/>. Noise in the outputs
/// leaves those uncorrelated, and noise in the inputs does not. The sums are the squared correlations in units of what
/// chance gives, and how many they are. K + 1 hops.
/// </summary>
/// <param name="Filter">The model's filter.</param>
/// <param name="IsSeries">A row's noise is then in two residuals in turn, which also shows it.</param>
internal sealed record ResidualMomentsPass(Filter Filter, bool IsSeries) : FilteringPass(Filter)
{
    /// <summary>Keeps outliers out of the moments: a residual beyond this many deviations counts as missing.</summary>
    private const double OutlierBeyond = 6;

    /// <summary>A correlation of fewer samples is mostly chance.</summary>
    private const int LeastSamples = 10;

    protected override bool BearsRounding(PassSpec pass) => true;

    public override int SumCount(PassSpec pass) => 2;

    protected override int BackwardHops(PassSpec pass) => 1;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> residuals = Filtered(node, Outputs(node), targetFactor: -1, work).Span;
        double limit = OutlierBeyond * ResidualsPass.Spread(residuals, node.Factors, Outputs(node).Span).Deviation;
        node.Weigh(residuals);
        foreach (ref double residual in residuals)
        {
            residual = Math.Abs(residual) > limit ? 0 : residual;
        }
    }

    [MethodImpl(Hot)]
    protected override void ShiftBack(NodeKernel node, int k, Workspace work)
    {
        Span<double> own = Adjoint(node, Order).Span;
        Span<Block> inbox = work.Inbox(node.Degree);
        var pairs = new Moment[inbox.Length];
        for (int j = 0; j < pairs.Length; j++)
        {
            pairs[j] = Between(own, inbox[j].Span);
        }

        Moment inTurn = IsSeries ? Between(own[1..], own[..^1]) : default;
        node.Keep(new ResidualMoments(Between(own, own), pairs, inTurn));

        // Both ends of an edge have its moment.
        foreach ((Moment moment, double share) in pairs.Select(pair => (pair, 0.5)).Append((inTurn, 1)))
        {
            node.Report.Span[0] += share * moment.Precision * moment.Covariance * moment.Covariance;
            node.Report.Span[1] += moment.Precision > 0 ? share : 0;
        }
    }

    [MethodImpl(Hot)]
    private static Moment Between(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        (int count, double product, double ofA, double ofB) = (0, 0, 0, 0);
        for (int t = 0; t < a.Length; t++)
        {
            if (a[t] != 0 && b[t] != 0)
            {
                count++;
                product += a[t] * b[t];
                ofA += a[t] * a[t];
                ofB += b[t] * b[t];
            }
        }

        return new Moment(product / Math.Max(1, count), count < LeastSamples ? 0 : count / ofA * (count / ofB) * count);
    }
}

/// <param name="Covariance">Of two residuals.</param>
/// <param name="Precision">One over the variance that chance gives it; 0 if it was not measured.</param>
internal readonly record struct Moment(double Covariance, double Precision);

/// <param name="Own">The node's residual with itself.</param>
/// <param name="WithNeighbours">Its moment with each neighbour's.</param>
/// <param name="InTurn">In a series, its moment with its own of the row before.</param>
internal sealed record ResidualMoments(Moment Own, Moment[] WithNeighbours, Moment InTurn) : INodeState;
