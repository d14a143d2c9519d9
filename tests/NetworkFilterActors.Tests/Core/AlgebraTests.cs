using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

public class AlgebraTests
{
    [Fact]
    public void The_envelope_factor_solves_as_a_dense_one_does()
    {
        var random = new SeededRandom(0);
        const int Size = 43;
        int[] first = [.. Enumerable.Range(0, Size).Select(row => random.Next(row + 1))];
        var envelope = new EnvelopeMatrix(first);
        Matrix<double> dense = CreateMatrix.Dense<double>(Size, Size);
        for (int row = 0; row < Size; row++)
        {
            for (int column = first[row]; column <= row; column++)
            {
                dense[row, column] =
                    dense[column, row] =
                    envelope.Row(row)[column - envelope.First(row)] =
                        column == row ? Size : random.NextGaussian();
            }
        }

        double[] vector = [.. first.Select(_ => random.NextGaussian())];
        Vector<double> expected = dense.Solve(CreateVector.DenseOfArray(vector));
        envelope.Factor(1e-15);
        envelope.Solve(vector);
        Assert.InRange((expected - CreateVector.DenseOfArray(vector)).L2Norm(), 0, 1e-13);
    }

    [Theory]
    [InlineData(ShiftFamily.Adjacency, 1)]
    [InlineData(ShiftFamily.Laplacian, 3)]
    [InlineData(ShiftFamily.Symmetric, 4)]
    public async Task With_orthonormal_inputs_the_preconditioner_inverts_the_true_curvature(
        ShiftFamily family,
        int order
    )
    {
        // At an exact fit the Hessian is the Gauss-Newton matrix, so a change of gradient must map back to its step, up
        // to the directions that the taps absorb.
        FilterModel truth = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Kind = GraphKind.Grid,
                    Nodes = 25,
                    Samples = 1,
                    Order = order,
                    Shift = family,
                },
                3
            )
            .Truth;
        double[][] x = CreateMatrix.DenseIdentity<double>(25).ToRowArrays();
        SolverContext context = OnNetwork.Context(
            Problem.FromPairs(truth.Graph, x, truth.Predict(x)),
            new FitOptions()
        );
        ShiftSpace space = context.Unknowns(family).Layout;
        var objective = new Objective(context, context.Unknowns(space.Family), order, await context.WindowAsync(0, 25));
        double[] weights =
        [
            .. Enumerable
                .Range(0, space.Count)
                .Select(p =>
                    space.IsEdge(p)
                        ? truth.Weights[space.GraphEdge(p)]
                        : truth.Diagonal[space.Topology.GraphIndex[space.Source[p]]]
                ),
        ];
        Task<Point> At(double[] step, double length) =>
            objective.EvaluateAsync(weights.Zip(step, (weight, change) => weight + length * change).ToArray(), 9);

        double[] change = (await At((await context.RandomWeightsAsync(objective.Unknowns, 1)).Values, 1e-7))
            .Gradient
            .Values;
        double[] step = [.. change];
        Point centre = await At(step, 0);
        (await objective.CurvatureAsync())
            .At(centre.Weights.Values, centre.Filter, new bool[space.Count], damping: 0)
            .Solve(step);
        Vector<double> again = CreateVector.DenseOfArray((await At(step, 1)).Gradient.Values);
        Vector<double> wanted = CreateVector.DenseOfArray(change);
        Assert.InRange((again - wanted).L2Norm() / wanted.L2Norm(), 0, 1e-3);
    }
}
