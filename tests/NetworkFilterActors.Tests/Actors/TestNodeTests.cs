using Akka.Actor;
using Akka.TestKit.Xunit2;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class TestNodeTests : TestKit
{
    [Fact]
    public void A_node_averages_with_what_it_has_heard()
    {
        var facts = new NodeFacts("a", Neighbours: ["b", "c"], X: new double[] { 1 }, Y: new double[] { 0 });
        IActorRef node = Sys.ActorOf(TestNode.Props(() => new Averaging(), facts, probe: TestActor));
        Assert.Equal([1], FishForMessage<TestNode.Sent>(_ => true).Values);

        node.Tell(new TestNode.Receive(From: 0, Values: [5]));
        node.Tell(new TestNode.Wake(ExpectMsg<TestNode.TimerSet>().Tag));
        Assert.Equal(3, FishForMessage<TestNode.Published>(_ => true).Taps[0]);
    }
}
