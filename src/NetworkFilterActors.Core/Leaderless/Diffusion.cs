using MathNet.Numerics.LinearAlgebra;

namespace NetworkFilterActors.Leaderless;

/// <summary>
/// Streams the rows once, a block for each step. The Gram sums diffuse through the network and are slowly forgotten.
/// </summary>
internal sealed class Diffusion : GradientMethod
{
    private const double Forgetting = 0.7;

    private double[] _mean = [];
    private int _averaged;

    protected override int Steps(Node node) => (node.Facts.X.Length + Block(node) - 1) / Block(node);

    protected override Range Rows(Node node, int step) =>
        (step * Block(node))..Math.Min(node.Facts.X.Length, (step + 1) * Block(node));

    protected override Matrix<double> Update(Matrix<double> mixed, Matrix<double> own) => Forgetting * mixed + own;

    /// <summary>Each step follows the noise of its own block, so those of the second half are averaged.</summary>
    protected override void Publish(Node node, int step)
    {
        double[] latest = [.. Filter.Weights, .. Filter.Taps];
        _averaged = 2 * step < Steps(node) ? 1 : _averaged + 1;
        _mean = _averaged == 1 ? latest : [.. _mean.Zip(latest, (mean, value) => mean + (value - mean) / _averaged)];
        node.Publish(_mean.AsSpan(..Filter.Weights.Length), _mean.AsSpan(Filter.Weights.Length..));
    }

    private static int Block(Node node) => (int)Math.Ceiling(Option(node, "block", 8));
}
