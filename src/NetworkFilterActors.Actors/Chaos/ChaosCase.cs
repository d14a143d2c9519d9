using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>A small problem and a plan of faults that all heal, both drawn from one seed.</summary>
internal sealed record ChaosCase(Problem Problem, FitOptions Options, NetworkOptions Network)
{
    public static ChaosCase Draw(int seed, CoordinatorKind coordinator = CoordinatorKind.Fixed)
    {
        var dice = new Dice(new SeededRandom(seed, -3));
        CaseOptions shape = dice.Shape();
        Problem problem = SyntheticCase.Generate(shape, seed).Problem;
        dice.PerhapsSpoil(problem);
        FitOptions options = dice.Options(shape) with { Seed = seed };
        NetworkOptions network = dice.Network(problem.Graph);
        if (coordinator == CoordinatorKind.Fixed)
        {
            return new ChaosCase(problem, options, network);
        }

        options = options.Shift == ShiftFamily.Directed ? options with { Shift = ShiftFamily.Symmetric } : options;
        Fault[] faults = [.. network.Faults, .. dice.AgainstLeaders(problem.Graph)];
        return new ChaosCase(Connected(problem), options, network with { Coordinator = coordinator, Faults = faults });
    }

    /// <summary>Joins the components in a chain, since only one can elect a leader.</summary>
    private static Problem Connected(Problem problem)
    {
        var topology = new Topology(problem.Graph);
        int[] roots = [.. topology.Roots.Select(root => topology.GraphIndex[root])];
        return Problem.FromPairs(
            new Graph(problem.Graph.Nodes, problem.Graph.Edges.Concat(roots.Zip(roots.Skip(1)))),
            problem.X,
            problem.Y
        );
    }

    private sealed class Dice(SeededRandom random)
    {
        public CaseOptions Shape() =>
            new()
            {
                Kind = Pick(Enum.GetValues<GraphKind>()),
                Nodes = 8 + random.Next(10),
                Degree = 3 + random.Next(2),
                Samples = 24 + random.Next(20),
                Order = 1 + random.Next(3),
                Shift = Pick(Enum.GetValues<ShiftFamily>()),
                SnrDb = random.Chance(0.7) ? 30 : null,
            };

        /// <summary>Some cases get gaps or outliers, so that the samples are weighed.</summary>
        public void PerhapsSpoil(Problem problem)
        {
            double gaps = random.Chance(0.15) ? 0.03 : 0;
            double outliers = random.Chance(0.15) ? 0.03 : 0;
            foreach ((double[] inputs, double[] outputs) in problem.X.Zip(problem.Y))
            {
                for (int t = 0; t < inputs.Length; t++)
                {
                    inputs[t] = random.Chance(gaps) ? double.NaN : inputs[t];
                    outputs[t] *= random.Chance(outliers) ? 100 : 1;
                }
            }
        }

        public FitOptions Options(CaseOptions shape)
        {
            var options = new FitOptions
            {
                Order = shape.Order,
                Shift = shape.Shift,
                MaxIterations = random.Chance(0.1) ? 30 : 2 + random.Next(5),
                Passes = Pick(Enum.GetValues<PassMode>()),
            };
            if (!random.Chance(0.4))
            {
                return options;
            }

            StartKind first = random.Chance(0.1) ? StartKind.Candidates : StartKind.Laplacian;
            return options with { Method = FitMethod.Paper, Starts = [first, StartKind.Adjacency] };
        }

        public NetworkOptions Network(Graph graph)
        {
            Fault[] menu = OneFaultOfEachKind(graph);
            var network = new NetworkOptions
            {
                CoordinatorLinks = Pick(Enum.GetValues<CoordinatorLinks>()),
                Latency = Milliseconds(3),
                Jitter = Milliseconds(3),
                Bandwidth = random.Chance(0.3) ? 1e6 : null,
                Faults = [.. menu.Where(_ => random.Chance(0.45))],
            };
            return random.Chance(0.3) ? network with { Radio = new Radio(), Links = SomeWeakLinks(graph) } : network;
        }

        /// <summary>
        /// Crashes of the leader all through the fit and in quick succession, which hit the next election and its first
        /// round; and a partition that heals.
        /// </summary>
        public Fault[] AgainstLeaders(Graph graph)
        {
            int round = 1 + random.Next(40);
            TimeSpan? away = random.Chance(0.5) ? Milliseconds(2000) : null;
            return
            [
                new(FaultKind.CoordinatorCrash)
                {
                    Count = 1 + random.Next(3),
                    FromRound = 1,
                    ToRound = 60,
                    Duration = away,
                },
                new(FaultKind.CoordinatorCrash)
                {
                    Count = random.Next(4),
                    FromRound = round,
                    ToRound = round + 1,
                },
                new(FaultKind.Partition)
                {
                    Nodes = SomeNodes(graph),
                    OneWay = random.Chance(0.3),
                    FromRound = round,
                    ToRound = round + random.Next(4),
                },
            ];
        }

        private Fault[] OneFaultOfEachKind(Graph graph)
        {
            (int source, int target) = Pick(graph.Edges);
            (string, string) link = (graph.Nodes[source], graph.Nodes[target]);
            return
            [
                new(FaultKind.Loss)
                {
                    Probability = random.Between(0.01, 0.3),
                    Traffic = Pick(Enum.GetValues<FaultTraffic>()),
                },
                new(FaultKind.Burst) { Enter = random.Between(0.01, 0.1), Leave = random.Between(0.2, 0.6) },
                new(FaultKind.Duplicate) { Probability = random.Between(0.05, 0.5) },
                new(FaultKind.Delay) { Probability = random.Between(0.05, 0.5), Jitter = Milliseconds(30) },
                new(FaultKind.Straggler) { Nodes = SomeNodes(graph), Delay = Milliseconds(20) },
                ForAWhile(new(FaultKind.Outage) { Links = [link], OneWay = random.Chance(0.5) }),
                ForAWhile(new(FaultKind.Partition) { Nodes = SomeNodes(graph), OneWay = random.Chance(0.5) }),
                new(FaultKind.Crash)
                {
                    Count = 1 + random.Next(6),
                    FromRound = 1,
                    ToRound = 20,
                    Duration = random.Chance(0.5) ? Milliseconds(100) : null,
                },
                new(FaultKind.CoordinatorCrash)
                {
                    Count = 1 + random.Next(2),
                    FromRound = 1,
                    ToRound = 20,
                },
            ];
        }

        /// <summary>Limits a fault to some rounds, or to some time.</summary>
        private Fault ForAWhile(Fault fault)
        {
            int round = 1 + random.Next(12);
            if (random.Chance(0.5))
            {
                return fault with { FromRound = round, ToRound = round + random.Next(3) };
            }

            TimeSpan from = TimeSpan.FromMilliseconds(4 * round);
            return fault with { From = from, Until = from + Milliseconds(800) };
        }

        private LinkQuality[] SomeWeakLinks(Graph graph) =>
            [
                .. graph
                    .Edges.Where(_ => random.Chance(0.2))
                    .Select(edge => new LinkQuality(
                        graph.Nodes[edge.Source],
                        graph.Nodes[edge.Target],
                        random.Between(0.3, 1)
                    )),
            ];

        private string[] SomeNodes(Graph graph) =>
            [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => Pick(graph.Nodes))];

        private TimeSpan Milliseconds(double most) => TimeSpan.FromMilliseconds(random.Between(0.1, most));

        private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
    }
}
