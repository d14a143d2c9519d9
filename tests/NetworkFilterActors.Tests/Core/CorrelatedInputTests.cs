using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class CorrelatedInputTests
{
    [Theory]
    [InlineData(ShiftFamily.Laplacian, 1)]
    [InlineData(ShiftFamily.Laplacian, 3)]
    [InlineData(ShiftFamily.Adjacency, 2)]
    [InlineData(ShiftFamily.Symmetric, 2)]
    [InlineData(ShiftFamily.Directed, 2)]
    public async Task The_curvature_is_that_of_the_dense_jacobian(ShiftFamily family, int order)
    {
        FilterModel truth = Measured.Truth(
            family,
            [.. new[] { 1, -0.5, 0.2, 0.1 }.Take(order + 1)],
            seed: 1,
            nodes: 20
        );
        double[][] x = Measured.CorrelatedInputs(20, 120, seed: 1, ownShare: 0.5);
        SolverContext context = OnNetwork.Context(
            Problem.FromPairs(truth.Graph, x, truth.Predict(x)),
            new FitOptions { Order = order }
        );
        var objective = Objective.Of(context, context.Unknowns(family), order, await context.WindowAsync(0, 120));
        ShiftSpace space = objective.Space;
        var random = new SeededRandom(2);
        double[] point = [.. space.Map(_ => random.Between(0.5, 1.5)), .. truth.Taps];
        double[] Outputs(double[] at) =>
            [
                .. new FilterModel(truth.Graph, family, space.EdgeWeights(at), at[space.Count..])
                {
                    Diagonal = space.Diagonal(at),
                }
                    .Predict(x)
                    .SelectMany(node => node),
            ];
        double[] Moved(int p, double by) => Outputs([.. point.Select((value, i) => i == p ? value + by : value)]);
        Matrix<double> jacobian = CreateMatrix.DenseOfColumnArrays(
            point.Select((_, p) => Moved(p, 1e-5).Zip(Moved(p, -1e-5), (a, b) => (a - b) / 2e-5).ToArray())
        );
        Matrix<double> dense = 2 / objective.Window.Energy * jacobian.TransposeThisAndMultiply(jacobian);
        double damping = 0.01 * dense.Diagonal().Take(space.Count).Average();
        dense += CreateMatrix.DenseOfDiagonalArray<double>([.. point.Select((_, p) => p < space.Count ? damping : 0)]);
        double[] step = random.Gaussians(space.Count, 1);
        Vector<double> expected = dense.Solve(CreateVector.Dense<double>([.. step, .. new double[order + 1]]));

        (await objective.CurvatureAsync())
            .At(point[..space.Count], Filter.FromTaps([.. truth.Taps]), new bool[space.Count], 0.01)
            .Solve(step);

        Assert.Equal(expected.Take(space.Count), step, (a, b) => Math.Abs(a - b) < 1e-3 * expected.AbsoluteMaximum());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(1, 2)]
    [InlineData(2, 2)]
    public void Data_of_ten_digits_is_fitted_exactly_in_few_steps(int seed, int order)
    {
        FilterModel truth = Measured.Truth(ShiftFamily.Laplacian, [.. new[] { 1, 0.5, 0.1 }.Take(order + 1)], seed);
        double[][] x = Measured.CorrelatedInputs(14, 300, seed, ownShare: 0.003);
        static double[][] Written(double[][] signals) =>
            Array.ConvertAll(signals, node =>
                Array.ConvertAll(node, value => double.Parse($"{value:G10}", CultureInfo.InvariantCulture))
            );

        FitResult fit = OnNetwork.Fit(
            Problem.FromPairs(truth.Graph, Written(x), Written(truth.Predict(x))),
            new FitOptions
            {
                Order = order,
                Shift = ShiftFamily.Laplacian,
                Starts = order == 1 ? [StartKind.Unit] : null,
            }
        );

        Assert.Equal((StopReason.Exact, VerdictKind.Holds), (fit.Best.StopReason, fit.Verdict.Kind));
        Assert.InRange(fit.Best.Iterations, 0, 30);
        Assert.InRange(Measured.Error(truth, fit), 0, 1e-6);
    }

    [Fact]
    public void A_fit_that_has_not_converged_does_not_blame_the_model()
    {
        Problem problem = SyntheticCase.Generate(new CaseOptions { Order = 2, SnrDb = 40 }, 1).Problem;

        Verdict verdict = OnNetwork
            .Fit(
                problem,
                new FitOptions
                {
                    Order = 2,
                    Shift = ShiftFamily.Laplacian,
                    Starts = [StartKind.Unit],
                    MaxIterations = 1,
                }
            )
            .Verdict;

        Assert.Equal(VerdictKind.Unknown, verdict.Kind);
        Assert.Contains("not converged", verdict.Evidence);
    }
}
