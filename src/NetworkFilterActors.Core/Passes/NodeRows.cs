namespace NetworkFilterActors.Passes;

/// <summary>
/// A row of numbers from each node, in the topology's order. A fixed coordinator holds them. An elected leader knows
/// only the serial under which its nodes have shown them to the observer.
/// </summary>
/// <param name="Held">The rows, if they are here.</param>
/// <param name="Serial">Otherwise their serial within the leader's term, from 1.</param>
/// <param name="OfLostNode">The row of a node that has shown none.</param>
internal sealed record NodeRows(double[][]? Held, int Serial = 0, double[]? OfLostNode = null)
{
    public double[][] Values() => Held ?? throw new InvalidOperationException("These rows are on the nodes.");
}
