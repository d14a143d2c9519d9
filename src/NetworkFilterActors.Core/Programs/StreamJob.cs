using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Programs;

/// <summary>
/// A job in which every node runs a <see cref="NodeProgram"/> on a stream, one block of rows after another. A block
/// follows once every node that is up has finished the one before, as when sensors measure far less often than they can
/// talk.
/// </summary>
internal sealed record StreamJob(Topology Topology, int Seed, UserProgram Program, IStreamFeed Feed)
    : Job(Topology, [], Seed)
{
    public override string? WorkerProgram => Program.WorkerArgument;

    public NodeFacts FactsOf(int node) =>
        new(Topology.Name(node), Array.ConvertAll([.. Topology.Neighbours(node)], Topology.Name), default, default)
        {
            Seed = new SeededRandom(Seed, node).Next(int.MaxValue),
            Given = Feed.GivenTo(node),
        };
}

/// <summary>
/// The world outside the nodes: it gives them their measurements, and hears what they report. It has the topology's
/// numbers for them.
/// </summary>
internal interface IStreamFeed
{
    double[] GivenTo(int node);

    /// <summary>What the node had stored at the end of the last whole block.</summary>
    double[]? StoredBy(int node);

    /// <summary>Waits for the next block; null at the end.</summary>
    RowBlock? Next(CancellationToken cancellation);

    /// <param name="answers">What the nodes have to say after the last block, in their order.</param>
    /// <param name="statistics">Gives the network's counts so far, at this time or later.</param>
    void Take(IReadOnlyList<NodeAnswer> answers, Func<RunStatistics> statistics);
}

/// <summary>A block for some nodes, each of which has an equal stretch of the values.</summary>
internal sealed record RowBlock(long Number, long First, int Count, int Width, double[] Values)
{
    public MeasuredRows At(int place) => new(Number, First, Count, Values.AsMemory(place * Width, Width));

    public RowBlock For(int[] nodes)
    {
        double[] values = new double[nodes.Length * Width];
        foreach ((int place, int node) in nodes.Index())
        {
            At(node).Values.Span.CopyTo(values.AsSpan(place * Width));
        }

        return this with
        {
            Values = values,
        };
    }
}

/// <summary>What one node has stored, published and reported.</summary>
internal readonly record struct NodeAnswer(int Node, double[]? Stored, double[] Weights, double[] Report);
