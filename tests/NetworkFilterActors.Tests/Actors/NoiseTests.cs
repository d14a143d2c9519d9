using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Weighing;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>Noise on both sides of correlated inputs.</summary>
public class NoiseTests
{
    private const int Samples = 1500;
    private static readonly FilterModel Truth = Measured.Truth(ShiftFamily.Laplacian, [1, -0.15], seed: 1);
    private static readonly double[][] X = Measured.CorrelatedInputs(14, Samples, seed: 1, ownShare: 0.15);
    private static readonly FitOptions Plain = new()
    {
        Order = 1,
        Shift = ShiftFamily.Laplacian,
        RandomStarts = 0,
    };

    [Fact]
    public void The_trace_does_not_rise_where_a_higher_order_begins_with_inexact_taps()
    {
        var shape = new CaseOptions
        {
            Kind = GraphKind.ErdosRenyi,
            Nodes = 13,
            Degree = 4,
            Samples = 35,
            Order = 2,
        };
        Problem problem = SyntheticCase.Generate(shape, 94).Problem;

        // These outliers, after nine other draws, pass for noise in the inputs.
        var random = new SeededRandom(94, -3);
        bool[] isOutlier = [.. Enumerable.Range(0, 9 + 13 * 35).Select(_ => random.Chance(0.03)).ToArray()[9..]];
        for (int value = 0; value < isOutlier.Length; value++)
        {
            problem.Y[value / 35][value % 35] *= isOutlier[value] ? 100 : 1;
        }

        var options = new FitOptions
        {
            Order = 2,
            Shift = ShiftFamily.Laplacian,
            Passes = PassMode.Condensed,
            MaxIterations = 30,
            Seed = 94,
        };
        FitResult fit = OnNetwork.Fit(problem, options);
        Assert.Contains(fit.Trace, row => row.Start == "raise (refit 1)");
        Assert.True(Invariants.CostNeverRises(fit.Trace));
    }

    [Fact]
    public async Task The_cost_is_the_dense_formula_and_the_gradient_its_finite_difference()
    {
        FilterModel truth = Measured.Truth(ShiftFamily.Directed, [1, -0.3, 0.1], seed: 2);
        Problem problem = Problem.FromPairs(truth.Graph, X, Measured.WithNoise(truth.Predict(X), _ => 0.1, 1));
        double[] ofX = [.. Enumerable.Range(1, 14).Select(node => 0.01 * node)];
        SolverContext context = OnNetwork.Context(
            problem,
            new FitOptions { NoiseX = Deviation.ByNode(ofX), NoiseY = Deviation.Of(0.1) }
        );
        var plain = Objective.Of(context, context.Unknowns(truth.Shift), 2, await context.WindowAsync(0, Samples));
        double[] weights = plain.Unknowns.Random(1, 1).Values;
        var start = new NamedDescent("", new Descent(await plain.EnterAsync(weights)));
        context = context with
        {
            Noise = await new NoiseEstimator(context, new Estimate(plain, [start]), null).EstimateAsync(true),
        };
        var noisy = Objective.Of(context, plain.Unknowns, 2, await context.WindowAsync(0, Samples));
        double Dense(double[] at, double[] taps)
        {
            FilterModel model = truth with
            {
                Weights = noisy.Space.EdgeWeights(at),
                Diagonal = noisy.Space.Diagonal(at),
                Taps = taps,
            };
            double[][] filter = model.Predict([
                .. ofX.Select((deviation, node) => ofX.Select((_, other) => other == node ? deviation : 0).ToArray()),
            ]);
            return model
                .Predict(X)
                .Select(
                    (row, node) =>
                        row.Zip(problem.Y[node], (a, b) => (a - b) * (a - b)).Sum()
                        / (0.01 + filter[node].Sum(entry => entry * entry))
                )
                .Sum();
        }

        Point point = await noisy.EnterAsync(weights);

        double[] best = point.Filter.Taps();
        double unit = point.Cost / Dense(weights, best);
        static double[] Moved(double[] values, int p, double by) =>
            [.. values.Select((value, i) => i == p ? value + by : value)];
        double[] slopes = noisy.Space.Map(p =>
            unit * (Dense(Moved(weights, p, 1e-6), best) - Dense(Moved(weights, p, -1e-6), best)) / 2e-6
        );
        Assert.Equal(slopes, point.Gradient.Values, (a, b) => Math.Abs(a - b) < 1e-6 * slopes.Max(Math.Abs));
        Assert.All([0, 1, 2], k =>
            Assert.True(
                Math.Min(Dense(weights, Moved(best, k, 1e-3)), Dense(weights, Moved(best, k, -1e-3)))
                    > Dense(weights, best)
            )
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Noisy_inputs_are_noticed_measured_and_allowed_for(bool isShareOfSize)
    {
        double DeviationAt(int node) => 0.08 * (isShareOfSize ? Math.Sqrt(X[node].Average(x => x * x)) : 1);
        Problem problem = Noisy(DeviationAt, _ => 0.02);

        FitResult fit = OnNetwork.Fit(problem, Plain);
        FitResult squares = OnNetwork.Fit(problem, Plain with { Noise = NoisySignals.Outputs });

        Assert.InRange(Measured.Error(Truth, fit), 0, Measured.Error(Truth, squares) / 2);
        Assert.Equal(
            1,
            fit.Noise.X / Math.Sqrt(Enumerable.Range(0, 14).Average(node => Math.Pow(DeviationAt(node), 2))),
            0.1
        );
        Assert.Equal((0, VerdictKind.Holds), (squares.Noise.X, fit.Verdict.Kind));
        Assert.InRange(Measured.Coverage(Truth, fit), 0.8, 1);
    }

    [Fact]
    public void Uneven_noise_in_the_outputs_does_not_pass_for_noise_in_the_inputs()
    {
        Problem problem = Noisy(_ => 0, node => 0.01 * Math.Pow(1.3, node));

        FitResult fit = OnNetwork.Fit(problem, Plain);

        Assert.Equal(0, fit.Noise.X);
        Assert.Equal(
            OnNetwork.Fit(problem, Plain with { Noise = NoisySignals.Outputs }).Model.Weights,
            fit.Model.Weights
        );
    }

    [Fact]
    public void Given_levels_are_taken_as_they_are()
    {
        FitResult fit = OnNetwork.Fit(
            Noisy(_ => 0.08, _ => 0.02),
            Plain with
            {
                NoiseX = Deviation.Of(0.08),
                NoiseY = Deviation.Of(0.02),
                Checks = false,
            }
        );

        Assert.Equal([0.08, 0.02], [fit.Noise.X, fit.Noise.Y], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.InRange(Measured.Error(Truth, fit), 0, 0.05);
    }

    [Theory]
    [InlineData(CoordinatorKind.Fixed)]
    [InlineData(CoordinatorKind.Elected)]
    public void Loss_and_crashes_change_no_bit(CoordinatorKind coordinator)
    {
        Problem problem = Noisy(_ => 0.08, _ => 0.02);
        FitOptions options = Plain with { Starts = [StartKind.Unit], MaxIterations = 8, Noise = NoisySignals.Both };
        var network = new NetworkOptions { Coordinator = coordinator };
        FitResult clean = OnNetwork.Fit(problem, options, new ActorEngine(network));
        Fault[] faults =
        [
            new(FaultKind.Loss) { Probability = 0.02 },
            new(FaultKind.Crash)
            {
                Count = 15,
                FromRound = 2,
                ToRound = (int)clean.Statistics.Traffic.Rounds,
            },
        ];

        FitResult faulty = OnNetwork.Fit(problem, options, new SimulatedEngine(network with { Faults = faults }));

        Assert.InRange(faulty.Statistics.Faults.Crashes, 10, 15);
        Assert.True(clean.Noise.X > 0);
        Assert.Equal(clean.Model.Weights, faulty.Model.Weights);
        Assert.Equal(clean.Noise, faulty.Noise);
    }

    [Fact]
    public void What_cannot_be_weighed_is_refused()
    {
        string Refusal(FitOptions options) =>
            Assert.Throws<InputException>(() => OnNetwork.Fit(Noisy(_ => 0, _ => 0), options)).Message;

        Assert.Contains("at least 0", Refusal(Plain with { NoiseX = Deviation.Of(-1) }));
        Assert.Contains("one for each node", Refusal(Plain with { NoiseY = Deviation.ByNode([1, 2]) }));
        Assert.Contains("--lags", Refusal(Plain with { Noise = NoisySignals.Both, Lags = 2 }));
        Assert.Contains(
            "nothing to weigh by",
            Refusal(Plain with { Noise = NoisySignals.Outputs, NoiseY = Deviation.Of(0) })
        );
    }

    private static Problem Noisy(Func<int, double> inX, Func<int, double> inY) =>
        Problem.FromPairs(Truth.Graph, Measured.WithNoise(X, inX, 1), Measured.WithNoise(Truth.Predict(X), inY, 2));
}
