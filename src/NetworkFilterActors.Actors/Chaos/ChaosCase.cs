using NetworkFilterActors.Algebra;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>A small problem and a plan of faults that all heal, both drawn from one seed.</summary>
internal sealed record ChaosCase(Problem Problem, FitOptions Options, NetworkOptions Network)
{
    public static ChaosCase Draw(int seed)
    {
        var random = new SeededRandom(seed, -3);
        T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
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
        Problem problem = SyntheticCase.Generate(shape, seed).Problem;
        var options = new FitOptions
        {
            Order = shape.Order,
            Shift = shape.Shift,
            Seed = seed,
            MaxIterations = 2 + random.Next(5),
        };
        if (random.Chance(0.4))
        {
            options = options with
            {
                Method = FitMethod.Paper,
                Starts = [random.Chance(0.1) ? StartKind.Candidates : StartKind.Laplacian, StartKind.Adjacency],
            };
        }

        TimeSpan Milliseconds(double most) => TimeSpan.FromMilliseconds(random.Between(0.1, most));
        string[] SomeNodes() => [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => Pick(problem.Graph.Nodes))];
        Fault Windowed(Fault fault) =>
            1 + random.Next(12) is var round && random.Chance(0.5)
                ? fault with
                {
                    FromRound = round,
                    ToRound = round + random.Next(3),
                }
                : fault with
                {
                    From = TimeSpan.FromMilliseconds(4 * round),
                    Until = TimeSpan.FromMilliseconds(4 * round) + Milliseconds(800),
                };
        (int source, int target) = Pick(problem.Graph.Edges);
        Fault[] menu =
        [
            new(FaultKind.Loss)
            {
                Probability = random.Between(0.01, 0.3),
                Traffic = Pick(Enum.GetValues<FaultTraffic>()),
            },
            new(FaultKind.Burst) { Enter = random.Between(0.01, 0.1), Leave = random.Between(0.2, 0.6) },
            new(FaultKind.Duplicate) { Probability = random.Between(0.05, 0.5) },
            new(FaultKind.Delay) { Probability = random.Between(0.05, 0.5), Jitter = Milliseconds(30) },
            new(FaultKind.Straggler) { Nodes = SomeNodes(), Delay = Milliseconds(20) },
            Windowed(
                new(FaultKind.Outage)
                {
                    Links = [(problem.Graph.Nodes[source], problem.Graph.Nodes[target])],
                    OneWay = random.Chance(0.5),
                }
            ),
            Windowed(new(FaultKind.Partition) { Nodes = SomeNodes(), OneWay = random.Chance(0.5) }),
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
        var network = new NetworkOptions
        {
            CoordinatorLinks = Pick(Enum.GetValues<CoordinatorLinks>()),
            Latency = Milliseconds(3),
            Jitter = Milliseconds(3),
            Bandwidth = random.Chance(0.3) ? 1e6 : null,
            Faults = [.. menu.Where(_ => random.Chance(0.45))],
        };
        return new ChaosCase(problem, options, network);
    }
}
