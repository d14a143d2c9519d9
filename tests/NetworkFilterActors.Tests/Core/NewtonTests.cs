using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

public class NewtonTests
{
    private static readonly CaseOptions Small = new()
    {
        Nodes = 20,
        Samples = 120,
        Order = 3,
    };

    internal static void AssertCostNeverRises(FitResult result) =>
        Assert.All(result.Trace.GroupBy(row => row.Start), start =>
            Assert.Equal(start.Select(row => row.Cost).OrderDescending(), start.Select(row => row.Cost))
        );

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 2)]
    public void At_the_noise_floor_further_starts_are_spared_and_would_have_gained_nothing(int order, int starts)
    {
        Problem problem = SyntheticCase.Generate(new CaseOptions { Order = order, SnrDb = 30 }, 0).Problem;
        var options = new FitOptions
        {
            Order = order,
            Shift = ShiftFamily.Laplacian,
            Checks = false,
        };
        FitResult spared = OnNetwork.Fit(problem, options);
        FitResult whole = OnNetwork.Fit(problem, options with { RandomStarts = 6 });
        Assert.Equal(starts, spared.Starts.Count);
        Assert.True(whole.Starts.Count > 8);
        Assert.Equal(whole.Nmse, spared.Nmse, 1e-6 * whole.Nmse);
    }

    [Theory]
    [InlineData("Sensor", ShiftFamily.Laplacian, 5)]
    [InlineData("Sensor", ShiftFamily.Adjacency, 5)]
    [InlineData("Sensor", ShiftFamily.Symmetric, 3)]
    [InlineData("Tree", ShiftFamily.Adjacency, 4)]
    [InlineData("Grid", ShiftFamily.Laplacian, 4)]
    [InlineData("Ring", ShiftFamily.Adjacency, 2)]
    [InlineData("BarabasiAlbert", ShiftFamily.Laplacian, 3)]
    [InlineData("StochasticBlock", ShiftFamily.Adjacency, 1)]
    [InlineData("Grid", ShiftFamily.Laplacian, 12)]
    public void Finds_the_true_weights_without_noise(string kind, ShiftFamily family, int order)
    {
        for (int seed = 0; seed < 3; seed++)
        {
            var (problem, truth, _) = SyntheticCase.Generate(
                Small with
                {
                    Kind = Enum.Parse<GraphKind>(kind),
                    Shift = family,
                    Order = order,
                },
                seed
            );
            FitResult result = OnNetwork.Fit(problem, new FitOptions { Order = order, Shift = family });
            Assert.InRange(new WeightComparison(result.Model.Weights, truth.Weights).WeightError, 0, 1e-6);
            Assert.InRange(result.Nmse, 0, 1e-19);
            Assert.Equal(1, result.Model.Weights.Average(Math.Abs), 12);
            AssertCostNeverRises(result);
        }
    }

    [Theory]
    [InlineData(ShiftFamily.Laplacian)]
    [InlineData(ShiftFamily.Symmetric)]
    public void Components_and_isolated_nodes_get_one_common_scale(ShiftFamily family)
    {
        var (problem, truth, _) = SyntheticCase.Generate(
            Small with
            {
                Kind = GraphKind.StochasticBlock,
                Nodes = 36,
                Mixing = 0,
                Degree = 3,
                Decades = 1,
                Shift = family,
            },
            2
        );
        FitResult result = OnNetwork.Fit(
            problem,
            new FitOptions
            {
                Order = 3,
                Shift = family,
                Starts = [StartKind.Commutation],
            }
        );
        Assert.Contains(result.Notes, note => note.Contains("components"));
        Assert.InRange(new WeightComparison(result.Model.Weights, truth.Weights).WeightError, 0, 1e-6);
    }

    [Fact]
    public void False_edges_shrink_to_zero()
    {
        var (problem, truth, _) = SyntheticCase.Generate(Small with { FalseEdges = 0.3 }, 1);
        IReadOnlyList<double> weights = OnNetwork
            .Fit(problem, new FitOptions { Order = 3, Shift = ShiftFamily.Laplacian })
            .Model.Weights;
        Assert.InRange(weights.Where((_, edge) => truth.Weights[edge] == 0).Max(), 0, 1e-6 * weights.Max());
    }

    [Theory]
    [InlineData(ShiftFamily.Laplacian, 4, null)]
    [InlineData(ShiftFamily.Adjacency, 2, null)]
    [InlineData(ShiftFamily.Symmetric, 3, null)]
    [InlineData(ShiftFamily.Adjacency, 2, 40.0)]
    public void Auto_finds_the_family_and_order(ShiftFamily family, int order, double? snr)
    {
        FilterModel model = OnNetwork
            .Fit(
                SyntheticCase.Generate(Small with { Shift = family, Order = order, SnrDb = snr }, 5).Problem,
                new FitOptions()
            )
            .Model;
        Assert.Equal((family, order), (model.Shift, model.Order));
    }

    /// <summary>In these cases the weights from order 2 lead to a local minimum at order 3.</summary>
    [Theory]
    [InlineData(ShiftFamily.Laplacian, 136)]
    [InlineData(ShiftFamily.Adjacency, 2)]
    public void A_local_minimum_at_the_true_order_does_not_pass_for_a_wider_model(ShiftFamily family, int seed)
    {
        var options = new CaseOptions
        {
            Nodes = 20,
            Samples = 300,
            Order = 3,
            Shift = family,
            SnrDb = 30,
        };
        var (problem, truth, _) = SyntheticCase.Generate(options, seed);
        FilterModel model = OnNetwork.Fit(problem, new FitOptions()).Model;
        Assert.Equal((family, 3), (model.Shift, model.Order));
        Assert.InRange(new WeightComparison(model.Weights, truth.Weights).WeightError, 0, 0.1);
    }

    [Fact]
    public void Under_noise_it_does_as_well_as_a_descent_from_the_truth()
    {
        var (problem, truth, _) = SyntheticCase.Generate(Small with { SnrDb = 20 }, 3);
        var options = new FitOptions { Order = 3, Shift = ShiftFamily.Laplacian };
        double floor = OnNetwork
            .Fit(problem, options with { InitialWeights = truth.Weights, Starts = [StartKind.Given] })
            .Nmse;
        FitResult result = OnNetwork.Fit(problem, options);
        Assert.InRange(result.Nmse, 0.009, 1.001 * floor);
        Assert.Contains(OnNetwork.Fit(problem, options with { RandomStarts = 6 }).Starts, start =>
            start.StopReason == StopReason.Dropped
        );
        AssertCostNeverRises(result);
    }

    [Fact]
    public void Few_samples_skip_the_commutation_start_with_a_note_and_fewer_still_warn()
    {
        FitResult result = OnNetwork.Fit(
            SyntheticCase.Generate(Small with { Samples = 2 }, 0).Problem,
            new FitOptions
            {
                Order = 3,
                Shift = ShiftFamily.Laplacian,
                MaxIterations = 10,
            }
        );
        Assert.Contains(result.Notes, note => note.Contains("commutation start was skipped"));
        Assert.Contains(result.Warnings, warning => warning.Contains("not determined"));
    }

    [Fact]
    public void The_penalty_zeroes_more_false_edges_under_noise()
    {
        Problem problem = SyntheticCase.Generate(Small with { FalseEdges = 0.4, SnrDb = 20, Order = 2 }, 4).Problem;
        int Zeros(double l1) =>
            OnNetwork
                .Fit(
                    problem,
                    new FitOptions
                    {
                        Order = 2,
                        Shift = ShiftFamily.Laplacian,
                        L1 = l1,
                        RandomStarts = 0,
                    }
                )
                .Model.Weights.Count(weight => weight == 0);
        Assert.True(Zeros(0.02) > Zeros(0));
    }

    [Theory]
    [InlineData(ShiftFamily.Laplacian)]
    [InlineData(ShiftFamily.Symmetric)]
    public async Task The_penalized_gradient_with_taps_eliminated_matches_finite_differences(ShiftFamily family)
    {
        Problem problem = SyntheticCase.Generate(Small with { Nodes = 8, SnrDb = 10 }, 0).Problem;
        var topology = new Topology(problem.Graph);
        SolverContext context = OnNetwork.Context(problem, new FitOptions { L1 = 0.3 });
        var objective = new Objective(
            context,
            context.Unknowns(family),
            3,
            await context.WindowAsync(0, Small.Samples)
        );
        double[] weights = (await context.RandomWeightsAsync(objective.Unknowns, 1)).Values;
        double[] gradient = (await objective.EvaluateAsync(weights, 9)).Gradient.Values;
        for (int p = 0; p < weights.Length; p++)
        {
            async Task<double> Cost(double step) =>
                (
                    await objective.EvaluateAsync(
                        weights.Select((weight, q) => q == p ? weight + step : weight).ToArray(),
                        9
                    )
                ).Cost;
            Assert.Equal((await Cost(1e-6) - await Cost(-1e-6)) / 2e-6, gradient[p], 1e-7);
        }
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e12)]
    public void The_units_of_the_signals_do_not_matter(double unit)
    {
        var (problem, truth, _) = SyntheticCase.Generate(Small, 1);
        double[][] Scaled(double[][] signals) =>
            [.. signals.Select(row => row.Select(value => value * unit).ToArray())];
        FitResult result = OnNetwork.Fit(
            Problem.FromPairs(problem.Graph, Scaled(problem.X), Scaled(problem.Y)),
            new FitOptions()
        );
        Assert.InRange(new WeightComparison(result.Model.Weights, truth.Weights).WeightError, 0, 1e-6);
    }

    [Fact]
    public void Constant_and_zero_nodes_give_no_NaN()
    {
        Problem problem = SyntheticCase.Generate(Small, 1).Problem;
        Array.Fill(problem.X[0], 4);
        Array.Clear(problem.X[1]);
        foreach (Problem variant in new[] { problem, Problem.FromSeries(problem.Graph, problem.X) })
        {
            FitResult result = OnNetwork.Fit(variant, new FitOptions { MaxOrder = 2, MaxIterations = 15 });
            Assert.All(result.Model.Weights.Concat(result.Model.Taps).Append(result.Nmse), value =>
                Assert.True(double.IsFinite(value))
            );
        }
    }

    [Fact]
    public void It_stops_at_the_target()
    {
        FitResult result = OnNetwork.Fit(
            SyntheticCase.Generate(Small, 1).Problem,
            new FitOptions
            {
                Order = 3,
                Shift = ShiftFamily.Laplacian,
                Starts = [StartKind.Unit],
                TargetNmse = 0.02,
            }
        );
        Assert.Equal(StopReason.TargetReached, result.Best.StopReason);
        Assert.Single(result.Trace, row => row.Nmse <= 0.02);
    }

    [Fact]
    public void Shuffled_nodes_give_the_same_bits_by_name()
    {
        Problem problem = SyntheticCase.Generate(Small with { SnrDb = 20 }, 1).Problem;
        int last = Small.Nodes - 1;
        var mirrored = Problem.FromPairs(
            new Graph(
                problem.Graph.Nodes.Reverse(),
                problem.Graph.Edges.Select(edge => (last - edge.Source, last - edge.Target))
            ),
            [.. problem.X.Reverse()],
            [.. problem.Y.Reverse()]
        );
        var options = new FitOptions
        {
            Order = 3,
            Shift = ShiftFamily.Laplacian,
            MaxIterations = 8,
        };
        FilterModel first = OnNetwork.Fit(problem, options).Model;
        FilterModel second = OnNetwork.Fit(mirrored, options).Model;
        Assert.Equal(
            first.Weights,
            first.Graph.Edges.Select(edge =>
                second.Weights[second.Graph.IndexOfEdge(last - edge.Source, last - edge.Target)]
            )
        );
    }
}
