using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Condensing;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>
/// The variance of the noise in input k is Constant + Share times its number among the <see cref="NoiseShapes"/>.
/// </summary>
internal readonly record struct InputNoise(double Constant, double Share)
{
    public double Of(double shape) => Constant + Share * shape;
}

/// <summary>
/// Each node takes as the noise in its output what the inputs' noise leaves of its residual's variance, unless it was
/// told. It keeps its <see cref="NodeNoise"/>. No hops.
/// </summary>
/// <param name="Inputs">The noise in the inputs.</param>
/// <param name="Unit">What all variances are divided by, so that the cost stays near the NMSE.</param>
internal sealed record NoiseLevelsPass(InputNoise Inputs, double Unit) : LocalPass
{
    public static NoiseLevelsPass Read(WireReader wire) => new(wire.Get<InputNoise>(), wire.Get<double>());

    public override void Write(WireWriter wire) => wire.Put(Inputs).Put(Unit);

    public override int SumCount(PassSpec pass) => NoiseSums.Count;

    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        NoiseGains gains = node.Kept<NoiseGains>()!;
        double fromInputs = Inputs.Constant * gains.OfConstant + Inputs.Share * gains.OfShape;
        double output = node.Signals.OutputNoise ?? Math.Max(0, gains.Variance - fromInputs);
        node.Keep(
            new NodeNoise(
                new InputNoise(Inputs.Constant / Unit, Inputs.Share / Unit),
                output / Unit,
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
            node.SquaredUnit * Inputs.Of(gains.OwnShape),
            hasOutputs * node.SquaredUnit * output,
        ]);
    }
}

/// <summary>The sums of a <see cref="NoiseLevelsPass"/>.</summary>
/// <param name="Nodes">The nodes that have outputs.</param>
/// <param name="Variances">The variances that both noises give their residuals.</param>
/// <param name="Shares">The shares of their measured variances that come from the inputs.</param>
/// <param name="InInputs">The variances of the noise in all nodes' inputs, in the signals' units.</param>
/// <param name="InOutputs">Those in the outputs that there are.</param>
internal readonly record struct NoiseSums(
    double Nodes,
    double Variances,
    double Shares,
    double InInputs,
    double InOutputs
)
{
    public const int Count = 5;

    public static NoiseSums Of(double[] sums) => new(sums[0], sums[1], sums[2], sums[3], sums[4]);
}

/// <summary>
/// The node's loss is its squared residual over the variance that the noise gives it: that of its output, and sum over
/// k of H_ik^2 v_k. That needs the node's row of H. So on the samples the variance stays as it was when the levels were
/// set, which serves to measure a gradient's scatter.
/// </summary>
/// <param name="Inputs">The noise in the inputs.</param>
/// <param name="Output">That in the node's output.</param>
/// <param name="Variance">The residual's variance when the levels were set.</param>
/// <param name="Unit">What these have been divided by.</param>
internal sealed record NodeNoise(InputNoise Inputs, double Output, double Variance, double Unit) : INodeState
{
    /// <summary>The factor on the residual at that variance. A node that has no residual counts for nothing.</summary>
    public double Factor => Variance > 0 ? 1 / Math.Sqrt(Variance) : 0;

    public void Enter(NodeKernel node)
    {
        if (node.Blocks is ResponseBlocks)
        {
            node.Blocks = new NoisyBlocks(
                node.Kept<Ball>()!,
                this,
                Array.ConvertAll(node.Kept<NoiseShapes>()!.OfMembers, Inputs.Of)
            );
            return;
        }

        double[] factors = new double[node.Outputs.Length];
        Simd.AddScaled(factors, Factor, node.Factors ?? node.Signals.CopyOfObserved());
        node.Factors = factors;
    }
}
