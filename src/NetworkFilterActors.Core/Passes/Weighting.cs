namespace NetworkFilterActors.Passes;

/// <summary>
/// A state of the nodes' <see cref="SampleWeights"/>, with the pass that leaves it. That pass may build on another
/// weighting in turn, so the chain can be run again when a node has lost it.
/// </summary>
/// <param name="id">What the nodes know it by.</param>
/// <param name="setup">The pass; null in a process that only hosts nodes.</param>
internal sealed class Weighting(int id, Pass? setup)
{
    public int Id => id;

    public Pass? Setup => setup;
}

/// <summary>
/// What one node makes of its samples. The factors multiply residuals, so they are the roots of weights.
/// </summary>
/// <param name="Id">The <see cref="Weighting"/> that this is the node's part of.</param>
/// <param name="ForGaps">The factors that missing values call for.</param>
/// <param name="Factors">Those, and the discounts on outliers.</param>
internal sealed record SampleWeights(int Id, double[]? ForGaps, double[]? Factors)
{
    /// <summary>The variance that guessed inputs add to each output, as far as it has been drawn.</summary>
    public double[]? GapVariance { get; init; }

    /// <summary>The variance of the noise that <see cref="ForGaps"/> assumes; 0 if it assumes none.</summary>
    public double Noise { get; init; }

    /// <summary>What is added to centred outputs, whose mean gaps or outliers have put off.</summary>
    public double Offset { get; init; }

    /// <summary>The outputs with that offset; null if there is none.</summary>
    public double[]? Outputs { get; init; }
}
