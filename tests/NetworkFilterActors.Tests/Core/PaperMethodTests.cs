using MathNet.Numerics;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

public class PaperMethodTests
{
    private static readonly CaseOptions Small = new()
    {
        Nodes = 14,
        Samples = 80,
        Order = 3,
    };
    private static readonly FitOptions Paper = new()
    {
        Method = FitMethod.Paper,
        Order = 3,
        Shift = ShiftFamily.Laplacian,
        MaxIterations = 25,
    };

    [Theory]
    [InlineData(ShiftFamily.Laplacian)]
    [InlineData(ShiftFamily.Adjacency)]
    [InlineData(ShiftFamily.Symmetric)]
    public void Every_start_descends_and_the_best_is_kept(ShiftFamily family)
    {
        FitResult result = OnNetwork.Fit(
            SyntheticCase.Generate(Small with { Shift = family }, 1).Problem,
            Paper with
            {
                Shift = family,
                RandomStarts = 1,
            }
        );
        Assert.Equal(["A", "L", "S1", "S2", "S3", "random 1"], result.Starts.Select(start => start.Name));
        NewtonTests.AssertCostNeverRises(result);
        Assert.All(result.Starts, start => Assert.InRange(start.Iterations, 0, 25));
        Assert.Equal(result.Starts.Min(start => start.Nmse), result.Nmse, 1e-10);
        Assert.True(result.Nmse < 0.5 * result.Training.UnitWeights);
        Assert.True(family == ShiftFamily.Symmetric || result.Model.Weights.Min() >= 0);
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(-0.7)]
    public void The_first_candidate_is_the_answer_to_a_first_order_filter(double tap)
    {
        var (problem, truth, _) = SyntheticCase.Generate(
            Small with
            {
                Taps = [2, tap],
                Shift = ShiftFamily.Adjacency,
                Samples = 400,
                Kind = GraphKind.Grid,
            },
            2
        );
        FitResult result = OnNetwork.Fit(
            problem,
            Paper with
            {
                Order = 1,
                Shift = ShiftFamily.Adjacency,
                Starts = [StartKind.Candidates],
                MaxIterations = 0,
            }
        );
        Assert.InRange(new WeightComparison(result.Model.Weights, truth.Weights).WeightError, 0, 1e-6);
    }

    [Fact]
    public void One_step_moves_each_weight_in_proportion_to_its_own_radius()
    {
        Problem problem = SyntheticCase.Generate(Small, 1).Problem;
        double[] radii = [.. problem.Graph.Edges.Select((_, edge) => edge < 2 ? 1e-12 : edge % 2 + 1.0)];
        IReadOnlyList<double> weights = OnNetwork
            .Fit(
                problem,
                Paper with
                {
                    Starts = [StartKind.Laplacian],
                    MaxIterations = 1,
                    Rho = 0.001,
                    RhoPerEdge = radii,
                }
            )
            .Model.Weights;
        Assert.All(Enumerable.Range(2, radii.Length - 2), edge =>
            Assert.Equal(0.001 * radii[edge], Math.Abs(weights[edge] / weights[0] - 1), 1e-9)
        );
    }

    [Fact]
    public void The_line_search_finds_the_lowest_point_of_random_polynomials()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] polynomial = [.. Enumerable.Range(0, 11).Select(_ => random.NextGaussian())];
            double lowest = Enumerable.Range(0, 2001).Min(i => Polynomial.Evaluate(i / 2000.0, polynomial));
            Assert.InRange(
                Polynomial.Evaluate(LinePolynomial.Minimize(polynomial), polynomial),
                double.MinValue,
                lowest + 1e-12
            );
        }
    }
}
