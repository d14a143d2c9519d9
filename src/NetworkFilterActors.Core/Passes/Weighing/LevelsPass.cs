using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>Each node reports what the view takes out of its signals, which belongs to the model. No hops.</summary>
internal sealed record LevelsPass : LocalPass
{
    public override DetailLayout Details => DetailLayout.Row;

    public override double[] RowOfLostNode(PassSpec pass) => NodeLevels.Nothing(pass.View.Parts).Pack();

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        NodeLevels levels = node.Levels!;
        double offset = node.InEffect<SampleWeights>()?.Offset ?? 0;
        levels = node.Pass.View.IsSwapped
            ? levels with
            {
                InputMean = levels.InputMean - offset * levels.Unit,
            }
            : levels with
            {
                OutputMean = levels.OutputMean - offset * levels.Unit,
            };
        node.Report = new Block(levels.Pack());
    }
}
