using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class SurvivalTests
{
    /// <summary>
    /// A grid of 8 by 8, numbered row by row, without noise: what remains determined must come out right.
    /// </summary>
    private static readonly CaseOptions GridCase = new()
    {
        Kind = GraphKind.Grid,
        Nodes = 64,
        Samples = 80,
        Order = 2,
    };
    private static readonly SyntheticCase Grid = SyntheticCase.Generate(GridCase, 0);
    private static readonly FitOptions Options = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        RandomStarts = 0,
    };

    public static TheoryData<string> Coordinators => ["star", "tree", "elected"];

    [Theory]
    [MemberData(nameof(Coordinators))]
    public void A_dead_node_is_named_its_edges_are_marked_and_far_weights_stay_right(string coordinator)
    {
        FitResult result = Fit(coordinator, new Fault(FaultKind.Death) { Nodes = ["n9"], FromRound = 3 });

        Assert.Equal(["n9"], result.LostNodes);
        Assert.Contains("Lost 1 node ('n9')", result.Warnings[0]);
        Assert.All(
            result.Model.Edges.Zip(result.Intervals).Where(edge => edge.First.Source == 9 || edge.First.Target == 9),
            edge => Assert.False(edge.Second.IsDetermined)
        );
        AssertLowerHalfIsRight(result);
    }

    [Theory]
    [MemberData(nameof(Coordinators))]
    public void A_link_that_carries_nothing_one_way_is_written_off_and_its_nodes_stay(string coordinator)
    {
        FitResult result = Fit(
            coordinator,
            new Fault(FaultKind.Outage)
            {
                Links = [("n1", "n2")],
                OneWay = true,
                FromRound = 12,
            }
        );

        Assert.Empty(result.LostNodes);
        (string from, string to) = Assert.Single(result.LostLinks);
        Assert.Equal(["n1", "n2"], new[] { from, to }.Order());
        Assert.False(result.Intervals[result.Model.Graph.IndexOfEdge(1, 2)].IsDetermined);
        AssertLowerHalfIsRight(result);
    }

    [Theory]
    [InlineData("star")]
    [LongData("tree")]
    [LongData("elected")]
    public void The_larger_side_of_a_lasting_partition_goes_on_under_loss_and_crashes(string coordinator)
    {
        FitResult result = Fit(
            coordinator,
            new Fault(FaultKind.Partition) { Nodes = ["n0", "n1", "n8"], FromRound = 5 },
            new Fault(FaultKind.Loss) { Probability = 0.02 },
            new Fault(FaultKind.Crash)
            {
                Nodes = ["n40", "n2"],
                FromRound = 40,
                ToRound = 90,
            }
        );

        Assert.Equal(["n0", "n1", "n8"], result.LostNodes);
        AssertLowerHalfIsRight(result);
    }

    [Theory]
    [InlineData(ShiftFamily.Laplacian, PassMode.Condensed)]
    [InlineData(ShiftFamily.Adjacency, PassMode.Samples)]
    public void The_commutation_start_works_on_the_outputs_that_are_left(ShiftFamily family, PassMode passes)
    {
        var grid = SyntheticCase.Generate(GridCase with { Shift = family }, 0);
        FitResult result = OnNetwork.Fit(
            grid.Problem,
            Options with
            {
                Shift = family,
                Passes = passes,
                Starts = [StartKind.Commutation],
                MaxIterations = 1,
            },
            new SimulatedEngine(Network("star", new Fault(FaultKind.Death) { Nodes = ["n9"], FromRound = 1 }))
        );

        Assert.StartsWith("commutation", Assert.Single(result.Starts).Name);
        Assert.InRange(ErrorOfLowerHalf(result, grid.Truth), 0, 0.02);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Under_noise_only_edges_near_the_dead_nodes_are_marked(int seed)
    {
        var sensors = new CaseOptions
        {
            Nodes = 150,
            Samples = 200,
            Order = 2,
            SnrDb = 30,
        };
        Problem problem = SyntheticCase.Generate(sensors, seed).Problem;
        FitResult result = OnNetwork.Fit(
            problem,
            Options with
            {
                Checks = true,
                Starts = [StartKind.Commutation],
            },
            new SimulatedEngine(Network("star", new Fault(FaultKind.Death) { Count = 2, FromRound = 1 }))
        );

        HashSet<int> near =
        [
            .. problem
                .Graph.Nodes.Index()
                .Where(node => result.LostNodes.Contains(node.Item))
                .Select(node => node.Index),
        ];
        for (int hop = 0; hop < 2 * sensors.Order; hop++)
        {
            var touching = result.Model.Edges.Where(edge => near.Contains(edge.Source) || near.Contains(edge.Target));
            near = [.. touching.SelectMany(edge => new[] { edge.Source, edge.Target })];
        }

        var far = result
            .Model.Edges.Zip(result.Intervals)
            .Where(edge => !near.Contains(edge.First.Source) && !near.Contains(edge.First.Target));
        Assert.NotEmpty(far);
        Assert.All(far, edge => Assert.NotNull(edge.Second.High));
    }

    [Fact]
    public void A_trees_gateway_moves_when_it_dies()
    {
        string gateway = new Graphs.Topology(Grid.Problem.Graph).Name(0);
        Assert.Equal([gateway], Fit("tree", new Fault(FaultKind.Death) { Nodes = [gateway], FromRound = 3 }).LostNodes);
    }

    [Fact]
    public void A_fit_outlives_its_leader()
    {
        FitResult result = Fit("elected", new Fault(FaultKind.Death) { Nodes = ["coordinator"], FromRound = 30 });
        Assert.Equal(
            result.Statistics.Timeline.First(entry => entry.Kind == "elected").Detail,
            Assert.Single(result.LostNodes)
        );
        Assert.Contains(result.Starts, start => start.Name.StartsWith("before the loss", StringComparison.Ordinal));
    }

    [Fact]
    public void The_order_and_a_bias_are_still_found()
    {
        NetworkOptions network = Network("star", new Fault(FaultKind.Death) { Nodes = ["n0"], FromRound = 2 });
        FitResult result = OnNetwork.Fit(
            Grid.Problem,
            new FitOptions
            {
                Bias = true,
                RandomStarts = 0,
                MaxOrder = 3,
            },
            new SimulatedEngine(network)
        );
        Assert.InRange(result.Nmse, 0, 1e-12);
        Assert.Equal(2, result.Model.Order);
    }

    [Theory]
    [MemberData(nameof(Coordinators))]
    public void Without_the_flag_or_without_a_majority_the_run_ends_and_says_why(string coordinator)
    {
        string Failure(NetworkOptions network) =>
            Assert
                .Throws<RunInterruptedException>(() =>
                    OnNetwork.Fit(Grid.Problem, Options, new SimulatedEngine(network))
                )
                .Message;

        Assert.Contains(
            "--survive",
            Failure(Network(coordinator, new Fault(FaultKind.Death) { Nodes = ["n9"] }) with { Survive = false })
        );
        Assert.Contains(
            "half",
            Failure(
                Network(
                    coordinator,
                    new Fault(FaultKind.Death) { Nodes = [.. Grid.Problem.Graph.Nodes.Take(40)], FromRound = 1 }
                )
            )
        );
    }

    [Theory]
    [MemberData(nameof(Coordinators))]
    public void A_fault_that_heals_costs_no_node(string coordinator)
    {
        FitResult result = Fit(
            coordinator,
            new Fault(FaultKind.Crash) { Nodes = ["n9"], Duration = TimeSpan.FromMinutes(1) }
        );
        Assert.Equal(1, result.Statistics.Faults.Crashes);
        Assert.Empty(result.LostNodes);
        Assert.Equal(Fit(coordinator).Model.Weights, result.Model.Weights);
    }

    private static NetworkOptions Network(string coordinator, params Fault[] faults) =>
        new()
        {
            Survive = true,
            Faults = faults,
            Coordinator = coordinator == "elected" ? CoordinatorKind.Elected : CoordinatorKind.Fixed,
            CoordinatorLinks = coordinator == "tree" ? CoordinatorLinks.Tree : CoordinatorLinks.Star,
        };

    private static FitResult Fit(string coordinator, params Fault[] faults) =>
        OnNetwork.Fit(
            Grid.Problem,
            Options with
            {
                MaxIterations = 120,
            },
            new SimulatedEngine(Network(coordinator, faults))
        );

    private static int[] LowerHalf(FilterModel model) =>
        [.. model.Edges.Index().Where(edge => edge.Item.Source >= 40).Select(edge => edge.Index)];

    private static double ErrorOfLowerHalf(FitResult result, FilterModel truth) =>
        new WeightComparison(
            [.. LowerHalf(truth).Select(edge => result.Model.Weights[edge])],
            [.. LowerHalf(truth).Select(edge => truth.Weights[edge])]
        ).WeightError;

    private static void AssertLowerHalfIsRight(FitResult result)
    {
        Assert.InRange(ErrorOfLowerHalf(result, Grid.Truth), 0, 1e-3);
        Assert.DoesNotContain(LowerHalf(result.Model), edge => result.Intervals[edge].IsDetermined == false);
    }
}
