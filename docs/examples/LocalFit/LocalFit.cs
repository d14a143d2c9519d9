using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors;

namespace Examples;

/// <summary>
/// Order 1: each node regresses its output on the inputs. It sends its own three times.
/// </summary>
internal sealed class LocalFit : NodeProgram
{
    private readonly SortedDictionary<int, Vector<double>> _regressors = [];

    public override void Start(Node node) => Wake(node, tag: 1);

    public override void Wake(Node node, int tag)
    {
        node.Broadcast(node.Facts.X.Span);
        if (tag < 3)
        {
            node.SetTimer(0.01, tag + 1);
        }
    }

    public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
    {
        Vector<double> x = ToVector(node.Facts.X);
        _regressors[from] = node.Facts.Shift == ShiftFamily.Laplacian ? x - ToVector(values) : ToVector(values);
        if (_regressors.Count == node.Neighbours.Count)
        {
            double[] fit =
            [
                .. CreateMatrix.DenseOfColumnVectors([x, .. _regressors.Values]).Solve(ToVector(node.Facts.Y)),
            ];
            node.Publish(weights: fit.AsSpan(1), taps: [fit[0], 1]);
        }
    }

    private static Vector<double> ToVector(ReadOnlyMemory<double> values) => CreateVector.Dense(values.ToArray());
}
