namespace NetworkFilterActors;

/// <summary>Whether the data bears the model out.</summary>
public enum VerdictKind
{
    /// <summary>It was not tested, or the data cannot tell.</summary>
    Unknown,

    /// <summary>What the model leaves unexplained looks like noise.</summary>
    Holds,

    /// <summary>The residual has a pattern, so the weights may be far off, however small the NMSE.</summary>
    Doubtful,
}

/// <summary>The result of testing the model.</summary>
/// <param name="Kind">The answer.</param>
/// <param name="Evidence">Why, as a clause.</param>
/// <param name="Advice">What to try next, if anything.</param>
public sealed record Verdict(VerdictKind Kind, string Evidence, string? Advice = null)
{
    /// <summary>The nodes that hold half of the misfit, the worst first.</summary>
    public IReadOnlyList<string> Nodes { get; init; } = [];

    /// <summary>The pattern in the residual is above all a constant at each node.</summary>
    internal bool SeesOffsets { get; init; }
}

/// <summary>What the data says about one edge's weight.</summary>
/// <param name="IsDetermined">False if other weights would fit as well; null if that was not tested.</param>
/// <param name="Low">
/// The lower end of the 95% interval, on the scale of the model's weights; null if there is none.
/// </param>
/// <param name="High">Its upper end.</param>
public readonly record struct WeightInterval(bool? IsDetermined, double? Low, double? High);

/// <summary>An output that was discounted.</summary>
/// <param name="Node">Its position in <see cref="Graph.Nodes"/>.</param>
/// <param name="Row">Its position among the node's outputs, from 0.</param>
/// <param name="Value">What was measured.</param>
/// <param name="Predicted">What the model gives.</param>
public readonly record struct Outlier(int Node, int Row, double Value, double Predicted);
