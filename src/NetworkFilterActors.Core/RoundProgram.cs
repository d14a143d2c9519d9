namespace NetworkFilterActors;

/// <summary>A <see cref="NodeProgram"/> that is written as one loop, and yields each exchange to wait for it.</summary>
public abstract class RoundProgram : NodeProgram
{
    private IEnumerator<NodeExchange>? _steps;

    /// <inheritdoc />
    public sealed override void Start(Node node)
    {
        _steps = Run(node).GetEnumerator();
        _steps.MoveNext();
    }

    /// <inheritdoc />
    public sealed override void Exchanged(Node node, NodeExchange exchange) => _steps!.MoveNext();

    /// <summary>The node's whole life. After a crash it goes on from the exchange that it had yielded last.</summary>
    /// <param name="node">What it knows, and what it can do.</param>
    protected abstract IEnumerable<NodeExchange> Run(Node node);
}
