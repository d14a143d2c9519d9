using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// One choice of the nodes' <see cref="SampleWeights"/>. Every later pass rests on it, so no fault may spoil it.
/// </summary>
/// <param name="pass">The pass that leaves them.</param>
internal sealed class Weighting(Pass pass)
    : Setup(typeof(SampleWeights), pass.AsAudit() with { Mode = PassMode.Samples })
{
    public Pass Pass => pass;

    /// <summary>
    /// The energies of the inputs before the nodes were weighed by their own noise; null if they are not.
    /// </summary>
    public EdgeVector? EnergyBefore { get; init; }
}

/// <summary>
/// What one node makes of its samples. The factors multiply residuals, so they are the roots of weights.
/// </summary>
/// <param name="ForGaps">The factors that missing values call for.</param>
/// <param name="Factors">Those, the discounts on outliers, and the node's own factor.</param>
internal sealed record SampleWeights(double[]? ForGaps, double[]? Factors) : INodeState
{
    /// <summary>The variance that guessed inputs add to each output, as far as it has been drawn.</summary>
    public double[]? GapVariance { get; init; }

    /// <summary>The variance of the noise that <see cref="ForGaps"/> assumes; 0 if it assumes none.</summary>
    public double Noise { get; init; }

    /// <summary>What is added to centred outputs, whose mean gaps or outliers have put off.</summary>
    public double Offset { get; init; }

    /// <summary>The outputs with that offset; null if there is none.</summary>
    public double[]? Outputs { get; init; }

    public void Enter(NodeKernel node)
    {
        node.Factors = Factors;
        node.Outputs = Outputs is null ? node.Outputs : new Block(Outputs);
    }
}
