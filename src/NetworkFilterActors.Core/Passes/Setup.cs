namespace NetworkFilterActors.Passes;

/// <summary>
/// A state that later passes build on, with the passes that leave it on the nodes. Those may build on other setups in
/// turn, so the whole chain can be run again when a node has lost it.
/// </summary>
/// <param name="state">The type of <see cref="INodeState"/>.</param>
/// <param name="passes">The passes, in order.</param>
internal class Setup(Type state, params IEnumerable<Pass> passes)
{
    public Type State => state;

    public IEnumerable<Pass> Passes => passes;
}

/// <summary>In place of an answer: after a crash or a move, some node lacks what the pass builds on.</summary>
internal sealed class SetupLostException() : Exception("A node has lost what the pass builds on.");
