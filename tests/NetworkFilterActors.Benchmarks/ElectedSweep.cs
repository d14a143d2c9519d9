using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>An elected coordinator beside the fixed one, and fits that lose nodes beside those that do not.</summary>
internal sealed class ElectedSweep(Options options)
{
    private static readonly NetworkOptions Elected = new() { Coordinator = CoordinatorKind.Elected };

    public void Accuracy()
    {
        (double Ratio, double Bytes)[] runs =
        [
            .. options
                .Seeds(first: 1000, count: 100)
                .AsParallel()
                .Select(seed =>
                {
                    FitOptions fit = OptionsOf(seed, order: 3) with { Checks = false };
                    Problem problem = CaseOf(seed, nodes: 30, order: 3).Problem;
                    FitResult held = OnNetwork.Fit(problem, fit, new ActorEngine());
                    FitResult spread = OnNetwork.Fit(problem, fit, new ActorEngine(Elected));
                    return (
                        spread.Nmse / held.Nmse,
                        (double)spread.Statistics.Traffic.Bytes / held.Statistics.Traffic.Bytes
                    );
                }),
        ];
        Console.WriteLine(
            $"NMSE within 0.1% of the fixed coordinator's: {runs.Count(run => run.Ratio <= 1.001)} of {runs.Length}"
        );
        Console.WriteLine($"Median bytes: {runs.Select(run => run.Bytes).Median():0.0} times");
    }

    public static void LeadersLoad()
    {
        foreach (int nodes in new[] { 300, 30_000 })
        {
            var reports = new ReportsToLeader();
            var fit = OptionsOf(0, order: 2) with { Starts = [StartKind.Unit], MaxIterations = 2 };
            Problem problem = SyntheticCase
                .Generate(
                    new CaseOptions
                    {
                        Nodes = nodes,
                        Samples = 16,
                        Order = 2,
                        Degree = 8,
                    },
                    0
                )
                .Problem;
            OnNetwork.Fit(problem, fit, new SimulatedEngine(Elected with { EventLog = reports }));
            Console.WriteLine($"N={nodes}: bytes of a report, pass by pass: {reports.Describe()}");
        }
    }

    public void Survival()
    {
        NetworkOptions[] networks = [new(), new() { CoordinatorLinks = CoordinatorLinks.Tree }, Elected];
        foreach ((string name, NetworkOptions network) in new[] { "star", "tree", "elected" }.Zip(networks))
        {
            double[] ratios =
            [
                .. options
                    .Seeds(first: 1000, count: 12)
                    .AsParallel()
                    .AsOrdered()
                    .Select(seed => FarErrorRatio(seed, network)),
            ];
            Console.WriteLine(
                $"{name}: far weight error over the fault-free one: "
                    + $"{string.Join(' ', ratios.Select(ratio => $"{ratio:0.00}"))}"
            );
        }
    }

    private static ShiftFamily FamilyOf(int seed) => seed % 2 == 0 ? ShiftFamily.Laplacian : ShiftFamily.Adjacency;

    private static FitOptions OptionsOf(int seed, int order) =>
        new()
        {
            Order = order,
            Shift = FamilyOf(seed),
            Seed = seed,
        };

    private static SyntheticCase CaseOf(int seed, int nodes, int order) =>
        SyntheticCase.Generate(
            new CaseOptions
            {
                Nodes = nodes,
                Order = order,
                Shift = FamilyOf(seed),
                SnrDb = 30,
            },
            seed
        );

    private static double FarErrorRatio(int seed, NetworkOptions network)
    {
        const int Order = 2;
        (Problem problem, FilterModel truth, _) = CaseOf(seed, nodes: 300, Order);
        Fault deaths = new(FaultKind.Death) { Count = 3, FromRound = 3 };
        FitResult whole = OnNetwork.Fit(problem, OptionsOf(seed, Order), new ActorEngine(network));
        FitResult rest = OnNetwork.Fit(
            problem,
            OptionsOf(seed, Order),
            new SimulatedEngine(network with { Survive = true, Faults = [deaths] })
        );

        var topology = new Topology(problem.Graph);
        var search = new BreadthFirst(topology);
        HashSet<int> near =
        [
            .. Enumerable
                .Range(0, topology.Count)
                .Where(node => rest.LostNodes.Contains(topology.Name(node)))
                .SelectMany(node => search.From(node, 2 * Order).ToArray())
                .Select(node => topology.GraphIndex[node]),
        ];
        double[] Far(FilterModel model) =>
            [
                .. model
                    .WeightedEdges.Where(edge => !near.Contains(edge.Source) && !near.Contains(edge.Target))
                    .Select(edge => edge.Weight),
            ];
        return new WeightComparison(Far(rest.Model), Far(truth)).WeightError
            / new WeightComparison(Far(whole.Model), Far(truth)).WeightError;
    }

    /// <summary>
    /// Keeps from an event log the sizes of each pass's reports, those that reach the leader among them.
    /// </summary>
    private sealed class ReportsToLeader : StringWriter
    {
        private readonly SortedSet<(int Pass, int Bytes)> _sizes = [];

        public override void Write(string value)
        {
            if (value.Contains("\"Contribution\""))
            {
                JsonNode line = JsonNode.Parse(value);
                _sizes.Add(((int)line["pass"], (int)line["bytes"]));
            }
        }

        public string Describe() => string.Join(' ', _sizes.Select(size => size.Bytes));
    }
}
