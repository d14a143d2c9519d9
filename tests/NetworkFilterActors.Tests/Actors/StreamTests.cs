using NetworkFilterActors.Graphs;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Tests;

public class StreamTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_node_gets_its_own_rows_and_the_observer_hears_of_each_block_once(bool isSimulated)
    {
        Feed feed = Run(isSimulated ? new SimulatedEngine() : new ActorEngine());
        Assert.Equal(
            Enumerable.Range(1, 20).Select(block => new double[] { block + 1, 2 * block + 2, block + 1 }),
            feed.Reports
        );
    }

    [Fact]
    public void A_node_that_is_down_is_not_waited_for()
    {
        Feed feed = Run(
            new SimulatedEngine(new() { Faults = [new(FaultKind.Death) { Nodes = ["1"], FromRound = 5 }] })
        );
        Assert.Equal(20, feed.Reports.Count);
        Assert.Equal([-1, -1], feed.Reports[^1]);
    }

    private static Feed Run(Engine engine)
    {
        var feed = new Feed();
        var path = new Topology(Graph.FromEdges(3, [(0, 1), (1, 2)]));
        engine.Run(new StreamJob(path, 0, UserProgram.Of(() => new NeighbourSum()), feed), CancellationToken.None);
        return feed;
    }

    private sealed class Feed : IStreamFeed
    {
        public List<double[]> Reports { get; } = [];

        public double[] GivenTo(int node) => [];

        public double[] StoredBy(int node) => null;

        public RowBlock Next(CancellationToken cancellation) =>
            Reports.Count + 1 is <= 20 and var block
                ? new(block, block - 1, 1, 1, [block, block + 1, block + 2])
                : null;

        public void Take(IReadOnlyList<NodeAnswer> answers, Func<RunStatistics> statistics) =>
            Reports.Add([.. answers.SelectMany(answer => answer.Report)]);
    }

    /// <summary>Reports the sum of its neighbours' values, or -1 if one is silent.</summary>
    private sealed class NeighbourSum : NodeProgram
    {
        private readonly List<(int Block, double Value)> _heard = [];
        private int _open;

        public override void Start(Node node) { }

        public override void Measure(Node node, MeasuredRows rows)
        {
            _open = (int)rows.Block;
            node.Broadcast(rows.Signal(0), _open);
            node.SetTimer(30, _open);
            FinishIfWhole(node);
        }

        public override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
        {
            _heard.Add((tag, values.Span[0]));
            FinishIfWhole(node);
        }

        public override void Wake(Node node, int tag)
        {
            if (tag == _open)
            {
                _open = 0;
                node.Finish([-1]);
            }
        }

        private void FinishIfWhole(Node node)
        {
            if (_heard.FindAll(value => value.Block == _open) is var values && values.Count == node.Neighbours.Count)
            {
                _open = 0;
                node.Finish([values.Sum(value => value.Value)]);
            }
        }
    }
}
