using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solving.Inverse;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>What the node actors answer for the wider models, against dense formulas and the direct engine.</summary>
public class WidePassTests
{
    [Theory]
    [InlineData(1, ShiftFamily.Laplacian)]
    [InlineData(2, ShiftFamily.Adjacency)]
    [InlineData(5, ShiftFamily.Symmetric)]
    [InlineData(6, ShiftFamily.Directed)]
    public void An_inverse_cost_is_the_dense_one_and_its_gradient_the_finite_difference(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        double[] taps = [3, 0.5, 0.1];
        double Cost(double[] weights, double[] h)
        {
            Matrix<double> filter = h.Select((tap, k) => tap * dense.Shift(weights).Power(k))
                .Aggregate((a, b) => a + b);
            return Math.Pow((filter.Solve(dense.X) - dense.Y).FrobeniusNorm(), 2);
        }

        PassResult result = Gradient(
            dense,
            new PassSpec(new GradientPass(new Filter(Basis.Powers(2), taps)), 0, dense.X.ColumnCount),
            isInverse: true
        );
        Assert.Equal(Cost(dense.Weights, taps), result.Sums[0], 7);
        AssertSlopes(dense.Weights, weights => Cost(weights, taps), dense.Space.Gather(result.Details, 1));
        AssertSlopes(taps, h => Cost(dense.Weights, h), result.Sums[1..]);
    }

    [Theory]
    [InlineData(1, ShiftFamily.Laplacian)]
    [InlineData(6, ShiftFamily.Directed)]
    public void So_is_a_cost_with_lags(int seed, ShiftFamily family)
    {
        var dense = new DenseReference(seed, family);
        double[] taps = [1, 0.5, 0.1, -0.3, 0.2, 0.4, 0.6, -0.7, 0.3];
        int count = dense.X.ColumnCount - 2;
        double Cost(double[] weights)
        {
            Matrix<double> From(Matrix<double> signals, int first) =>
                signals.SubMatrix(0, signals.RowCount, first, count);
            IEnumerable<Matrix<double>> terms = taps.Select(
                (tap, i) => tap * dense.Shift(weights).Power(i % 3) * From(dense.X, 2 - i / 3)
            );
            return Math.Pow(terms.Aggregate(-From(dense.Y, 2), (a, b) => a + b).FrobeniusNorm(), 2);
        }

        PassResult result = Gradient(
            dense,
            new PassSpec(new GradientPass(new Filter(Basis.Powers(2), taps)), 0, count)
            {
                View = new SignalView(new([new LagsPart(3)])),
            }
        );
        Assert.Equal(Cost(dense.Weights), result.Sums[0], 7);
        AssertSlopes(dense.Weights, Cost, dense.Space.Gather(result.Details, 1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Crashes_and_loss_leave_a_wide_model_its_bits(bool isInverse)
    {
        var shape = new CaseOptions
        {
            Nodes = 8,
            Degree = 3,
            Samples = 60,
            Order = 1,
        };
        shape = isInverse
            ? shape with
            {
                IsInverse = true,
                SnrDb = 30,
                HasBias = true,
            }
            : shape with
            {
                Season = 6,
                Lags = 2,
            };
        Problem problem = SyntheticCase.Generate(shape, 1).Problem;
        var options = new FitOptions
        {
            Order = 1,
            Shift = ShiftFamily.Laplacian,
            MaxIterations = 3,
        };
        options = isInverse ? options with { Inverse = true, Bias = true } : options with { Widen = true };
        var network = new NetworkOptions
        {
            Faults =
            [
                new(FaultKind.Loss) { Probability = 0.05 },
                new(FaultKind.Crash)
                {
                    Count = 12,
                    FromRound = 2,
                    ToRound = 150,
                },
            ],
        };
        FitResult faulty = OnNetwork.Fit(problem, options, new SimulatedEngine(network));
        Assert.InRange(faulty.Statistics.Faults.Crashes, 6, 12);
        Assert.Equal(OnNetwork.Fit(problem, options).Model.Predict(problem.X), faulty.Model.Predict(problem.X));
    }

    private static PassResult Gradient(DenseReference dense, PassSpec spec, bool isInverse = false)
    {
        double[] shift = dense.Space.Spread(dense.Weights);
        var pass = new Pass(spec, shift, dense.Columns(shift));
        return OnNetwork
            .Ask(new ActorEngine(), Problem.FromPairs(dense.Graph, dense.X, dense.Y), (network, topology) =>
                isInverse
                    ? new InverseSolve(network, new SolvedEquation(topology, false, true), pass).AnswerAsync()
                    : network.RunAsync(pass)
            )
            .Answer;
    }

    private static void AssertSlopes(double[] at, Func<double[], double> cost, double[] slopes)
    {
        double Moved(int p, double by) => cost([.. at.Select((value, i) => i == p ? value + by : value)]);
        Assert.Equal(at.Select((_, p) => (Moved(p, 1e-6) - Moved(p, -1e-6)) / 2e-6), slopes, (a, b) =>
            Math.Abs(a - b) < 1e-6 * slopes.Max(Math.Abs)
        );
    }
}
