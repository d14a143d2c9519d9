using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Core.Tests;

/// <summary>Networks that are stepped exactly, by the exponential of a dense matrix. Node 0 is the boundary.</summary>
public class PhysicalFitTests
{
    private const double Step = 0.05;

    private static readonly Graph Wheel = Graph.FromEdges(5, [(0, 1), (0, 3), (1, 2), (1, 4), (2, 3), (2, 4), (3, 4)]);
    private static readonly double[] Weights = [1.5, 0.7, 2, 0.5, 1, 1.2, 0.8];
    private static readonly double[] Capacities = [0, 1, 2, 0.5, 1.5];

    [Theory]
    [InlineData(DynamicsOrder.FirstOrder, "1 2 3 4")]
    [InlineData(DynamicsOrder.FirstOrder, "2")]
    [InlineData(DynamicsOrder.SecondOrder, "1 2 3 4")]
    [InlineData(DynamicsOrder.SecondOrder, "3")]
    public async Task Given_capacities_put_everything_in_their_units(DynamicsOrder order, string given)
    {
        FitOptions options = Options(order) with
        {
            Capacities = given.Split(' ').ToDictionary(node => node, node => Capacities[node[0] - '0']),
        };

        FitResult fit = await FitAsync(Recording(order), options);

        PassBench.AssertClose(Weights, fit.Model.Weights, 0.02);
        PassBench.AssertClose(Capacities, fit.Model.Dynamics.Capacities, 0.02);
        PassBench.AssertClose([0, 0.3, 0.3, 0.3, 0.3], fit.Model.Dynamics.Friction, 0.1);
        PassBench.AssertClose([0, 1, 1, 1, 1], fit.Model.Drives[0].Gains, 0.02);
        Assert.Equal(VerdictKind.Holds, fit.Verdict.Kind);
        Assert.InRange(
            fit.Intervals.Zip(Weights).Count(edge => edge.First.Low < edge.Second && edge.Second < edge.First.High),
            6,
            7
        );
        Assert.StartsWith("the capacities' unit per second", fit.Model.Dynamics.Unit);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public async Task Without_a_unit_only_ratios_are_found_and_a_known_weight_gives_one()
    {
        (Problem problem, FitOptions options) = (
            Recording(DynamicsOrder.FirstOrder),
            Options(DynamicsOrder.FirstOrder)
        );

        FilterModel free = (await FitAsync(problem, options)).Model;
        FilterModel known = (await FitAsync(problem, options with { KnownWeights = [new(1, 2, 2)] })).Model;

        PassBench.AssertClose(Weights.Select(weight => weight / Weights.Average()), free.Weights, 0.02);
        Assert.Null(free.Dynamics.Unit);
        PassBench.AssertClose(Capacities, known.Dynamics.Capacities, 0.02);
        Assert.NotNull(known.Dynamics.Unit);
    }

    [Fact]
    public async Task A_boundary_that_splits_the_graph_is_said_to_and_an_edge_inside_it_is_open()
    {
        FitResult fit = await FitAsync(
            Recording(DynamicsOrder.FirstOrder),
            Options(DynamicsOrder.FirstOrder) with
            {
                Boundary = ["0", "2", "4"],
            }
        );

        Assert.Contains(fit.Warnings, warning => warning.Contains("2 parts with separate scales"));
        Assert.Equal([5], Enumerable.Range(0, 7).Where(edge => fit.Intervals[edge].IsDetermined == false));
    }

    [Fact]
    public async Task Two_boundaries_with_one_signal_leave_their_weights_open()
    {
        Problem problem = Recording(DynamicsOrder.FirstOrder);
        var twice = Problem.FromSeries(Graph.FromEdges(6, [.. Wheel.Edges, (1, 5)]), [.. problem.X, problem.X[0]]);
        FitOptions options = Options(DynamicsOrder.FirstOrder) with { Boundary = ["0", "5"] };

        FitResult fit = await FitAsync(
            twice.With(new Drive("push", [.. problem.Drives[0].Values, problem.X[0]])),
            options
        );

        Assert.Contains("The data does not determine 2 weights: '0'-'1', '1'-'5'.", fit.Warnings);
    }

    [Fact]
    public async Task A_weight_that_wants_to_be_negative_is_named_and_held_at_zero()
    {
        FitResult fit = await FitAsync(
            Recording(DynamicsOrder.FirstOrder, [1.5, 0.7, 2, -0.3, 1, 1.2, 0.8]),
            Options(DynamicsOrder.FirstOrder)
        );

        Assert.Matches("'[14]'-'[14]' wants to be negative", fit.Verdict.Evidence);
        Assert.Equal((VerdictKind.Doubtful, 0), (fit.Verdict.Kind, fit.Model.Weights[3]));
    }

    [Theory]
    [InlineData(false, "0")]
    [InlineData(true, "2")]
    public async Task A_model_without_its_leak_or_its_boundary_does_not_hold(bool leaks, string boundary)
    {
        FitResult fit = await FitAsync(
            Recording(DynamicsOrder.FirstOrder),
            Options(DynamicsOrder.FirstOrder) with
            {
                Leak = leaks,
                Boundary = [boundary],
            }
        );

        Assert.NotEqual(VerdictKind.Holds, fit.Verdict.Kind);
        Assert.NotEmpty(fit.Warnings);
    }

    [Fact]
    public async Task Gaps_and_faults_change_little_and_every_engine_gives_the_same_bits()
    {
        Problem problem = Recording(DynamicsOrder.SecondOrder);
        var random = new SeededRandom(5);
        foreach (double[] signal in problem.X.Concat(problem.Drives[0].Values))
        {
            signal.AsSpan(700, 90).Fill(double.NaN);
            Array.ForEach(new int[40], _ => signal[random.Next(signal.Length)] = double.NaN);
        }

        Fault[] faults = [new(FaultKind.Loss) { Probability = 0.1 }, new(FaultKind.Crash) { Count = 2 }];
        FitOptions options = Options(DynamicsOrder.SecondOrder) with { Holdout = 0.1 };
        FitResult direct = await FitAsync(problem, options);
        FitResult lossy = await Identification.FitAsync(
            problem,
            options,
            new SimulatedEngine(new() { Faults = faults })
        );

        Assert.InRange(new WeightComparison(direct.Model.Weights, Weights).WeightError, 0, 0.02);
        Assert.InRange(direct.Holdout.Model, 1e-6, 0.05);
        Assert.Equal(direct.Model.Weights, lossy.Model.Weights);
        Assert.Equal(direct.Intervals, lossy.Intervals);
    }

    [Fact]
    public async Task A_plain_fit_of_a_smooth_series_advises_dynamics()
    {
        FitResult fit = await FitAsync(
            Recording(DynamicsOrder.SecondOrder),
            new()
            {
                Order = 1,
                Shift = ShiftFamily.Laplacian,
                Validation = 0,
            }
        );
        Assert.Contains("--dynamics", fit.Verdict.Advice);
    }

    [Fact]
    public async Task Options_that_the_equation_has_no_place_for_are_refused_by_name()
    {
        FitOptions heat = Options(DynamicsOrder.FirstOrder);
        foreach (
            (FitOptions options, string named) in new[]
            {
                (heat with { Order = 2 }, "order"),
                (heat with { Lags = 2 }, "--lags"),
                (heat with { Trend = true }, "--trend"),
                (heat with { Dynamics = DynamicsOrder.SecondOrder }, "leak"),
                (heat with { Dynamics = null, Leak = false }, "step"),
                (heat with { Window = 1500 }, "window"),
                (heat with { Clock = new SeriesClock("seconds", 0, 60) }, "60 s apart"),
            }
        )
        {
            Assert.Contains(
                named,
                (
                    await Assert.ThrowsAsync<InputException>(() =>
                        FitAsync(Recording(DynamicsOrder.FirstOrder), options)
                    )
                ).Message
            );
        }
    }

    internal static FitOptions Options(DynamicsOrder order) =>
        new()
        {
            Dynamics = order,
            Leak = order == DynamicsOrder.FirstOrder,
            Boundary = ["0"],
            Step = TimeSpan.FromSeconds(Step),
        };

    /// <summary>The state has the values, the speeds and the held pushes. The boundary's speed is held too.</summary>
    internal static Problem Recording(
        DynamicsOrder order,
        double[] weights = null,
        int rows = 2000,
        int halvedFrom = int.MaxValue
    )
    {
        Matrix<double> OneRow(double[] of)
        {
            Matrix<double> rates = CreateMatrix.Dense<double>(15, 15);
            double[][] laplacian = new FilterModel(Wheel, ShiftFamily.Laplacian, of, [0, 1]).Predict(
                CreateMatrix.DenseIdentity<double>(5).ToRowArrays()
            );
            rates[0, 5] = 1;
            for (int node = 1; node < 5; node++)
            {
                int forced = order == DynamicsOrder.FirstOrder ? node : 5 + node;
                rates[node, 5 + node] = order == DynamicsOrder.FirstOrder ? 0 : 1;
                rates.SetRow(forced, 0, 5, -CreateVector.Dense(laplacian[node]) / Capacities[node]);
                rates[forced, forced] -= 0.3 / Capacities[node];
                rates[forced, 10 + node] = 1 / Capacities[node];
            }

            Matrix<double> tiny = rates * Step / 4096;
            return (CreateMatrix.DenseIdentity<double>(15) + tiny + tiny * tiny / 2).Power(4096);
        }

        weights ??= Weights;
        (Matrix<double> before, Matrix<double> after) = (
            OneRow(weights),
            OneRow([.. weights.Select((weight, edge) => edge == 4 ? weight / 2 : weight)])
        );
        var random = new SeededRandom(1);
        Vector<double> state = CreateVector.Dense<double>(15);
        (double[][] series, double[][] push) = (
            [.. Capacities.Select(_ => new double[rows])],
            [.. Capacities.Select(_ => new double[rows])]
        );
        for (int t = 0; t < rows; t++)
        {
            state[5] = 0.8 * state[5] - 0.3 * state[0] + 0.3 * random.NextGaussian();
            for (int node = 0; node < 5; node++)
            {
                push[node][t] = state[10 + node] = 0.9 * state[10 + node] + 0.4 * random.NextGaussian();
                series[node][t] = 20 + state[node] + 0.002 * random.NextGaussian();
            }

            state = (t < halvedFrom ? before : after) * state;
        }

        return Problem.FromSeries(Wheel, series).With(new Drive("push", push));
    }

    private static Task<FitResult> FitAsync(Problem problem, FitOptions options) =>
        Identification.FitAsync(problem, options, new DirectEngine());
}
