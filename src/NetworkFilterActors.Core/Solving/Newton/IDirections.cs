using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>Where a quasi-Newton step points.</summary>
internal interface IDirections
{
    /// <summary>How many corrections a descent keeps.</summary>
    int MemoryLength { get; }

    /// <summary>
    /// The quasi-Newton direction on the free unknowns, and straight to zero on the others; and the state that it was
    /// formed from.
    /// </summary>
    Task<(Descent State, EdgeVector Direction)> FromAsync(Descent state);
}
