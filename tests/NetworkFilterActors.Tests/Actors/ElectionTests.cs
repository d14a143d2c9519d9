using System.Text.Json.Nodes;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class ElectionTests
{
    private static readonly NetworkOptions Elected = new() { Coordinator = CoordinatorKind.Elected };
    private static readonly CaseOptions Shape = new()
    {
        Nodes = 20,
        Samples = 100,
        Order = 2,
        SnrDb = 30,
    };
    private static readonly Problem Small = SyntheticCase.Generate(Shape, 0).Problem;
    private static readonly FitOptions Short = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        MaxIterations = 10,
    };

    [Theory]
    [InlineData(ShiftFamily.Laplacian, PassMode.Samples)]
    [InlineData(ShiftFamily.Adjacency, PassMode.Condensed)]
    [InlineData(ShiftFamily.Symmetric, PassMode.Samples)]
    public void The_papers_method_has_the_fixed_coordinators_trace(ShiftFamily family, PassMode passes)
    {
        Problem problem = SyntheticCase.Generate(new CaseOptions { Shift = family }, 1).Problem;
        var options = new FitOptions
        {
            Method = FitMethod.Paper,
            Order = 5,
            Shift = family,
            Passes = passes,
            MaxIterations = 20,
            Starts = [StartKind.Adjacency, StartKind.Laplacian],
        };

        var expected = OnNetwork.Fit(problem, options).Trace;
        var actual = OnNetwork.Fit(problem, options, new ActorEngine(Elected)).Trace;

        Assert.True(expected.Count > 40);
        Assert.Equal(
            expected.Select(row => (row.Start, row.Iteration)),
            actual.Select(row => (row.Start, row.Iteration))
        );
        Assert.All(expected.Zip(actual), rows => Assert.Equal(1, rows.Second.Nmse / rows.First.Nmse, 1e-9));
    }

    [Theory]
    [InlineData(ShiftFamily.Laplacian, 2)]
    [InlineData(ShiftFamily.Adjacency, 2)]
    [InlineData(ShiftFamily.Symmetric, 1)]
    public void Newton_reaches_the_fixed_coordinators_minimum_and_reports_its_models_error(
        ShiftFamily family,
        int order
    )
    {
        Problem problem = SyntheticCase.Generate(Shape with { Shift = family, Order = order }, 2).Problem;
        var options = new FitOptions { Order = order, Shift = family };

        FitResult result = OnNetwork.Fit(problem, options, new ActorEngine(Elected));

        Assert.Equal(1, result.Nmse / OnNetwork.Fit(problem, options).Nmse, 1e-3);
        double[] errors =
        [
            .. result
                .Model.Predict(problem.X)
                .Zip(problem.Y, (own, y) => own.Zip(y, (a, b) => (a - b) * (a - b)).Average()),
        ];
        Assert.All(errors.Zip(result.NodeErrors), pair => Assert.Equal(1, pair.Second / pair.First, 1e-9));
        Assert.Equal(1, result.Model.Weights.Average(Math.Abs), 1e-12);
    }

    [Fact]
    public void The_order_and_the_shift_are_chosen()
    {
        Problem problem = SyntheticCase
            .Generate(Shape with { Shift = ShiftFamily.Adjacency, Samples = 300 }, 3)
            .Problem;
        FilterModel model = OnNetwork.Fit(problem, new FitOptions { RandomStarts = 0 }, new ActorEngine(Elected)).Model;
        Assert.Equal((ShiftFamily.Adjacency, 2), (model.Shift, model.Order));
    }

    [Fact]
    public void A_series_with_gaps_is_forecast_about_as_well_as_by_a_fixed_coordinator()
    {
        Problem series = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 12,
                    Samples = 400,
                    Order = 1,
                    IsSeries = true,
                },
                0
            )
            .Problem;
        Array.Fill(series.X[3], double.NaN, 20, 150);
        var options = new FitOptions
        {
            MaxOrder = 2,
            Holdout = 0.2,
            Horizon = 2,
        };

        FitResult result = OnNetwork.Fit(series, options, new ActorEngine(Elected));

        Assert.Equal(1, result.Holdout.Model / OnNetwork.Fit(series, options).Holdout.Model, 0.02);
        Assert.Equal(2, result.Steps.Count);
    }

    [Fact]
    public void Every_message_follows_an_edge_and_the_observer_is_counted_apart()
    {
        var log = new StringWriter();
        Traffic traffic = OnNetwork
            .Fit(Small, Short with { MaxIterations = 2 }, new SimulatedEngine(Elected with { EventLog = log }))
            .Statistics.Traffic;

        JsonNode[] messages = MessagesIn(log);
        List<string> nodes = [.. Small.Graph.Nodes];
        Assert.Equal(traffic.Messages, messages.Length);
        Assert.All(messages, line =>
            Assert.NotEqual(
                -1,
                Small.Graph.IndexOfEdge(nodes.IndexOf((string)line["from"]), nodes.IndexOf((string)line["to"]))
            )
        );
        Assert.True(traffic.ObserverBytes > 0);
    }

    [Fact]
    public void What_goes_up_the_tree_has_the_same_size_on_any_graph_and_samples()
    {
        static IEnumerable<(int, int)> ReportSizes(int nodes, int samples)
        {
            var log = new StringWriter();
            Problem problem = SyntheticCase
                .Generate(Shape with { Kind = GraphKind.Grid, Nodes = nodes, Samples = samples }, 0)
                .Problem;
            FitOptions options = Short with
            {
                MaxIterations = 1,
                Starts = [StartKind.Unit],
                Passes = PassMode.Samples,
                NodeNoise = NodeNoiseMode.Equal,
            };
            OnNetwork.Fit(problem, options, new SimulatedEngine(Elected with { EventLog = log }));
            return MessagesIn(log)
                .Where(line => (string)line["type"] == "Contribution")
                .Select(line => ((int)line["pass"], (int)line["bytes"]))
                .Distinct();
        }

        Assert.Equal(ReportSizes(16, 30), ReportSizes(144, 200));
    }

    [Fact]
    public void A_fit_resumes_from_the_observers_checkpoint_without_repeating_a_step()
    {
        FitResult whole = OnNetwork.Fit(Small, Short, new ActorEngine(Elected));
        var state = new SolverState();
        Fault cut = new(FaultKind.Outage) { FromRound = 60 };
        Assert.Throws<RunInterruptedException>(() =>
            Identification.Fit(Small, Short, new SimulatedEngine(Elected with { Faults = [cut] }), state, default)
        );
        Assert.InRange(state.Trace.Count, 5, whole.Trace.Count - 1);

        FitResult resumed = Identification.Fit(Small, Short, new ActorEngine(Elected), state, default);

        Assert.True(Invariants.HaveSameBits(whole.Model, resumed.Model));
        Assert.Equal(whole.Trace.Select(row => row.Nmse), resumed.Trace.Select(row => row.Nmse));
    }

    [Fact]
    public void Leaders_crash_and_messages_are_lost_in_real_time_and_no_bit_changes()
    {
        Fault[] faults =
        [
            new(FaultKind.CoordinatorCrash)
            {
                Count = 3,
                FromRound = 5,
                ToRound = 50,
            },
            new(FaultKind.Loss) { Probability = 0.002 },
        ];
        FitResult result = OnNetwork.Fit(Small, Short, new ActorEngine(Elected with { Faults = faults }));

        Assert.True(
            Invariants.HaveSameBits(OnNetwork.Fit(Small, Short, new SimulatedEngine(Elected)).Model, result.Model)
        );
        Assert.True(
            result.Statistics.Faults is { Crashes: 3, Elections: > 1, Dropped: > 0 },
            $"{result.Statistics.Faults}"
        );
    }

    [Fact]
    public void A_tree_link_that_fails_brings_a_new_election()
    {
        Fault cut = new(FaultKind.Outage)
        {
            Nodes = ["n3"],
            From = TimeSpan.FromMilliseconds(200),
            Until = TimeSpan.FromSeconds(10),
        };
        FaultCounts counts = OnNetwork
            .Fit(Small, Short, new SimulatedEngine(Elected with { Faults = [cut] }))
            .Statistics.Faults;
        Assert.Equal((0, 2), (counts.Crashes, counts.Elections));
    }

    [Fact]
    public void Chaos_keeps_the_invariants_while_leaders_crash_in_every_phase()
    {
        HashSet<string> phases = [];
        foreach (int seed in Enumerable.Range(0, 30))
        {
            ChaosCase chaos = ChaosCase.Draw(seed, CoordinatorKind.Elected);
            (Violation violation, FitResult result) = Invariants.Check(
                chaos,
                new SimulatedEngine(chaos.Network),
                default
            );
            Assert.True(violation is null, $"{violation}. Replay: nfa chaos --seeds {seed} --coordinator elected");
            // There is no result where deaths left too few nodes.
            phases.UnionWith(
                (result?.Statistics.Timeline ?? [])
                    .Where(entry => entry.Kind == "leader crashed")
                    .Select(entry => entry.Detail)
            );
        }

        Assert.Equal(5, phases.Count);
    }

    [Fact]
    public void Chaos_catches_an_election_without_terms()
    {
        static Violation Violation(int seed)
        {
            ChaosCase chaos = ChaosCase.Draw(seed, CoordinatorKind.Elected);
            return Invariants
                .Check(chaos, new SimulatedEngine(chaos.Network) { Defects = new Defects(LacksTerms: true) }, default)
                .Violation;
        }

        Assert.Contains(Enumerable.Range(0, 10).Select(Violation), violation => violation is not null);
    }

    [Fact]
    public void Options_that_it_lacks_are_refused_by_name_and_defaults_are_skipped_with_a_note()
    {
        string Refusal(Problem problem, FitOptions options) =>
            Assert.Throws<InputException>(() => OnNetwork.Fit(problem, options, new ActorEngine(Elected))).Message;

        Assert.Contains(
            "--inverse, --shift directed",
            Refusal(Small, Short with { Shift = ShiftFamily.Directed, Inverse = true })
        );
        Assert.Contains(
            "2 components",
            Refusal(Problem.FromPairs(Graph.FromEdges(20, [(0, 1), (2, 3)]), Small.X, Small.Y), Short)
        );

        Problem withLoner = Problem.FromPairs(
            Graph.FromEdges(20, Enumerable.Range(0, 18).Select(node => (node, node + 1))),
            Small.X,
            Small.Y
        );
        string notes = string.Join('\n', OnNetwork.Fit(withLoner, Short, new ActorEngine(Elected)).Notes);
        Assert.All(["commutation start was skipped", "no intervals", "without an edge"], words =>
            Assert.Contains(words, notes)
        );
    }

    private static JsonNode[] MessagesIn(StringWriter log) =>
        [
            .. log.ToString()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonNode.Parse(line))
                .Where(line => (string)line["event"] == "message"),
        ];
}
