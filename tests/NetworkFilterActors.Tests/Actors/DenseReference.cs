using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>
/// A seeded random problem with two components and isolated nodes, and the textbook formulas on N-square matrices.
/// </summary>
internal sealed class DenseReference
{
    public DenseReference(int seed, ShiftFamily family)
    {
        var random = new SeededRandom(seed);
        int nodes = 9 + random.Next(6);
        int samples = 5 + random.Next(70);
        Graph = Graph.FromEdges(
            nodes,
            [
                (2, 4),
                .. from a in Enumerable.Range(2, nodes - 2)
                from b in Enumerable.Range(2, a - 2)
                where (a + b) % 2 == 0 && random.Chance(0.7)
                select (a, b),
            ]
        );
        Space = new ShiftSpace(new Topology(Graph), family);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Between(-1, 1))];
        X = CreateMatrix.Dense(nodes, samples, Draw(nodes * samples));
        Y = CreateMatrix.Dense(nodes, samples, Draw(nodes * samples));
        Weights = Draw(Space.Count);
        Direction = Draw(Space.Count);
        int order = 1 + seed % 5;
        Filter = new Filter(
            seed % 2 == 0 ? Basis.Powers(order) : Basis.OrthogonalOn(Space.Topology, Space.Spread(Weights), order),
            Draw(order + 1)
        );
    }

    public Graph Graph { get; }

    public ShiftSpace Space { get; }

    public Matrix<double> X { get; }

    public Matrix<double> Y { get; }

    public double[] Weights { get; }

    public double[] Direction { get; }

    public Filter Filter { get; }

    public EdgeVector? Columns(double[] shift) => Space.Columns(shift) is { } columns ? columns : default(EdgeVector?);

    public Matrix<double> Shift(double[] weights)
    {
        Matrix<double> matrix = CreateMatrix.Dense<double>(X.RowCount, X.RowCount);
        foreach (var ((source, target), weight) in Graph.LinksOf(Space.Family).Zip(Space.EdgeWeights(weights)))
        {
            matrix[target, source] = weight;
            matrix[source, target] = !Space.Shape.IsSymmetric ? matrix[source, target] : weight;
        }

        return Space.Family == ShiftFamily.Laplacian
            ? CreateMatrix.DenseOfDiagonalVector(matrix.RowSums()) - matrix
            : matrix + CreateMatrix.DenseOfDiagonalArray(Space.Diagonal(weights) ?? new double[X.RowCount]);
    }

    public Matrix<double> Residual(double[] weights) =>
        Filter.Taps().Select((tap, k) => tap * Shift(weights).Power(k) * X).Aggregate(-Y, (sum, term) => sum + term);

    public double Cost(double[] weights) => Math.Pow(Residual(weights).FrobeniusNorm(), 2);

    public double[] Along(double[] direction, double length) =>
        [.. Weights.Zip(direction, (weight, change) => weight + length * change)];

    /// <summary>The derivative by each entry of S, as the paper's appendix writes it.</summary>
    public Matrix<double> AppendixDerivative()
    {
        Matrix<double> s = Shift(Weights);
        double[] h = Filter.Taps();
        Matrix<double> Sandwich(Matrix<double> middle, int k) =>
            Enumerable
                .Range(0, k)
                .Aggregate(0 * s, (sum, r) => sum + (s.Power(r) * middle * s.Power(k - r - 1)).Transpose());
        Matrix<double> derivative = 0 * s;
        for (int k1 = 0; k1 < h.Length; k1++)
        {
            derivative -= 2 * h[k1] * Sandwich(X * Y.Transpose(), k1);
            for (int k2 = 0; k2 < h.Length; k2++)
            {
                derivative += h[k1] * h[k2] * Sandwich(X * X.Transpose(), k1 + k2);
            }
        }

        return derivative;
    }
}
