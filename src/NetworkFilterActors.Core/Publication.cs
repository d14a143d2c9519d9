namespace NetworkFilterActors;

/// <summary>What a node shows the observer. A part that is left out stays as it was.</summary>
public sealed record Publication
{
    /// <summary>One for each of <see cref="Node.Neighbours"/>.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>h0 to hK.</summary>
    public IReadOnlyList<double>? Taps { get; init; }

    /// <summary>The estimate of a problem that is not a graph filter, such as consensus or least squares.</summary>
    public IReadOnlyList<double>? Vector { get; init; }

    /// <summary>The program's own figures, by name. The trace has the mean of each over the nodes.</summary>
    public IReadOnlyDictionary<string, double>? Metrics { get; init; }

    /// <summary>The iteration that the node has just finished. The trace has a row for it.</summary>
    public int? Iteration { get; init; }
}

/// <summary>What the nodes of a program had published when it ended.</summary>
public sealed class ProgramResult
{
    internal ProgramResult() { }

    /// <summary>
    /// False if they published only a vector or metrics. The result's model and scores then mean nothing.
    /// </summary>
    public bool IsFilter { get; internal init; }

    /// <summary>The mean of the nodes' vectors; null if there are none, or if their lengths differ.</summary>
    public IReadOnlyList<double>? Vector { get; internal init; }

    /// <summary>Each metric's last mean over the nodes.</summary>
    public IReadOnlyDictionary<string, double> Metrics { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The nodes that were still waiting for an exchange.</summary>
    public IReadOnlyList<string> UnfinishedNodes { get; internal init; } = [];

    /// <summary>Each number that a living node published last.</summary>
    public IEnumerable<PublishedValue> Estimates { get; internal init; } = [];
}

/// <summary>One number of one node's estimate.</summary>
/// <param name="Node">The node's name.</param>
/// <param name="Kind">"weight", "tap", "vector" or "metric".</param>
/// <param name="Key">The neighbour's name, the position from 0, or the metric's name.</param>
/// <param name="Value">The number.</param>
public readonly record struct PublishedValue(string Node, string Kind, string Key, double Value);
