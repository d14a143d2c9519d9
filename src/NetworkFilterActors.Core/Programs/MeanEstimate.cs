using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Programs;

/// <summary>
/// The model that the nodes' estimates make: the mean of each edge's two ends, and the mean of the taps.
/// </summary>
internal sealed class MeanEstimate
{
    private readonly Spread _spread = new();

    /// <param name="space">The unknowns.</param>
    /// <param name="order">The order that was asked for. The taps set their own, if there are any.</param>
    /// <param name="estimates">Each node's.</param>
    public MeanEstimate(ShiftSpace space, int order, NodeEstimate[] estimates)
    {
        double AtEnd(int node, int slot) =>
            estimates[node].Weights is [_, ..] weights ? weights[slot - space.Topology.FirstSlot(node)] : double.NaN;
        Weights = space.Map(p =>
            _spread.MeanOf([AtEnd(space.Target[p], space.Slot[p]), AtEnd(space.Source[p], space.MirrorSlot[p])])
        );
        OpenEdges = Weights.Count(double.IsNaN);
        Weights.AsSpan().Replace(double.NaN, Weights.Where(double.IsFinite).DefaultIfEmpty(1).Average());

        double[][] taps = [.. estimates.Select(estimate => estimate.Taps).Where(own => own.Length > 0)];
        HasTaps = taps.Length > 0;
        Taps = new double[HasTaps ? Math.Max(2, taps.Max(own => own.Length)) : order + 1];
        for (int k = 0; HasTaps && k < Taps.Length; k++)
        {
            Taps[k] = _spread.MeanOf(Array.ConvertAll(taps, own => k < own.Length ? own[k] : 0));
        }
    }

    /// <summary>An edge of which neither end has spoken gets the mean of the others.</summary>
    public double[] Weights { get; }

    public int OpenEdges { get; }

    public double[] Taps { get; }

    public bool HasTaps { get; }

    /// <summary>
    /// The root mean square of the nodes' differences from the model, over that of the model's numbers.
    /// </summary>
    public double Disagreement =>
        _spread.Squares == 0
            ? 0
            : Math.Sqrt(_spread.Squares / _spread.Count / Weights.Concat(Taps).Average(number => number * number));
}

/// <summary>How far several sets of values are from their own means.</summary>
internal sealed class Spread
{
    public double Squares { get; private set; }

    public long Count { get; private set; }

    /// <summary>The mean of those that are given, or NaN.</summary>
    public double MeanOf(ReadOnlySpan<double> values)
    {
        (int count, double mean) = (0, 0);
        foreach (double value in values)
        {
            // Welford's update, under which equal values leave exactly no squares.
            if (!double.IsNaN(value))
            {
                double difference = value - mean;
                mean += difference / ++count;
                Squares += difference * (value - mean);
            }
        }

        Count += count;
        return count > 0 ? mean : double.NaN;
    }
}
