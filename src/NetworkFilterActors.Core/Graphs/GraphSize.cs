namespace NetworkFilterActors.Graphs;

/// <summary>All that an elected coordinator knows of the support.</summary>
internal sealed record GraphSize(int Nodes, int Edges)
{
    /// <summary>See <see cref="Topology"/>.</summary>
    public int Slots => Nodes + 2 * Edges;
}
