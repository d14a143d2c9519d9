namespace NetworkFilterActors.Actors.Tests;

public class TimerTests
{
    [Theory]
    [InlineData("simulated")]
    [InlineData("actors")]
    public void A_cancelled_timeout_neither_runs_out_nor_holds_the_run_up(string engine)
    {
        var script = new Script
        {
            OnStart = node =>
            {
                node.SetTimer(100, tag: 7);
                node.SetTimer(200, tag: 7);
                node.SetTimer(0.002, tag: 8);
                node.Broadcast([1]);
            },
            OnMessage = (node, _) => node.CancelTimer(7),
        };
        RunStatistics run = script.Run(Script.Path(3), new(), engine);
        Assert.Equal(3, script.Log.Count(entry => entry.Kind == "timer"));
        Assert.Equal(engine == "simulated" ? 0.002 : null, run.VirtualSeconds);
    }

    [Fact]
    public void A_compressed_message_costs_what_it_says_and_is_not_rounded()
    {
        var script = new Script { OnStart = node => node.SendCompressed(null, [Math.PI, 1, 1], bits: 9) };
        Assert.Equal(2 * (24 + 2), script.Run(Script.Path(2), new() { Precision = 16 }).Traffic.Bytes);
        Assert.Equal(Math.PI, script.Log.First(entry => entry.Kind == "message").Values[0]);
    }
}
