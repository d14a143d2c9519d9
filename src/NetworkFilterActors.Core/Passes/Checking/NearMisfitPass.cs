using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>
/// The report of a <see cref="MisfitPass"/> where there is no factor to read it from. The regressors are the inputs
/// of the node and its neighbours, at every lag. K hops.
/// </summary>
internal sealed record NearMisfitPass(Filter Filter) : FilteringPass(Filter)
{
    /// <summary>Keeps a hub's regression, whose work grows with the square of this, from outlasting the fit.</summary>
    private const int MostRegressors = 100;

    public override DetailLayout Details => DetailLayout.Row;

    public override int LeastOrder => 1;

    public override int SumCount(PassSpec pass) => MisfitSums.Count;

    /// <summary>Inputs never change, so the blocks can be kept as they are.</summary>
    protected override void OnNeighbourInputs(NodeKernel node, Workspace work) =>
        node.Remember(work.Inbox(node.Degree).ToArray());

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        PassSpec pass = node.Pass;
        Block residual = Filtered(node, Outputs(node), targetFactor: -1, work);
        int samples = pass.Count - (node.Factors?.AsSpan(pass.First, pass.Count).Count(0.0) ?? 0);
        IEnumerable<Block> inputs =
            from lag in Enumerable.Range(0, pass.Lags)
            from input in node.Recall<Block[]>()!.Prepend(Shifted(node, 0))
            select input.Slice(pass.History - lag, pass.Count);
        Block[] columns = [.. inputs.Take(Math.Min(MostRegressors, MisfitPass.MostRegressors(samples))), residual];
        Gram.Mask(columns, node.Factors, pass.First, work);
        double[] gram = new double[Gram.Size(columns.Length)];
        Gram.AddLower(columns, pass.Count, gram);
        double[] factors = Gram.Solve(gram, columns.Length - 1);
        double rest = Gram.Residual(gram, factors);
        var misfit = new NodeMisfit(gram[^1] - rest, rest, factors.Count(factor => factor != 0), samples);
        node.Report = new Block([.. misfit.Terms(), .. misfit.Row()]);
    }
}
