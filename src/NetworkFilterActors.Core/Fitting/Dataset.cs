using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// The signals as the nodes hold them: complete input samples only, a series centred and paired with its next step, and
/// the samples in their given order, so that validation and holdout are tails.
/// </summary>
internal sealed class Dataset
{
    private readonly Problem _problem;

    /// <summary>How many rows after its input a sample's output is.</summary>
    private readonly int _lead;

    /// <summary>The rows of the inputs that are samples.</summary>
    private readonly int[] _kept;

    public Dataset(Problem problem, Topology topology, double holdout)
    {
        _problem = problem;
        _lead = problem.IsSeries ? 1 : 0;
        int rows = problem.X[0].Length;
        int samples = Math.Max(0, rows - _lead);
        int fitRows = (int)Math.Floor(rows * (1 - holdout) + 1e-9);

        _kept = CompleteSamples(problem.X, samples);
        DroppedSamples = samples - _kept.Length;
        FitCount = _kept.Count(t => t + _lead < fitRows);
        HoldoutCount = _kept.Length - FitCount;
        RequireSamples(rows, samples);

        Offsets = problem.IsSeries ? Array.ConvertAll(problem.X, series => Mean(series, fitRows)) : null;
        Signals = new NodeSignals[topology.Count];
        var pool = new BlockPool(topology.Count, _kept.Length);
        foreach ((int place, int node) in topology.Locality.Order.Index())
        {
            Signals[node] = SignalsOf(topology.GraphIndex[node], pool.Claim(place));
            MissingOutputs += Signals[node].Observed.AsSpan().Count(0.0);
        }

        RequireSignal();
    }

    public NodeSignals[] Signals { get; }

    /// <summary>A series' training means, in the order of <see cref="Graph.Nodes"/>.</summary>
    public double[]? Offsets { get; }

    public int FitCount { get; }

    public int HoldoutCount { get; }

    public int DroppedSamples { get; }

    public long MissingOutputs { get; }

    private static int[] CompleteSamples(double[][] inputs, int samples)
    {
        bool[] hasGap = new bool[samples];
        foreach (double[] input in inputs)
        {
            for (int t = 0; t < samples; t++)
            {
                hasGap[t] |= double.IsNaN(input[t]);
            }
        }

        return [.. Enumerable.Range(0, samples).Where(t => !hasGap[t])];
    }

    private static double Mean(double[] series, int rows) => series.Take(rows).Where(double.IsFinite).Average();

    private NodeSignals SignalsOf(int graphNode, NodeBuffers buffers)
    {
        double offset = Offsets?[graphNode] ?? 0;
        Block x = buffers.Get(0, _kept.Length);
        Block y = buffers.Get(1, _kept.Length);
        CopySamples(_problem.X[graphNode], 0, offset, x.Span);
        CopySamples(_problem.Y[graphNode], _lead, offset, y.Span);
        if (!y.Span.Contains(double.NaN))
        {
            return new NodeSignals(x, y, Observed: null);
        }

        double[] observed = Array.ConvertAll(y.Span.ToArray(), value => double.IsNaN(value) ? 0.0 : 1.0);
        y.Span.Replace(double.NaN, 0);
        return new NodeSignals(x, y, observed);
    }

    private void CopySamples(double[] values, int lead, double offset, Span<double> samples)
    {
        for (int i = 0; i < _kept.Length; i++)
        {
            samples[i] = values[_kept[i] + lead] - offset;
        }
    }

    private void RequireSamples(int rows, int samples)
    {
        if (FitCount == 0 && DroppedSamples > 0)
        {
            throw new InputException(
                $"No sample is left to fit: {DroppedSamples} of {samples} have a missing input. "
                    + "Fill the gaps, or leave out the nodes that have most of them."
            );
        }

        if (FitCount == 0)
        {
            throw new InputException(
                $"No sample is left to fit out of {rows} rows. Give more rows, or hold out fewer."
            );
        }
    }

    private void RequireSignal()
    {
        bool anyInput = Signals.Any(node => HasSignal(node.X));
        bool anyOutput = Signals.Any(node => HasSignal(node.Y));
        if (!anyInput || !anyOutput)
        {
            string what = _problem.IsSeries
                ? "The series is constant on every node"
                : $"{(anyOutput ? "X" : "Y")} is all zero or missing (or below {1 / Limits.Magnitude:G1})";
            throw new InputException($"{what}, so there is nothing to fit.");
        }
    }

    private bool HasSignal(Block values) =>
        Math.Sqrt(Simd.Dot(values.Span[..FitCount], values.Span)) > 1 / Limits.Magnitude;
}
