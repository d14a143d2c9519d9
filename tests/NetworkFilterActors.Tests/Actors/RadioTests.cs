using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>The figures are worked out by hand, for IEEE 802.15.4 on a path of nodes 0 - 1 - 2 - ...</summary>
public class RadioTests
{
    private const double SecondsPerByte = 8 / 250e3;
    private const double SendingPerByte = 3 * 0.0174 * SecondsPerByte;
    private const double ReceivingPerByte = 3 * 0.0188 * SecondsPerByte;

    /// <summary>
    /// With its header a message of 30 numbers has 264 bytes: frames of 116, 116 and 32, each with 17 more.
    /// </summary>
    private const int OnTheAir = 264 + 3 * 17;

    [Fact]
    public async Task A_message_to_one_neighbour_is_three_frames_and_three_acknowledgements()
    {
        RunStatistics run = await Run(2, "0", node => node.Send(0, new double[30]));
        Assert.Equal((6, OnTheAir + 33), (run.Traffic.Frames, run.Traffic.Bytes));
        Assert.Equal((OnTheAir + 33) * SecondsPerByte, run.VirtualSeconds.Value, 1e-12);
        Assert.Equal(OnTheAir * SendingPerByte + 33 * ReceivingPerByte, run.NodeJoules[0], 1e-12);
        Assert.Equal(OnTheAir * ReceivingPerByte + 33 * SendingPerByte, run.NodeJoules[1], 1e-12);
        Assert.Equal((run.NodeJoules.Sum(), run.NodeJoules[1]), (run.Traffic.Joules, run.Traffic.BusiestNodeJoules));
    }

    [Fact]
    public async Task A_broadcast_is_sent_once_and_heard_twice()
    {
        RunStatistics run = await Run(3, "1", node => node.Broadcast(new double[30]));
        Assert.Equal((3, OnTheAir), (run.Traffic.Frames, run.Traffic.Bytes));
        Assert.Equal(OnTheAir * (SendingPerByte + 2 * ReceivingPerByte), run.Traffic.Joules.Value, 1e-12);
    }

    [Theory]
    [InlineData("01", 2)]
    [InlineData("02", 2)]
    [InlineData("03", 1)]
    [InlineData("012", 3)]
    public async Task Nodes_within_two_hops_take_turns(string senders, int turns) =>
        Assert.Equal(
            turns * OnTheAir * SecondsPerByte,
            (await Run(4, senders, node => node.Broadcast(new double[30]))).VirtualSeconds.Value,
            1e-12
        );

    [Theory]
    [InlineData("0", "1", 4 * 49, 1)]
    [InlineData("1", "0", 4 * 49 + 4 * 11, 0)]
    public async Task A_frame_is_tried_four_times_if_it_or_its_acknowledgement_is_lost(
        string from,
        string to,
        int bytes,
        int dropped
    )
    {
        RunStatistics run = await Run(2, "0", node => node.Send(0, [1]), new LinkQuality(from, to, 0));
        Assert.Equal((bytes, dropped), (run.Traffic.Bytes, run.Faults.Dropped));
    }

    [Fact]
    public async Task A_lost_frame_of_a_long_broadcast_costs_about_that_frame()
    {
        RunStatistics clean = await Run(2, "0", node => node.Broadcast(new double[14_497]));
        RunStatistics lossy = await Run(
            2,
            "0",
            node => node.Broadcast(new double[14_497]),
            new LinkQuality("0", "1", 0.9)
        );
        Assert.Equal((1000, 0), (clean.Traffic.Frames, lossy.Faults.Dropped));
        Assert.InRange((double)lossy.Traffic.Bytes / clean.Traffic.Bytes, 1.08, 1.16);
    }

    [Fact]
    public async Task Collecting_is_priced_on_the_same_radio()
    {
        // A node's 20 rows of x and y are 320 bytes. The far hop carries 3 frames, and the near one 6.
        const int Data = 320 + 3 * 17 + 640 + 6 * 17;
        Traffic clean = (await Run(3, "", _ => { })).Traffic;
        Assert.Equal(Data + 9 * 11, clean.CollectBytes);
        Assert.Equal((Data + 9 * 11) * (SendingPerByte + ReceivingPerByte), clean.CollectJoules.Value, 1e-12);
        Assert.Equal(
            (742 + 33) * SendingPerByte + (371 + 66) * ReceivingPerByte,
            clean.CollectBusiestNodeJoules.Value,
            1e-12
        );

        // Half of the frames arrive, and a quarter of the tries are answered.
        LinkQuality[] halves = [new("0", "1", 0.5), new("1", "0", 0.5), new("1", "2", 0.5), new("2", "1", 0.5)];
        double tries = (1 + 0.75 + 0.5625 + 0.421875) / (1 - 1 / 16.0);
        Assert.Equal(tries * (Data + 0.5 * 9 * 11), (await Run(3, "", _ => { }, halves)).Traffic.CollectBytes, 1.0);
    }

    [Theory]
    [InlineData(CoordinatorKind.Fixed)]
    [InlineData(CoordinatorKind.Elected)]
    public async Task A_fit_on_a_lossy_radio_gives_the_model_of_perfect_links(CoordinatorKind coordinator)
    {
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 12,
                    Samples = 100,
                    Order = 2,
                    SnrDb = 30,
                },
                0
            )
            .Problem;
        var options = new FitOptions
        {
            Order = 2,
            Shift = ShiftFamily.Laplacian,
            MaxIterations = 10,
        };
        var network = new NetworkOptions { Coordinator = coordinator };
        FitResult wired = await Identification.FitAsync(problem, options, new SimulatedEngine(network));
        FitResult aired = await Identification.FitAsync(
            problem,
            options,
            new SimulatedEngine(network with { Radio = new(), Faults = [new(FaultKind.Loss) { Probability = 0.3 }] })
        );
        Assert.Equal(wired.Model.Weights, aired.Model.Weights);
        Assert.Equal(aired.Statistics.Traffic.Bytes, aired.Statistics.Traffic.Stages.ByStage().Sum());
        Assert.InRange(aired.Trace[^1].Joules.Value, 1e-3, aired.Statistics.Traffic.Joules.Value);
    }

    private static async Task<RunStatistics> Run(
        int nodes,
        string senders,
        Action<Node> deed,
        params LinkQuality[] links
    )
    {
        double[][] signals = [.. Enumerable.Range(0, nodes).Select(node => new SeededRandom(node).Gaussians(20, 1))];
        Problem path = Problem.FromPairs(
            Graph.FromEdges(nodes, Enumerable.Range(1, nodes - 1).Select(node => (node - 1, node))),
            signals,
            signals
        );
        var options = new FitOptions { Program = UserProgram.Of(() => new Sending(senders, deed)) };
        return (
            await Identification.FitAsync(path, options, new SimulatedEngine(new() { Radio = new(), Links = links }))
        ).Statistics;
    }

    private sealed class Sending(string senders, Action<Node> deed) : NodeProgram
    {
        public override void Start(Node node) => (senders.Contains(node.Facts.Name) ? deed : null)?.Invoke(node);
    }
}
