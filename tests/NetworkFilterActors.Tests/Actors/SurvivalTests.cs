using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;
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
    [InlineData("tree")]
    [InlineData("elected")]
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
    public void Deaths_in_a_row_do_not_end_an_elected_run()
    {
        Fault[] deaths =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(i => new Fault(FaultKind.Death)
                {
                    Nodes = [$"n{i}"],
                    From = TimeSpan.FromSeconds(0.1 + 20 * i),
                }),
        ];
        var engine = new SimulatedEngine(Network("elected", deaths) with { Deadline = TimeSpan.FromSeconds(30) });
        Assert.Equal(5, OnNetwork.Fit(Grid.Problem, Options with { MaxIterations = 10 }, engine).LostNodes.Count);
    }

    [Fact]
    public void The_determined_weights_set_the_scale_and_the_model_is_judged_on_the_nodes_that_remain()
    {
        var tree = SyntheticCase.Generate(
            new CaseOptions
            {
                Kind = GraphKind.Tree,
                Nodes = 15,
                Samples = 3000,
                Order = 2,
                SnrDb = 40,
            },
            0
        );
        FitResult result = OnNetwork.Fit(
            tree.Problem,
            Options,
            new SimulatedEngine(Network("star", new Fault(FaultKind.Death) { Nodes = ["n1"], FromRound = 10 }))
        );
        int[] determined = [.. Enumerable.Range(0, 14).Where(edge => result.Intervals[edge].IsDetermined == true)];
        double scale = determined.Average(edge => tree.Truth.Weights[edge]);
        Assert.Equal(VerdictKind.Holds, result.Verdict.Kind);
        Assert.Equal(1, determined.Average(edge => result.Model.Weights[edge]), 1e-12);
        Assert.InRange(
            determined.Count(edge =>
                tree.Truth.Weights[edge] / scale is var truth
                && truth >= result.Intervals[edge].Low
                && truth <= result.Intervals[edge].High
            ),
            9,
            10
        );
    }

    [Theory]
    [InlineData("star")]
    [InlineData("elected")]
    public void A_resumed_run_keeps_its_write_offs_and_its_place_in_the_plan_of_faults(string coordinator)
    {
        Fault first = new(FaultKind.Death) { Nodes = ["n9"], FromRound = 10 };
        long[] rounds =
        [
            .. Resumed(new SolverState(), coordinator, first)
                .Trace.Where(row => row.Start.Contains("lost"))
                .Select(row => row.Round.Value),
        ];
        Fault second = new(FaultKind.Death) { Nodes = ["n54"], FromRound = (int)rounds[^2] };
        SolverState state = StoppedAfter(rounds[1], coordinator, first, second);
        double seconds = state.Trace[^1].Seconds.Value;
        FitResult result = Resumed(state, coordinator, first, second);
        Assert.Equal(["n9", "n54"], result.LostNodes);
        Assert.Equal(
            "n54",
            Assert
                .Single(result.Statistics.Timeline, entry => entry.Kind == "node lost" && entry.Seconds > seconds)
                .Detail
        );
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("never fired"));
    }

    [Fact]
    public void Nodes_that_are_placed_anew_after_a_lost_worker_keep_their_write_offs()
    {
        (NetworkOptions network, SolverState state) = (Network("elected"), new SolverState());
        PreparedFit fit = Preparation.Run(Grid.Problem, Options, new SimulatedEngine(network), state);
        var run = new ElectedRun(ElectedJob.Of(fit, state) with { State = state }, network, Timing.Processes);
        state.WrittenOff = Losses.None.WithNodes([0]);
        Assert.Equal([0], ((NodeSetup)run.Place(generation: 2).Load(1)).Wiring.Cut);
    }

    [Fact]
    public void Another_loss_of_the_same_size_does_not_reuse_the_descents_of_the_first()
    {
        Fault Death(string node) => new(FaultKind.Death) { Nodes = [node], FromRound = 1 };
        SolverState state = StoppedAfter(60, "star", Death("n9"));
        FitResult expected = Resumed(new SolverState(), "star", Death("n14"));
        Assert.Equal(expected.Model.Weights, Resumed(state, "star", Death("n14")).Model.Weights);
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

    private static FitResult Resumed(SolverState state, string coordinator, params Fault[] faults) =>
        Identification.Fit(
            Grid.Problem,
            Options with
            {
                MaxIterations = 30,
                Starts = [StartKind.Unit],
                Checks = false,
            },
            new SimulatedEngine(Network(coordinator, faults)),
            state,
            default
        );

    private static SolverState StoppedAfter(double rounds, string coordinator, params Fault[] faults)
    {
        var state = new SolverState();
        void Stop(IterationRecord? row) => _ = row?.Round >= rounds ? throw new RunInterruptedException("Enough.") : 0;
        state.Changed += Stop;
        Assert.Throws<RunInterruptedException>(() => Resumed(state, coordinator, faults));
        state.Changed -= Stop;
        return state;
    }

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
