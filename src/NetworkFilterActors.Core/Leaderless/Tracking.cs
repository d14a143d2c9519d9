using MathNet.Numerics.LinearAlgebra;

namespace NetworkFilterActors.Leaderless;

/// <summary>
/// Gradient tracking, on all the rows in every step. The network's mean gradient by the taps is linear in the Gram
/// sums, so each node tracks their mean: it mixes, and adds the change in its own.
/// </summary>
internal sealed class Tracking : GradientMethod
{
    /// <summary>At 1 the mean is tracked exactly, and a lost message would leave its error in it for ever.</summary>
    private const double Kept = 0.95;

    private readonly Dictionary<(int Hop, int Neighbour), ReadOnlyMemory<double>> _lastHeard = [];
    private Matrix<double>? _lastOwn;

    protected override int Steps(Node node) =>
        (int)Math.Ceiling(Option(node, "steps", 100 * node.Facts.Order * node.Facts.Order));

    protected override Range Rows(Node node, int step) => ..;

    protected override Matrix<double> Update(Matrix<double> mixed, Matrix<double> own)
    {
        Matrix<double> tracked = _lastOwn is null ? own : own + Kept * (mixed - _lastOwn);
        _lastOwn = own;
        return tracked;
    }

    /// <summary>
    /// The rows are the same in every step, so the last block that arrived is close to a lost one. Only a dead
    /// neighbour's last errors must not push for ever.
    /// </summary>
    protected override ReadOnlyMemory<double> Use(int hop, int neighbour, NodeExchange heard)
    {
        if (heard.Has(neighbour) || (hop < 0 && heard.IsGivenUp(neighbour)))
        {
            _lastHeard[(hop, neighbour)] = heard[neighbour];
        }

        return _lastHeard.GetValueOrDefault((hop, neighbour));
    }
}
