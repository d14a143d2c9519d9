using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>
/// One test per rule. Node 1 of the path 0 - 1 - 2 is real, with x = 1 and y = 0; node 3 is a stranger; the rest are
/// probes.
/// </summary>
public class ProtocolTests : TestKit
{
    private static readonly Stamp First = new(1, 1);
    private static readonly Stamp Second = new(1, 2);
    private static readonly PassSpec OneShift = new(new CostPass(Filter.FromTaps([0, 1])), 0, 1);
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(100);

    private readonly VirtualClock _clock = new();
    private readonly TestProbe _left;
    private readonly TestProbe _right;
    private readonly TestProbe _stranger;
    private readonly TestProbe _coordinator;
    private readonly Link _link;

    public ProtocolTests()
    {
        var settings = new MediumSettings(4, 0);
        _link = new Link(settings, _clock, new NetworkMonitor(settings, _clock, node => $"{node}"));
        _left = CreateTestProbe();
        _right = CreateTestProbe();
        _stranger = CreateTestProbe();
        _coordinator = CreateTestProbe();
        foreach (
            var (address, probe) in new[]
            {
                (0, _left),
                (2, _right),
                (3, _stranger),
                (Message.Coordinator, _coordinator),
            }
        )
        {
            _link.Attach(address, probe.Ref);
        }
    }

    [Fact]
    public void A_node_talks_only_to_its_neighbours_and_the_coordinator()
    {
        Run(Node(), Order(First), Block(First, 0, 10), Block(First, 2, 100));
        Assert.Equal([1.0], _left.ExpectMsg<HopValues>().Values.Span.ToArray());
        _right.ExpectMsg<HopValues>();
        ExpectCost(320);
        Array.ForEach([_left, _right, _stranger, _coordinator], probe => probe.ExpectNoMsg(Moment));
    }

    [Fact]
    public void A_duplicate_block_does_not_stand_in_for_a_missing_one()
    {
        IActorRef node = Node();
        Run(node, Order(First), Block(First, 0, 10), Block(First, 0, 10));
        _coordinator.ExpectNoMsg(Moment);
        Run(node, Block(First, 2, 100));
        ExpectCost(320);
    }

    [Fact]
    public void A_block_that_comes_before_its_order_is_kept()
    {
        Run(Node(), Block(First, 2, 100), Block(First, 0, 10), Order(First));
        ExpectCost(320);
    }

    [Fact]
    public void Messages_of_an_earlier_pass_or_epoch_are_dropped()
    {
        Stamp later = new(2, 1);
        Run(
            Node(),
            Order(later),
            Order(Second),
            Block(Second, 0, 7),
            Block(First, 2, 7),
            Block(later, 0, 10),
            Block(later, 2, 100)
        );
        ExpectCost(320);
        _coordinator.ExpectNoMsg(Moment);
    }

    [Fact]
    public void A_repeated_order_is_answered_with_the_same_report()
    {
        Run(Node(), Order(First), Block(First, 0, 10), Block(First, 2, 100), Order(First));
        Assert.Same(_coordinator.ExpectMsg<Contribution>(), _coordinator.ExpectMsg<Contribution>());
    }

    [Fact]
    public void An_order_without_weights_uses_those_of_the_pass_before()
    {
        IActorRef node = Node();
        Run(node, Order(First), Block(First, 0, 10), Block(First, 2, 100));
        ExpectCost(320);
        Run(node, Order(Second) with { Row = default }, Block(Second, 0, 1), Block(Second, 2, 1));
        ExpectCost(5);
    }

    [Fact]
    public void A_node_without_the_pass_before_reports_its_state_lost()
    {
        Run(Node(), Order(Second) with { Row = default });
        Assert.Equal(new StateLost(Second, 1), _coordinator.ExpectMsg<StateLost>());
        _left.ExpectNoMsg(Moment);
    }

    [Fact]
    public void A_request_is_answered_to_the_asker_alone()
    {
        Run(Node(), Order(First), new Resend(First, 0, 0));
        _left.ReceiveN(2);
        _right.ExpectMsg<HopValues>();
        _right.ExpectNoMsg(Moment);
    }

    [Fact]
    public void A_request_about_an_unknown_pass_makes_the_node_ask_for_its_order()
    {
        Run(Node(), new Resend(First, 0, 0));
        Assert.Equal(new Resend(First, PassMessage.NoHop, 1), _coordinator.ExpectMsg<Resend>());
    }

    [Fact]
    public void A_waiting_node_asks_the_silent_neighbour_a_bounded_number_of_times()
    {
        Run(Node(), Order(First) with { WaitLimits = new WaitLimits(1, 0) }, Block(First, 0, 10));
        // Nobody answers its probes either, so one goes with each request.
        Assert.Equal(
            ResendTimer.MostResends,
            _right.ReceiveN(1 + 2 * ResendTimer.MostResends).OfType<Resend>().Count()
        );
        _right.ExpectNoMsg(Moment);
        _left.ExpectMsg<HopValues>();
        _left.ExpectNoMsg(Moment);
    }

    [Fact]
    public void Under_best_effort_a_late_value_is_zero_at_first_and_then_the_last_one_heard()
    {
        IActorRef node = Node();
        Run(node, Order(First) with { WaitLimits = new WaitLimits(1, 4) }, Block(First, 0, 10));
        ExpectCost(20);
        Run(node, Order(Second) with { WaitLimits = new WaitLimits(1, 4) }, Block(Second, 2, 100));
        ExpectCost(320);
    }

    [Fact]
    public void In_a_tree_a_node_passes_on_its_childs_share_and_adds_its_sums()
    {
        IActorRef node = Node(uplink: 0, children: [new Subtree(2, 2)]);
        Run(
            node,
            Order(First) with
            {
                From = 0,
                Row = new Block([2, 3, 0, 3, 9]),
            },
            Block(First, 0, 0),
            Block(First, 2, 1),
            new Contribution(First, 2, new Block([16, 2, 1, 16]))
        );
        Assert.Equal([3.0, 9], _right.ExpectMsg<BeginPass>().Row.Span.ToArray());
        Assert.Equal([25.0, 1, 1, 9, 2, 1, 16], _left.FishForMessage<Contribution>(_ => true).Report.Span.ToArray());
        _coordinator.ExpectNoMsg(Moment);
    }

    [Fact]
    public void The_coordinator_counts_each_report_once_and_repeats_a_pass_whose_state_was_lost()
    {
        var topology = new Topology(Graph.FromEdges(2, [(0, 1)]));

        var job = new FixedJob(topology, [new NodeSignals(default, default, null)], 0, async network =>
        {
            TestActor.Tell((await network.RunAsync(new Pass(OneShift, new double[4]))).Sums[0]);
            return null;
        });
        var runContext = new FixedRun(job, new NetworkOptions(), Timing.Virtual);
        IActorRef coordinator = ActorOfAsTestActorRef<CoordinatorActor>(
            Props.Create(() => new CoordinatorActor(runContext, _link))
        );
        Run(coordinator);
        Stamp before = _left.ExpectMsg<BeginPass>().Stamp;
        Run(coordinator, new Contribution(before, 0, new Block([100, 0])), new StateLost(before, 1));
        BeginPass again = _left.ExpectMsg<BeginPass>();
        Assert.True(again.Stamp.Epoch > before.Epoch && again.IsSelfContained);

        Contribution Report(Stamp stamp, int from, double sum) => new(stamp, from, new Block([sum, 0]));
        Run(
            coordinator,
            Report(again.Stamp, 0, 1),
            Report(again.Stamp, 0, 1),
            Report(before, 1, 50),
            Report(again.Stamp, 1, 2)
        );
        ExpectMsg(3.0);
    }

    private static BeginPass Order(Stamp stamp) =>
        new(stamp, Message.Coordinator, 1, OneShift, default, new Block([2, 3, 0]), default);

    private static HopValues Block(Stamp stamp, int from, double value) => new(stamp, 0, from, new Block([value]));

    private TestActorRef<NodeActor> Node(int uplink = Message.Coordinator, Subtree[] children = null)
    {
        var setup = new NodeSetup(
            new Wiring(1, [0, 2], uplink, children),
            new NodeSignals(new Block([1]), new Block([0]), null)
        );
        TestActorRef<NodeActor> node = ActorOfAsTestActorRef<NodeActor>(
            Props.Create(() => new NodeActor(setup, new BlockPool(1, 1).Claim(0), _link, new ProtocolSettings()))
        );
        _link.Attach(1, node);
        return node;
    }

    /// <summary>Delivers messages at once, then lets virtual time run out.</summary>
    private void Run(IActorRef actor, params Message[] messages)
    {
        Array.ForEach(messages, message => actor.Tell(message));
        while (_clock.RunNext()) { }
    }

    private void ExpectCost(double shifted) =>
        Assert.Equal(shifted * shifted, _coordinator.ExpectMsg<Contribution>().Report.Span[0]);
}
