using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>
/// A small problem and a plan of faults, both drawn from one seed. The faults all heal, unless the run may survive
/// them.
/// </summary>
internal sealed record ChaosCase(Problem Problem, FitOptions Options, NetworkOptions Network)
{
    public static ChaosCase Draw(int seed, CoordinatorKind coordinator = CoordinatorKind.Fixed)
    {
        var dice = new Dice(new SeededRandom(seed, -3), coordinator == CoordinatorKind.Elected);
        CaseOptions shape = dice.Shape();
        Problem problem = SyntheticCase.Generate(shape, seed).Problem;
        dice.PerhapsSpoil(problem);
        problem = coordinator == CoordinatorKind.Elected ? Connected(problem) : problem;
        return new ChaosCase(
            problem,
            dice.Options(shape) with
            {
                Seed = seed,
            },
            dice.Network(problem.Graph, maySurvive: !shape.IsInverse) with
            {
                Coordinator = coordinator,
            }
        );
    }

    /// <summary>Joins the components in a chain, since only one can elect a leader.</summary>
    private static Problem Connected(Problem problem)
    {
        var topology = new Topology(problem.Graph);
        int[] roots = [.. topology.Roots.Select(root => topology.GraphIndex[root])];
        return new Problem(
            new Graph(problem.Graph.Nodes, problem.Graph.Edges.Concat(roots.Zip(roots.Skip(1)))),
            problem.X,
            problem.Y,
            problem.IsSeries
        );
    }

    private sealed class Dice(SeededRandom random, bool isElected)
    {
        public CaseOptions Shape()
        {
            var shape = new CaseOptions
            {
                Kind = Pick(Enum.GetValues<GraphKind>()),
                Nodes = 8 + random.Next(10),
                Degree = 3 + random.Next(2),
                Samples = 24 + random.Next(20),
                Order = 1 + random.Next(3),
                Shift = Pick(Enum.GetValues<ShiftFamily>()),
                SnrDb = random.Chance(0.7) ? 30 : null,
            };
            return random.Next(20) switch
            {
                0 or 1 => shape with { IsSeries = true, SnrDb = null },
                2 => shape with { Season = 6, SnrDb = null },
                3 => shape with { Lags = 2 },
                4 => shape with { HasBias = true, HasScales = random.Chance(0.5) },
                5 => shape with { IsInverse = true, Order = 1, Shift = ShiftFamily.Laplacian },
                _ => shape,
            };
        }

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
                Order = random.Chance(0.1) ? null : shape.Order,
                MaxOrder = 3,
                Shift = isElected && shape.Shift == ShiftFamily.Directed ? ShiftFamily.Symmetric : shape.Shift,
                MaxIterations = random.Chance(0.1) ? 30 : 2 + random.Next(5),
                Lags = shape.Lags > 1 ? shape.Lags : null,
                Season = shape.Season,
                Bias = shape.HasBias ? true : null,
                ScaleNodes = shape.HasScales ? true : null,
                Inverse = shape.IsInverse && !isElected ? true : null,
            };
            if (shape is not { Lags: 1, Season: null, IsInverse: false, HasBias: false })
            {
                return options;
            }

            options = options with { Passes = Pick(Enum.GetValues<PassMode>()) };
            StartKind first = random.Chance(0.1) ? StartKind.Candidates : StartKind.Laplacian;
            return random.Chance(0.4) ? options with { Method = FitMethod.Paper, Starts = [first, StartKind.Adjacency] }
                : random.Chance(0.02) ? options with { Widen = true, MaxIterations = 2, Passes = null }
                : options;
        }

        public NetworkOptions Network(Graph graph, bool maySurvive)
        {
            var faults = new FaultDice(random, graph, rounds: 20, seconds: 0.08);
            bool survives = maySurvive && random.Chance(0.25);

            // A voter that has lost its storage is as good as dead.
            bool losesStorage = random.Chance(0.2) && (survives || !isElected);
            var network = new NetworkOptions
            {
                CoordinatorLinks = Pick(Enum.GetValues<CoordinatorLinks>()),
                Latency = faults.Milliseconds(3),
                Jitter = faults.Milliseconds(3),
                Bandwidth = random.Chance(0.3) ? 1e6 : null,
                Survive = survives,
                Faults =
                [
                    .. faults.Healing(),
                    .. isElected ? CoordinatorCrash.AgainstLeaders(faults) : [],
                    .. losesStorage ? faults.Crashes<StorageLoss>(1) : [],
                    .. survives && random.Chance(0.7) ? faults.Crashes<Death>(2) : [],
                ],
            };
            var radio = new Radio { Access = Pick(Enum.GetValues<RadioAccess>()) };
            return random.Chance(0.3) ? network with { Radio = radio, Links = faults.SomeWeakLinks() } : network;
        }

        private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
    }
}
