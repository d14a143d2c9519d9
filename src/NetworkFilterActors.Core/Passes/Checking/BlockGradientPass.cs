using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>A gradient pass that also sums Z_k'(Y - sum of c_l Z_l) for each tap, after the squared residual.</summary>
internal sealed record BlockGradientPass(Filter Filter) : GradientPass(Filter)
{
    protected override bool BearsRounding(PassSpec pass) => true;

    public override int SumCount(PassSpec pass) => 1 + pass.Taps;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        // The Gram matrix comes first, since the residual takes the room of the last shift.
        Block report = node.Report;
        double[] gram = new double[GramSums(node.Pass)];
        node.Report = new Block(gram);
        ReportGram(node, Outputs(node), work);
        node.Report = report;

        double[] taps = Filter.Coefficients;
        double Entry(int i, int j) => gram[Gram.Size(Math.Max(i, j)) + Math.Min(i, j)];
        for (int k = 0; k < taps.Length; k++)
        {
            report.Span[1 + k] = Entry(taps.Length, k) - taps.Select((tap, l) => tap * Entry(k, l)).Sum();
        }

        base.ApplyLoss(node, work);
    }
}
