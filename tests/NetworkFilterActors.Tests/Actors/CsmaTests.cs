using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>The figures to meet are those of ns-3 3.37, with lr-wpan's defaults.</summary>
public class CsmaTests
{
    private static readonly NetworkOptions Csma = new() { Radio = new() { Access = RadioAccess.Csma } };

    /// <summary>With its header a message of 30 numbers has 264 bytes, of 21 short ones 116, and of one 32.</summary>
    [Theory]
    [InlineData(30, 64, false, 17.8)]
    [InlineData(21, 32, false, 6.8)]
    [InlineData(21, 32, true, 6.2)]
    [InlineData(1, 64, false, 4.1)]
    public void Messages_on_an_idle_link_take_as_long_as_in_ns_3(
        int numbers,
        int bits,
        bool isBroadcast,
        double milliseconds
    )
    {
        const int Messages = 400;
        var script = new Script
        {
            OnStart = node =>
            {
                for (int sent = 0; sent < Messages && node.Facts.Name == "0"; sent++)
                {
                    (
                        isBroadcast
                            ? values => node.Broadcast(values)
                            : (Action<double[]>)(values => node.Send(0, values))
                    )(new double[numbers]);
                }
            },
        };
        script.Run(Script.Path(2), Csma with { Precision = bits });
        Assert.Equal(Messages, script.Times("1", "message").Length);
        Assert.Equal(milliseconds, 1e3 * script.Times("1", "message")[^1] / Messages, 0.05 * milliseconds);
    }

    /// <summary>
    /// Each node broadcasts 35 messages of one frame, so nothing is repaired. ns-3 delivers 27% of them.
    /// </summary>
    [Fact]
    public void Most_of_a_burst_on_thirty_nodes_is_lost()
    {
        Graph graph = SyntheticCase.Generate(new CaseOptions { Samples = 1 }, 0).Problem.Graph;
        var script = new Script
        {
            OnStart = node => Enumerable.Range(0, 35).ToList().ForEach(_ => node.Broadcast(new double[11])),
        };
        RunStatistics run = script.Run(graph, Csma);
        Assert.InRange(script.Log.Count(entry => entry.Kind == "message") / (70.0 * graph.Edges.Count), 0.17, 0.37);
        Assert.InRange(run.Faults.AccessFailures, 300, 550);
    }

    [Fact]
    public void Nodes_that_cannot_hear_each_other_collide_more_than_nodes_that_can()
    {
        long Collisions(Graph graph) =>
            new Script
            {
                OnStart = node =>
                    Enumerable
                        .Range(0, node.Facts.Name == "1" ? 0 : 100)
                        .ToList()
                        .ForEach(_ => node.Send(node.Neighbours.ToList().IndexOf("1"), new double[11])),
            }
                .Run(graph, Csma)
                .Faults.Collisions;
        Assert.True(Collisions(Script.Path(3)) > 3 * Collisions(Graph.FromEdges(3, [(0, 1), (1, 2), (0, 2)])));
    }

    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(1, 0.8, 0.9)]
    [InlineData(2, 0, 1e-6)]
    public void The_first_of_some_frames_survives_one_other_more_often_than_not(int others, double least, double most)
    {
        const double Seconds = 133 * 32e-6;
        var radio = new Transceiver(250e3);
        Enumerable.Range(0, 1 + others).ToList().ForEach(sender => radio.FrameBegins(sender, 0, Seconds));
        Assert.InRange(radio.FrameEnds(0, Seconds), least, most);
        Assert.Equal(0, radio.FrameEnds(1, Seconds));
    }

    [Fact]
    public void Long_broadcasts_on_a_complete_graph_are_repaired_until_all_have_them()
    {
        Graph complete = Graph.FromEdges(
            5,
            from a in Enumerable.Range(0, 5)
            from b in Enumerable.Range(0, a)
            select (a, b)
        );
        var script = new Script { OnStart = node => node.Broadcast(new double[500]) };
        RunStatistics run = script.Run(complete, Csma);
        Assert.Equal(20, script.Log.Count(entry => entry.Values.Length == 500));
        Assert.True(run.Faults.Collisions > 0);
    }

    [Theory]
    [InlineData(CoordinatorKind.Fixed)]
    [InlineData(CoordinatorKind.Elected)]
    public void A_fit_gives_the_model_of_perfect_links(CoordinatorKind coordinator)
    {
        Problem problem = SyntheticCase
            .Generate(
                new CaseOptions
                {
                    Nodes = 12,
                    Samples = 60,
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
            MaxIterations = 5,
        };
        FitResult Fit(NetworkOptions network) =>
            OnNetwork.Fit(problem, options, new SimulatedEngine(network with { Coordinator = coordinator }));
        Assert.Equal(Fit(new()).Model.Weights, Fit(Csma).Model.Weights);
    }

    [Theory]
    [InlineData(RadioAccess.Scheduled)]
    [InlineData(RadioAccess.Csma)]
    public void A_receiver_that_listens_draws_its_current_while_idle_in_collecting_too(RadioAccess access)
    {
        Traffic Idle(double share) =>
            new Script { OnStart = node => node.SetTimer(10) }
                .Run(
                    Script.Path(4),
                    new()
                    {
                        Radio = new() { Access = access, Listening = share },
                    }
                )
                .Traffic;
        Assert.Equal(4 * 0.5 * 10 * 0.0188 * 3, Idle(0.5).Joules.Value, 1e-9);
        Assert.Equal(0, Idle(0).Joules);
        Assert.InRange(Idle(1).CollectJoules.Value / Idle(0).CollectJoules.Value, 1.5, 6);
    }

    /// <summary>A leaf's 20 inputs and 20 outputs fill 2.76 frames, which a program sends as 3.</summary>
    [Fact]
    public void Collecting_meets_the_same_collisions_as_a_program_that_does_it()
    {
        var script = new Script
        {
            OnStart = node =>
                Enumerable.Range(0, node.Facts.Name == "0" ? 0 : 3).ToList().ForEach(_ => node.Send(0, new double[11])),
        };
        Traffic contended = script.Run(Script.Star(8), Csma).Traffic;
        Traffic scheduled = script.Run(Script.Star(8), new() { Radio = new() }).Traffic;
        Assert.True(contended.Bytes > 2 * scheduled.Bytes);
        Assert.True(contended.CollectBytes > 2 * scheduled.CollectBytes);
    }
}
