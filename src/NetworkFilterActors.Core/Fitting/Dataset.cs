using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// The signals as the nodes hold them: complete input samples only, a series centred and paired with its next step, and
/// the samples in their given order, so that validation and holdout are tails.
/// </summary>
internal sealed class Dataset
{
    public Dataset(Problem problem, Topology topology, double holdout)
    {
        int lead = problem.IsSeries ? 1 : 0;
        int rows = problem.X[0].Length;
        bool[] incomplete = new bool[Math.Max(0, rows - lead)];
        foreach (double[] input in problem.X)
        {
            for (int t = 0; t < incomplete.Length; t++)
            {
                incomplete[t] |= double.IsNaN(input[t]);
            }
        }

        int[] kept = [.. Enumerable.Range(0, incomplete.Length).Where(t => !incomplete[t])];
        int fitRows = (int)Math.Floor(rows * (1 - holdout) + 1e-9);
        DroppedSamples = incomplete.Length - kept.Length;
        FitCount = kept.Count(t => t + lead < fitRows);
        HoldoutCount = kept.Length - FitCount;
        if (FitCount == 0)
        {
            throw new InputException(
                DroppedSamples > 0
                    ? $"No sample is left to fit: {DroppedSamples} of {incomplete.Length} have a missing input. "
                        + "Fill the gaps, or leave out the nodes that have most of them."
                    : $"No sample is left to fit out of {rows} rows. Give more rows, or hold out fewer."
            );
        }

        Offsets = problem.IsSeries
            ? [.. problem.X.Select(series => series.Take(fitRows).Where(double.IsFinite).Average())]
            : null;
        Signals = new NodeSignals[topology.Count];
        var pool = new BlockPool(topology.Count, kept.Length);
        bool anyInput = false;
        bool anyOutput = false;
        foreach ((int place, int node) in topology.Locality.Order.Index())
        {
            int index = topology.GraphIndex[node];
            double offset = Offsets?[index] ?? 0;
            NodeBuffers buffers = pool.Claim(place);
            Block x = buffers.Get(0, kept.Length);
            Block y = buffers.Get(1, kept.Length);
            Select(problem.X[index], kept, 0, offset, x.Span);
            Select(problem.Y[index], kept, lead, offset, y.Span);
            double[]? observed = null;
            if (y.Span.Contains(double.NaN))
            {
                observed = Array.ConvertAll(y.Span.ToArray(), value => double.IsNaN(value) ? 0.0 : 1.0);
                y.Span.Replace(double.NaN, 0);
                MissingOutputs += observed.Count(value => value == 0);
            }

            Signals[node] = new NodeSignals(x, y, observed);
            anyInput = anyInput || HasSignal(x);
            anyOutput = anyOutput || HasSignal(y);
        }

        if (!anyInput || !anyOutput)
        {
            throw new InputException(
                problem.IsSeries
                    ? "The series is constant on every node, so there is nothing to fit."
                    : $"{(anyOutput ? "X" : "Y")} is all zero or missing (or below {1 / Limits.Magnitude:G1}), "
                        + "so there is nothing to fit."
            );
        }
    }

    public NodeSignals[] Signals { get; }

    /// <summary>A series' training means, in the order of <see cref="Graph.Nodes"/>.</summary>
    public double[]? Offsets { get; }

    public int FitCount { get; }

    public int HoldoutCount { get; }

    public int DroppedSamples { get; }

    public long MissingOutputs { get; }

    private bool HasSignal(Block values) =>
        Math.Sqrt(Simd.Dot(values.Span[..FitCount], values.Span)) > 1 / Limits.Magnitude;

    private static void Select(double[] values, int[] kept, int lead, double offset, Span<double> selected)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            selected[i] = values[kept[i] + lead] - offset;
        }
    }
}
