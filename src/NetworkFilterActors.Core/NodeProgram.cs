using System.Collections.ObjectModel;

namespace NetworkFilterActors;

/// <summary>
/// An algorithm that runs on every node. Each node gets an instance of its own, and a new one after a crash,
/// unless it has begun an exchange. Its methods are called one at a time, and must return without waiting.
/// </summary>
public abstract class NodeProgram
{
    /// <summary>The node begins, or begins again after a crash.</summary>
    /// <param name="node">What it knows, and what it can do.</param>
    public abstract void Start(Node node);

    /// <summary>
    /// A neighbour's message has arrived. Messages can be lost, doubled and reordered, and nothing is resent.
    /// </summary>
    /// <param name="node">What it knows, and what it can do.</param>
    /// <param name="from">The sender's position in <see cref="Node.Neighbours"/>.</param>
    /// <param name="tag">The sender's tag.</param>
    /// <param name="values">The sender's numbers. They may be kept.</param>
    public virtual void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values) { }

    /// <summary>The exchange that the node began last is finished.</summary>
    /// <param name="node">What it knows, and what it can do.</param>
    /// <param name="exchange">What it has heard.</param>
    public virtual void Exchanged(Node node, NodeExchange exchange) { }

    /// <summary>A timer has run out. A crash loses the timers, unless the node has begun an exchange.</summary>
    /// <param name="node">What it knows, and what it can do.</param>
    /// <param name="tag">The timer's tag.</param>
    public virtual void Wake(Node node, int tag) { }

    /// <summary>
    /// New rows of a stream have been measured. The node must call <see cref="Node.Finish"/> when it is done with them,
    /// now or in a later event, and only then do the next rows come. Rows that it had not finished come again after a
    /// crash.
    /// </summary>
    /// <param name="node">What it knows, and what it can do.</param>
    /// <param name="rows">Its own values.</param>
    public virtual void Measure(Node node, MeasuredRows rows) => node.Finish([]);
}

/// <summary>All that a node is given before it starts.</summary>
/// <param name="Name">Its name in the graph.</param>
/// <param name="Neighbours">Its neighbours' names.</param>
/// <param name="X">Its inputs, one for each row that may be fitted. A missing value is NaN.</param>
/// <param name="Y">
/// Its outputs, likewise. Those of a series are the next values, and both are less the node's mean.
/// </param>
public sealed record NodeFacts(
    string Name,
    IReadOnlyList<string> Neighbours,
    ReadOnlyMemory<double> X,
    ReadOnlyMemory<double> Y
)
{
    /// <summary>The order of the filter that is wanted.</summary>
    public int Order { get; init; } = 1;

    /// <summary>How the published weights make up S.</summary>
    public ShiftFamily Shift { get; init; } = ShiftFamily.Laplacian;

    /// <summary>Differs from node to node, and follows from the run's seed.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The node is halted once it has published this <see cref="Publication.Iteration"/>, or a later one.
    /// </summary>
    public int? MaxIterations { get; init; }

    /// <summary>What the node was set up with for a stream, such as its share of a model.</summary>
    public ReadOnlyMemory<double> Given { get; init; }

    /// <summary>The user's <see cref="FitOptions.ProgramOptions"/>.</summary>
    public IReadOnlyDictionary<string, string> Options { get; init; } = ReadOnlyDictionary<string, string>.Empty;
}

/// <summary>One node's values in a block, which is a few consecutive rows of a stream.</summary>
/// <param name="Block">The block's number, from 1. It is the same at every node.</param>
/// <param name="First">How many rows came before it.</param>
/// <param name="Count">Its rows.</param>
/// <param name="Values">The node's signals, one after another. A missing value is NaN.</param>
public sealed record MeasuredRows(long Block, long First, int Count, ReadOnlyMemory<double> Values)
{
    /// <summary>One signal's value in each row.</summary>
    /// <param name="index">Which signal, from 0.</param>
    public ReadOnlySpan<double> Signal(int index) => Values.Span.Slice(index * Count, Count);
}

/// <summary>A node program threw, hung, or broke a rule. The message names the node and the event.</summary>
/// <param name="message">What it did, and where.</param>
/// <param name="inner">What it threw, if anything.</param>
public sealed class ProgramException(string message, Exception? inner = null) : Exception(message, inner);
