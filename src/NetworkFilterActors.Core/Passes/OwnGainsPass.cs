using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>
/// Each node finds its best gains under a filter, keeps them, and reports them in the signals' units. K hops.
/// </summary>
internal sealed record OwnGainsPass(Filter Filter) : FilteringPass(Filter)
{
    public override DetailLayout Details => DetailLayout.Row;

    public override double[] RowOfLostNode(PassSpec pass) => [];

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> residuals = Filtered(node, Outputs(node), targetFactor: -1, work).Span;
        node.Weigh(residuals);
        var terms = new OwnSpan(node.Signals.OwnTerms!, node.Factors, node.Pass.First, residuals.Length);
        double[] gains = Array.ConvertAll(terms.Remove(residuals), gain => -gain);
        node.Keep(new OwnGains(gains));
        node.Report = new Block(Array.ConvertAll(gains, gain => gain * node.Levels!.Unit));
    }
}

/// <summary>Gains that are held: what they give is taken out of the outputs, on any samples.</summary>
internal sealed record OwnGains(double[] Gains) : INodeState
{
    public void Enter(NodeKernel node)
    {
        double[] outputs = [.. node.Outputs.Span];
        foreach ((double[] term, double gain) in node.Signals.OwnTerms!.Zip(Gains))
        {
            Simd.AddScaled(outputs, -gain, term);
        }

        node.Outputs = new Block(outputs);
        node.Blocks = node.Blocks is ProjectedBlocks ? BlockForm.Samples : node.Blocks;
    }
}
