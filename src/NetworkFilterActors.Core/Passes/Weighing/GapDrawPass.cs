using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// One draw of the error that guessed inputs put into the outputs: their likely errors, with random signs, go through
/// the filter. The mean square over a few draws is the variance that the gaps add to each output. K hops.
/// </summary>
/// <param name="Filter">The model's filter.</param>
/// <param name="Draw">Which draw this is, from 0.</param>
internal sealed record GapDrawPass(Filter Filter, int Draw) : FilteringPass(Filter)
{
    /// <summary>Two gaps near one output then cancel in every draw about once in a hundred times.</summary>
    public const int Draws = 8;

    public override bool ShiftsInputs => false;

    public override void Begin(NodeKernel node, Workspace work)
    {
        var random = new SeededRandom(node.Number, Draw);
        double[] errors = node.Signals.Guessed is { } guessed ? [.. guessed] : new double[node.Signals.X.Length];
        foreach (ref double error in errors.AsSpan())
        {
            error = error > 0 && random.Chance(0.5) ? -error : error;
        }

        node.StandInInputs = errors;
        base.Begin(node, work);
    }

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> errors = Filtered(node, Outputs(node), targetFactor: 0, work).Span;
        double[] variance = Draw == 0 ? new double[errors.Length] : node.InEffect<SampleWeights>()!.GapVariance!;
        for (int t = 0; t < errors.Length; t++)
        {
            variance[t] += errors[t] * errors[t] / Draws;
        }

        node.Keep(new SampleWeights(node.Signals.Observed, node.Signals.Observed) { GapVariance = variance });
    }
}
