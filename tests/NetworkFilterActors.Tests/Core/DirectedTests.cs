using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class DirectedTests
{
    [Theory]
    [InlineData(1, PassMode.Samples)]
    [InlineData(2, PassMode.Condensed)]
    public void The_commutation_start_alone_gives_directed_weights(int seed, PassMode passes)
    {
        var made = SyntheticCase.Generate(new CaseOptions { Shift = ShiftFamily.Directed, Order = 3 }, seed);
        var options = new FitOptions
        {
            Shift = ShiftFamily.Directed,
            Order = 3,
            Passes = passes,
            Starts = [StartKind.Commutation],
            MaxIterations = 0,
        };
        FitResult fit = OnNetwork.Fit(made.Problem, options);
        Assert.InRange(new WeightComparison(fit.Model.Weights, made.Truth.Weights).WeightError, 0, 1e-6);
    }

    [Fact]
    public void Noisy_directed_weights_converge_and_lie_in_their_intervals()
    {
        var made = SyntheticCase.Generate(
            new CaseOptions
            {
                Shift = ShiftFamily.Directed,
                Order = 2,
                SnrDb = 30,
            },
            3
        );
        FitResult fit = OnNetwork.Fit(made.Problem, new FitOptions { Shift = ShiftFamily.Directed, Order = 2 });
        double mean = made.Truth.Weights.Average();
        double covered = fit
            .Intervals.Zip(made.Truth.Weights)
            .Average(pair => pair.First.Low <= pair.Second / mean && pair.Second / mean <= pair.First.High ? 1 : 0);
        Assert.Equal(VerdictKind.Holds, fit.Verdict.Kind);
        Assert.InRange(fit.Best.Iterations, 1, 40);
        Assert.InRange(covered, 0.85, 1);
    }

    [Fact]
    public void A_river_has_weights_downstream_only()
    {
        Graph river = Graph.Directed(["a", "b", "c", "d", "e"], [(0, 2), (1, 2), (2, 3), (4, 3)]);
        var truth = new FilterModel(river, ShiftFamily.Directed, [0.5, 1.5, 0.8, 1.2], [0.3, 1]);
        var random = new SeededRandom(1);
        double[][] x =
        [
            .. river.Nodes.Select(_ => Enumerable.Range(0, 40).Select(_ => random.NextGaussian()).ToArray()),
        ];
        double[][] y = truth.Predict(x);
        Assert.Equal(0.3 * x[2][0] + 0.5 * x[0][0] + 1.5 * x[1][0], y[2][0], 12);
        Assert.Equal(0.3 * x[0][0], y[0][0], 12);

        FitResult fit = OnNetwork.Fit(Problem.FromPairs(river, x, y), new FitOptions { Shift = ShiftFamily.Directed });
        Assert.Equal(river.Arcs, fit.Model.Edges);
        Assert.Equal(truth.Weights, fit.Model.Weights, (a, b) => Math.Abs(a - b) < 1e-8);
    }
}
