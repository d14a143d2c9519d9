using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// The signals as the nodes hold them: no output that depends on a missing input, a series centred and paired with its
/// next step, and the samples in their given order, so that validation and holdout are tails.
/// </summary>
internal sealed class Dataset
{
    private readonly Problem _problem;

    /// <summary>How many rows after its input a sample's output is.</summary>
    private readonly int _lead;

    private readonly InputGaps _gaps;
    private readonly int[] _kept;

    public Dataset(Problem problem, Topology topology, FitOptions options)
    {
        _problem = problem;
        _lead = problem.IsSeries ? 1 : 0;
        int rows = problem.X[0].Length;
        int samples = Math.Max(0, rows - _lead);
        int fitRows = (int)Math.Floor(rows * (1 - options.Holdout) + 1e-9);

        _gaps = new InputGaps(problem.X, samples, topology, options);
        _kept = _gaps.Kept;
        DroppedSamples = samples - _kept.Length;
        FitCount = _kept.Count(t => t + _lead < fitRows);
        HoldoutCount = _kept.Length - FitCount;
        RequireSamples(rows, samples);

        Offsets = problem.IsSeries ? Array.ConvertAll(problem.X, series => Mean(series, fitRows)) : null;
        Signals = new NodeSignals[topology.Count];
        var pool = new BlockPool(topology.Count, _kept.Length);
        foreach ((int place, int node) in topology.Locality.Order.Index())
        {
            Signals[node] = SignalsOf(node, topology.GraphIndex[node], pool.Claim(place));
        }

        RequireSignal();
    }

    public NodeSignals[] Signals { get; }

    /// <summary>A series' training means, in the order of <see cref="Graph.Nodes"/>.</summary>
    public double[]? Offsets { get; }

    public int FitCount { get; }

    public int HoldoutCount { get; }

    public int DroppedSamples { get; }

    public long MissingOutputs { get; private set; }

    /// <summary>The outputs that were given, and are left out since they depend on a missing input.</summary>
    public long SpoiltOutputs { get; private set; }

    /// <summary>The highest order that the remaining outputs serve.</summary>
    public int HighestOrder => _gaps.Reach;

    /// <summary>How many outputs a node has among the fitted samples.</summary>
    public int OutputsOf(int node) => FitCount - (Signals[node].Observed?.AsSpan(0, FitCount).Count(0.0) ?? 0);

    private static double Mean(double[] series, int rows) =>
        series.Take(rows).Where(double.IsFinite).DefaultIfEmpty().Average();

    private NodeSignals SignalsOf(int node, int graphNode, NodeBuffers buffers)
    {
        double offset = Offsets?[graphNode] ?? 0;
        Block x = buffers.Get(0, _kept.Length);
        Block y = buffers.Get(1, _kept.Length);
        CopySamples(_problem.X[graphNode], 0, offset, x.Span);
        CopySamples(_problem.Y[graphNode], _lead, offset, y.Span);
        MissingOutputs += y.Span.Count(double.NaN);
        SpoiltOutputs += _gaps.Blank(node, y.Span);
        if (!y.Span.Contains(double.NaN))
        {
            return new NodeSignals(x, y, Observed: null);
        }

        double[] observed = Array.ConvertAll(y.Span.ToArray(), value => double.IsNaN(value) ? 0.0 : 1.0);
        x.Span.Replace(double.NaN, 0);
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
        if (SpoiltOutputs > 0 && Enumerable.Range(0, Signals.Length).All(node => OutputsOf(node) == 0))
        {
            throw new InputException(
                "No output is left to fit: each is missing, "
                    + $"or within {Plural.Of(HighestOrder, "hop")} of a missing input. "
                    + $"{FitDiagnostics.WorstNodes(_problem)} Fill the gaps, leave out those nodes, or lower the order."
            );
        }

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
