using MathNet.Numerics;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Condensing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>Condensed passes, against those on the samples and under faults.</summary>
public class CondensedTests
{
    /// <summary>Three folds and a holdout, in segments that are no multiple of a chunk.</summary>
    private static readonly SamplePlan Plan = new(
        FitCount: 700,
        HoldoutCount: 90,
        ValidationCount: 140,
        IsSeries: true
    );

    private static readonly FitOptions Condensed = new()
    {
        Order = 3,
        Shift = ShiftFamily.Laplacian,
        Passes = PassMode.Condensed,
        MaxIterations = 4,
    };

    [Theory]
    [InlineData("Sensor")]
    [InlineData("BarabasiAlbert")]
    [InlineData("Ring")]
    public void Every_window_and_order_agrees_with_the_samples(string kind)
    {
        Problem problem = WithMissingOutputs(Case(Enum.Parse<GraphKind>(kind), nodes: 60, samples: 790));
        foreach (int order in new[] { 1, 2, 4 })
        {
            List<double[]> samples = Answers(new DirectEngine(), problem, PassMode.Samples, order);
            List<double[]> condensed = Answers(new ActorEngine(), problem, PassMode.Condensed, order);
            Assert.All(samples.Zip(condensed), pair =>
                Assert.InRange(
                    Distance.Euclidean(pair.First, pair.Second),
                    0,
                    1e-10 * Distance.Euclidean(pair.First, new double[pair.First.Length])
                )
            );
        }
    }

    [Fact]
    public void Neither_the_engine_nor_a_wider_flood_changes_a_bit()
    {
        Problem problem = Case(GraphKind.Sensor, nodes: 80, samples: 790);
        var lossyTree = new NetworkOptions
        {
            CoordinatorLinks = CoordinatorLinks.Tree,
            Faults = [new Fault(FaultKind.Loss) { Probability = 0.05 }],
        };
        List<double[]> plain = Answers(new DirectEngine(), problem, PassMode.Condensed, order: 2);
        Assert.Equal(plain, Answers(new SimulatedEngine(lossyTree), problem, PassMode.Condensed, order: 2));
        Assert.Equal(plain, Answers(new ActorEngine(), problem, PassMode.Condensed, order: 2, orderBefore: 5));
    }

    [Fact]
    public void The_flood_carries_each_input_once_to_each_node_and_later_passes_do_not_grow()
    {
        Traffic Count(int samples) =>
            OnNetwork
                .Fit(
                    Case(GraphKind.Ring, 20, samples),
                    Condensed with
                    {
                        Checks = false,
                        MaxIterations = 0,
                        Starts = [StartKind.Unit],
                    },
                    new ActorEngine()
                )
                .Statistics.Traffic;
        Traffic few = Count(100);
        Traffic many = Count(200);
        Assert.Equal(20 * 6 * 100 * sizeof(double), many.SetupBytes - few.SetupBytes);
        Assert.Equal(few.Bytes - few.SetupBytes, many.Bytes - many.SetupBytes);

        // From the gateway of a ring of 20, the others are 1 to 9 hops away on each side, and one is 10.
        Assert.Equal((100 * 2 * 100 * 8, 10 * 2 * 100 * 8), (few.CollectBytes, few.CollectBusiestNodeBytes));
    }

    [Theory]
    [InlineData(FaultKind.Crash, 3)]
    [InlineData(FaultKind.Crash, 4)]
    [InlineData(FaultKind.Crash, 9)]
    [InlineData(FaultKind.CoordinatorCrash, 4)]
    public void A_crash_in_or_after_the_flood_is_met_by_another_flood(FaultKind kind, int round)
    {
        Problem problem = Case(GraphKind.Sensor, nodes: 20, samples: 700);
        FitResult clean = OnNetwork.Fit(problem, Condensed, new SimulatedEngine());
        var network = new NetworkOptions
        {
            Faults =
            [
                new Fault(kind)
                {
                    Count = 1,
                    FromRound = round,
                    ToRound = round,
                },
            ],
        };
        FitResult crashed = OnNetwork.Fit(problem, Condensed, new SimulatedEngine(network));
        Assert.Equal(1, crashed.Statistics.Faults.Crashes);
        Assert.True(crashed.Statistics.Traffic.SetupBytes > clean.Statistics.Traffic.SetupBytes);
        Assert.True(Invariants.HaveSameBits(clean.Model, crashed.Model));
    }

    [Fact]
    public void Auto_keeps_to_samples_for_hubs_few_samples_the_papers_method_and_best_effort()
    {
        FitOptions auto = Condensed with { Passes = null, MaxIterations = 0, Starts = [StartKind.Unit] };
        Problem usual = Case(GraphKind.Sensor, 100, 1000);
        var bestEffort = new SimulatedEngine(
            new NetworkOptions
            {
                Delivery = Delivery.BestEffort,
                Faults = [new Fault(FaultKind.Loss) { Probability = 0.02 }],
            }
        );
        PassMode Mode(Problem problem, FitOptions options, Engine engine = null) =>
            OnNetwork.Fit(problem, options, engine).Passes.Mode;
        Assert.Equal(PassMode.Condensed, Mode(usual, auto));
        Assert.Equal(PassMode.Samples, Mode(Case(GraphKind.BarabasiAlbert, 600, 1000), auto));
        Assert.Equal(PassMode.Samples, Mode(Case(GraphKind.Sensor, 100, 32), auto));
        Assert.Equal(PassMode.Samples, Mode(usual, auto with { Method = FitMethod.Paper }));
        Assert.Equal(PassMode.Samples, Mode(usual, auto, bestEffort));
        Assert.Equal(PassMode.Condensed, Mode(usual, Condensed with { Method = FitMethod.Paper }, bestEffort));
    }

    private static Problem Case(GraphKind kind, int nodes, int samples) =>
        SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Kind = kind,
                    Nodes = nodes,
                    Samples = samples,
                    Order = 2,
                    SnrDb = 20,
                },
                seed: 1
            )
            .Problem;

    /// <summary>Also one input that is zero and two that are equal, so that the factors are singular.</summary>
    private static Problem WithMissingOutputs(Problem problem)
    {
        double[][] inputs = [new double[problem.X[0].Length], problem.X[2], .. problem.X[2..]];
        double[][] outputs =
        [
            .. problem.Y.Select(
                (values, node) => values.Select((value, t) => (t + node) % 9 == 0 ? double.NaN : value).ToArray()
            ),
        ];
        return Problem.FromPairs(problem.Graph, inputs, outputs);
    }

    private static List<double[]> Answers(Engine engine, Problem problem, PassMode mode, int order, int orderBefore = 1)
    {
        async Task<List<double[]>> AskAsync(INetwork plain, Topology topology)
        {
            INetwork network = OnNetwork.InMode(plain, topology, mode, Plan);
            var random = new SeededRandom(0);
            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Between(-1, 1))];
            double[] shift = Draw(topology.SlotCount);
            double[] direction = Draw(topology.SlotCount);
            await network.RunAsync(new Pass(new PassSpec(new TapSumsPass(Basis.Powers(orderBefore)), 0, 700), shift));

            var answers = new List<double[]>();
            Basis basis = Basis.OrthogonalOn(topology, shift, order);
            foreach ((int first, int count, int validation) in new[] { (0, 280, 140), (0, 560, 140), (700, 90, 0) })
            {
                Filter Drawn() => new(basis, Draw(order + 1));
                PassKind[] kinds =
                [
                    new LinePass(Drawn()),
                    new TapSumsPass(basis),
                    new GradientPass(Drawn()),
                    new CostPass(Drawn()),
                ];
                foreach (PassKind kind in kinds)
                {
                    var spec = new PassSpec(kind, first, count) { Validation = kind is TapSumsPass ? validation : 0 };
                    PassResult result = await network.RunAsync(new Pass(spec, shift, direction));
                    answers.AddRange(result.Sums, result.Details);
                }
            }

            var regression = new PassSpec(new RegressionPass(order, topology.Count), 0, 560);
            answers.Add((await network.RunAsync(new Pass(regression, shift))).Sums);
            return answers;
        }

        return OnNetwork.Ask(engine, problem, AskAsync).Answer;
    }
}
