using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>Where a descent begins.</summary>
/// <param name="Name">Its name in the trace.</param>
/// <param name="Weights">Its weights.</param>
internal sealed record Start(string Name, EdgeVector Weights)
{
    /// <summary>For Newton, the order to begin at and climb from; null begins at the final order.</summary>
    public int? LowestOrder { get; init; }

    /// <summary>
    /// For the paper's method, the family of the matrix that the first taps are fitted to, if it is another.
    /// </summary>
    public ShiftFamily? FirstFamily { get; init; }

    /// <summary>It comes from the data or the user, and so is likely to win.</summary>
    public bool IsInformed { get; init; }

    /// <summary>Its descent ends once the steps are small beside the weights' own uncertainty.</summary>
    public bool EndsWithinNoise { get; init; }
}
