namespace NetworkFilterActors;

/// <summary>An edge, or one direction of it, with a weight.</summary>
/// <param name="Source">The position in <see cref="Graph.Nodes"/> of the node that acts.</param>
/// <param name="Target">That of the node that it acts on.</param>
/// <param name="Weight">The weight.</param>
public readonly record struct WeightedEdge(int Source, int Target, double Weight);
