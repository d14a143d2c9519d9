using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Condensing;
using NetworkFilterActors.Passes.Weighing;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// A number for each form that noise can take: the same variance at all nodes, or a share of a node's own mean square.
/// An input's share is that of its number among the <see cref="NoiseShapes"/>.
/// </summary>
internal readonly record struct NoiseTerms(
    double InputConstant,
    double InputShare,
    double OutputConstant,
    double OutputShare
)
{
    public const int Count = 4;

    /// <summary>With one more column, for what was measured.</summary>
    public static int GramSize => Gram.Size(Count + 1);

    public double[] ToArray() => [InputConstant, InputShare, OutputConstant, OutputShare];

    public double OfInput(double shape) => InputConstant + InputShare * shape;
}

/// <summary>Each node keeps its <see cref="NodeNoise"/>. No hops.</summary>
/// <param name="Levels">The noise in each form.</param>
/// <param name="AreOutputsUneven">
/// No form fits the outputs' noise, so each node takes it to be what the inputs' noise leaves of its residual's
/// variance.
/// </param>
/// <param name="Unit">What all variances are divided by, so that the cost stays near the NMSE.</param>
internal sealed record NoiseLevelsPass(NoiseTerms Levels, bool AreOutputsUneven, double Unit) : LocalPass
{
    /// <summary>
    /// Without some noise in its output, a node whose row of H is 0 would have no variance, and so no cost.
    /// </summary>
    private const double LeastShare = 1e-9;

    public override int SumCount(PassSpec pass) => NoiseSums.Count;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        NoiseGains gains = node.Kept<NoiseGains>()!;
        double fromInputs =
            Levels.InputConstant * gains.Gains.InputConstant + Levels.InputShare * gains.Gains.InputShare;
        double pooled = Levels.OutputConstant + Levels.OutputShare * gains.Gains.OutputShare;
        double output = node.Signals.OutputNoise
            ?? (AreOutputsUneven ? Math.Max(0, gains.Variance - fromInputs) : pooled);
        node.Keep(
            new NodeNoise(
                Levels,
                Math.Max(output, LeastShare * gains.Variance) / Unit,
                (output + fromInputs) / Unit,
                Unit
            )
        );

        double hasOutputs = gains.Variance > 0 ? 1 : 0;
        double share = gains.Variance > 0 ? fromInputs / gains.Variance : 0;
        node.Report = new Block([
            hasOutputs,
            hasOutputs * (output + fromInputs),
            share,
            node.SquaredUnit * Levels.OfInput(gains.OwnShape),
            hasOutputs * node.SquaredUnit * output,
            Levels.OfInput(gains.OwnShape),
        ]);
    }
}

/// <summary>The sums of a <see cref="NoiseLevelsPass"/>.</summary>
/// <param name="Nodes">The nodes that have outputs.</param>
/// <param name="Variances">The variances that both noises give their residuals.</param>
/// <param name="Shares">The shares of their measured variances that come from the inputs.</param>
/// <param name="InInputs">The variances of the noise in all nodes' inputs, in the signals' units.</param>
/// <param name="InOutputs">Those in the outputs that there are.</param>
/// <param name="InViewedInputs">Those in the inputs, on the scale of the view.</param>
internal readonly record struct NoiseSums(
    double Nodes,
    double Variances,
    double Shares,
    double InInputs,
    double InOutputs,
    double InViewedInputs
)
{
    public const int Count = 6;

    public static NoiseSums Of(double[] sums) => new(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
}

/// <summary>
/// The node's loss is its squared residual over the variance that the noise gives it: that of its output, and sum over
/// k of H_ik^2 v_k. That needs the node's row of H. So on the samples the variance stays as it was when the levels were
/// set, which serves to measure a gradient's scatter.
/// </summary>
/// <param name="Levels">Those of the noise in the inputs, before they are divided.</param>
/// <param name="Output">That in the node's output.</param>
/// <param name="Variance">The residual's variance when the levels were set.</param>
/// <param name="Unit">What these have been divided by.</param>
internal sealed record NodeNoise(NoiseTerms Levels, double Output, double Variance, double Unit) : INodeState
{
    /// <summary>The factor on the residual at that variance.</summary>
    public double Factor => LossFormulas.ForNoise(Variance);

    public void Enter(NodeKernel node)
    {
        if (node.Blocks is ResponseBlocks)
        {
            node.Blocks = new NoisyBlocks(
                node.Kept<Ball>()!,
                this,
                Array.ConvertAll(node.Kept<NoiseShapes>()!.OfMembers, shape => Levels.OfInput(shape) / Unit)
            );
            return;
        }

        double[] factors = new double[node.Outputs.Length];
        Simd.AddScaled(factors, Factor, node.Factors ?? node.Signals.CopyOfObserved());
        node.Factors = factors;
    }
}
