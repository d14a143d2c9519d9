namespace NetworkFilterActors.Actors.Tests;

/// <summary>A fault acts at its time, whatever the nodes send.</summary>
public class FaultTimingTests
{
    [Theory]
    [InlineData("simulated")]
    [InlineData("actors")]
    public void A_node_that_hears_nothing_dies_and_crashes_on_time(string engine)
    {
        var script = new Script
        {
            OnStart = node => node.SetTimer(0.02),
            OnTimer = (node, _) => (node.Time < 0.5 ? node : null)?.SetTimer(0.02),
        };
        Fault[] faults =
        [
            new(FaultKind.Death) { Nodes = ["0"], From = Ms(110) },
            new(FaultKind.Crash)
            {
                Nodes = ["2"],
                From = Ms(110),
                Duration = Ms(200),
            },
        ];

        RunStatistics run = script.Run(Script.Path(3), new() { Faults = faults }, engine);

        // In real time, a busy machine may be late with the crash itself.
        double[] struck = [.. run.Timeline.Where(entry => entry.Kind == "crash").Select(entry => entry.Seconds)];
        Assert.Equal([0.11, 0.11], struck, (due, at) => at == due || (engine == "actors" && at > due));
        Assert.All(script.Times("0", "timer"), time => Assert.True(time <= struck[1]));
        Assert.InRange(script.Times("2", "start")[1], 0.31 - 1e-9, engine == "actors" ? 60 : 0.31 + 1e-9);
        Assert.Equal([0, 1], run.FiredFaults);
    }

    [Fact]
    public void A_crash_in_a_round_comes_by_its_end_to_a_node_that_nobody_addresses()
    {
        var script = new Script
        {
            OnStart = node => (node.Facts.Name == "0" ? node : null)?.Send(0, []),
            OnMessage = (node, from) => (node.Time < 0.01 ? node : null)?.Send(from, []),
        };
        script.Run(Script.Path(3), new() { Faults = [new(FaultKind.Crash) { Nodes = ["2"], FromRound = 4 }] });
        Assert.Equal(0.004, script.Times("2", "start")[1], 1e-9);
    }

    [Fact]
    public void A_window_opens_and_closes_on_the_timeline_at_its_times()
    {
        RunStatistics run = new Script { OnStart = node => node.SetTimer(9) }.Run(
            Script.Path(2),
            new() { Faults = [new(FaultKind.Outage) { From = Ms(1000), Until = Ms(2500) }] }
        );
        Assert.Equal([("begins", 1), ("ends", 2.5)], run.Timeline.Select(entry => (entry.Detail, entry.Seconds)));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    [InlineData("2")]
    public void A_liar_lies_in_its_first_message_whichever_node_starts_first(string liar)
    {
        var script = new Script { OnStart = node => (node.Facts.Name == liar ? node : null)?.Broadcast([2]) };
        script.Run(Script.Path(3), new() { Faults = [new(FaultKind.Liar) { Nodes = [liar], Size = 0.5 }] });
        Assert.Equal([3], script.Log.SelectMany(entry => entry.Values).Distinct());
    }

    /// <summary>Each message takes 0.256 s to leave, and then 0.1 s to arrive.</summary>
    [Theory]
    [InlineData("0", false, 2)]
    [InlineData("1", false, 1)]
    [InlineData("0", true, 0)]
    public void A_death_ends_what_its_node_had_queued_and_what_was_on_its_way_there(
        string victim,
        bool isRadio,
        int arrivals
    )
    {
        var script = new Script
        {
            OnStart = node =>
                Enumerable.Range(0, node.Facts.Name == "0" ? 4 : 0).ToList().ForEach(_ => node.Broadcast([1])),
        };
        var network = new NetworkOptions
        {
            Bandwidth = 1000,
            Latency = Ms(100),
            Radio = isRadio ? new() : null,
            Faults = [new(FaultKind.Death) { Nodes = [victim], From = Ms(isRadio ? 300 : 550) }],
        };
        script.Run(Script.Path(2), network);
        Assert.Equal(arrivals, script.Times("1", "message").Length);
    }

    [Fact]
    public void A_node_that_computes_takes_its_events_one_after_another()
    {
        var script = new Script
        {
            OnStart = node => (node.Facts.Name == "0" ? null : node)?.Broadcast([]),
            OnMessage = (node, from) => (node.Facts.Name == "0" ? node : null)?.Send(from, []),
        };
        RunStatistics run = script.Run(Script.Star(3), new() { ComputeTime = Ms(10), Latency = Ms(1) });
        Assert.Equal([0.011, 0.021, 0.031], script.Times("0", "message"), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(0.042, run.VirtualSeconds.Value, 1e-9);
    }

    [Fact]
    public void What_a_node_was_computing_when_it_died_is_never_sent()
    {
        var script = new Script { OnStart = node => node.Broadcast([]) };
        script.Run(
            Script.Path(2),
            new() { ComputeTime = Ms(10), Faults = [new(FaultKind.Death) { Nodes = ["0"], From = Ms(5) }] }
        );
        Assert.DoesNotContain(script.Log, entry => entry.Kind == "message");
    }

    /// <summary>Node 0's message takes a second to leave, and its bits arrive half a second later.</summary>
    [Theory]
    [InlineData(false, "0@0.25 0@0.75 1@0.75 1@1.25")]
    [InlineData(true, "0@0.25 0@0.75")]
    public void A_node_senses_its_own_queue_and_the_bits_that_reach_it(bool isCutOff, string busy)
    {
        List<string> sensed = [];
        var script = new Script
        {
            OnStart = node =>
            {
                (node.Facts.Name == "0" ? node : null)?.Send(0, []);
                Array.ForEach([0.25, 0.75, 1.25, 1.75], seconds => node.SetTimer(seconds));
            },
            OnTimer = (node, _) => sensed.AddRange(node.IsLinkBusy(0) ? [$"{node.Facts.Name}@{node.Time}"] : []),
        };
        Fault[] faults = isCutOff ? [new(FaultKind.Partition) { Nodes = ["0"] }] : [];
        script.Run(
            Script.Path(2),
            new()
            {
                Bandwidth = 24 * 8,
                Latency = Ms(500),
                Faults = faults,
            }
        );
        Assert.Equal(busy, string.Join(' ', sensed.Order()));
    }

    [Fact]
    public void The_longest_pulse_does_not_depend_on_the_faults()
    {
        var topology = new Graphs.Topology(Script.Path(4));
        Protocol.DetectorTimes TimesUnder(Fault fault)
        {
            var options = new NetworkOptions { Faults = [fault] };
            var routes = new Protocol.Routes(topology, CoordinatorLinks.Star);
            return Protocol
                .Timeouts.Of(
                    options,
                    Medium.MediumSettings.Resolve(options, topology, 0, true),
                    routes,
                    Protocol.Timing.Virtual
                )
                .ToDetect(100);
        }

        var mild = TimesUnder(new(FaultKind.Loss) { Probability = 0.01 });
        var harsh = TimesUnder(new(FaultKind.Outage) { Until = TimeSpan.FromHours(1) });
        Assert.Equal(mild with { Deadline = harsh.Deadline }, harsh);
        Assert.True(harsh.Deadline > 3600);
    }

    [Theory]
    [InlineData(0.25, 0.8)]
    [InlineData(-0.5, 2)]
    public void A_drifting_clock_shows_its_own_time_and_rings_by_it(double size, double trueSeconds)
    {
        var script = new Script { OnStart = node => node.SetTimer(1), OnTimer = (node, _) => node.Broadcast([]) };
        Fault drift = new(FaultKind.ClockDrift) { Nodes = ["0"], Size = size };
        RunStatistics run = script.Run(Script.Path(2), new() { Latency = TimeSpan.Zero, Faults = [drift] });
        Assert.Equal(1, script.Times("0", "timer").Single(), 1e-9);
        Assert.Equal(trueSeconds, script.Times("1", "message").Single(), 1e-9);
        Assert.Equal([0], run.FiredFaults);
    }

    private static TimeSpan Ms(double milliseconds) => TimeSpan.FromMilliseconds(milliseconds);
}
