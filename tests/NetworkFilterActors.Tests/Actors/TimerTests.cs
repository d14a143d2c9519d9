using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Tests;

public class TimerTests
{
    private static readonly Problem Problem = SyntheticCase
        .Generate(
            new CaseOptions
            {
                Nodes = 16,
                Samples = 200,
                Order = 2,
                SnrDb = 30,
            },
            0
        )
        .Problem;

    private static readonly FitOptions Options = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        Checks = false,
        Starts = [StartKind.Raise, StartKind.Unit, StartKind.Laplacian],
    };

    [Theory]
    [InlineData(CoordinatorKind.Fixed)]
    [InlineData(CoordinatorKind.Elected)]
    public async Task A_fault_that_is_yet_to_come_changes_no_timer(CoordinatorKind coordinator)
    {
        var network = new NetworkOptions
        {
            Coordinator = coordinator,
            Faults = [new(FaultKind.Loss) { Probability = 0.1 }],
        };
        TimeSpan never = TimeSpan.FromDays(1);
        Fault[] later =
        [
            new(FaultKind.Loss) { Probability = 0.8, From = never },
            new(FaultKind.Delay) { Delay = TimeSpan.FromSeconds(1), From = never },
        ];
        RunStatistics plain = await Run(network);
        RunStatistics foretold = await Run(network with { Faults = [.. network.Faults, .. later] });
        Assert.Equal((plain.Traffic, plain.VirtualSeconds), (foretold.Traffic, foretold.VirtualSeconds));
    }

    [Theory]
    [InlineData(0.0003, 1.1, 2)]
    [InlineData(0.01, 1.4, 4)]
    public async Task Rare_loss_on_slow_links_starts_no_storm(double loss, double mostBytes, double mostTime)
    {
        var network = new NetworkOptions { Bandwidth = 250e3 };
        RunStatistics clean = await Run(network);
        foreach (int seed in Enumerable.Range(0, 4))
        {
            RunStatistics lossy = await Run(
                network with
                {
                    Faults = [new(FaultKind.Loss) { Probability = loss }],
                },
                seed
            );
            Assert.InRange(lossy.Traffic.Bytes, clean.Traffic.Bytes, mostBytes * clean.Traffic.Bytes);
            Assert.InRange(lossy.VirtualSeconds.Value, 0, mostTime * clean.VirtualSeconds.Value);
        }
    }

    [Fact]
    public async Task Waits_follow_the_links_that_they_measure()
    {
        var network = new NetworkOptions { Faults = [new(FaultKind.Loss) { Probability = 0.05 }] };
        RunStatistics fast = await Run(network);
        RunStatistics slow = await Run(network with { Latency = TimeSpan.FromSeconds(1) });
        Assert.InRange(slow.Traffic.Bytes, 0, 1.1 * fast.Traffic.Bytes);
        Assert.InRange(slow.VirtualSeconds.Value / fast.VirtualSeconds.Value, 700, 1400);
    }

    [Fact]
    public async Task With_survive_the_nodes_watch_each_other_even_where_no_fault_is_declared() =>
        Assert.True((await Run(new() { Survive = true })).Traffic.Messages > (await Run(new())).Traffic.Messages);

    private static async Task<RunStatistics> Run(NetworkOptions network, int seed = 0) =>
        (await Identification.FitAsync(Problem, Options with { Seed = seed }, new SimulatedEngine(network))).Statistics;
}
