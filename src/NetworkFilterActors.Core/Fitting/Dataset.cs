using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// The signals as the nodes hold them: a guess for each missing input, a series centred and paired with its
/// next step, and the samples in their given order, so that validation and holdout are tails.
/// </summary>
internal sealed class Dataset
{
    private readonly Problem _problem;
    private readonly Topology _topology;

    /// <summary>How many rows after its input a sample's output is.</summary>
    private readonly int _lead;

    /// <summary>The rows of the inputs that are samples.</summary>
    private readonly int[] _kept;

    private double? _usualSize;

    public Dataset(Problem problem, Topology topology, FitOptions options)
    {
        _problem = problem;
        _topology = topology;
        _lead = problem.IsSeries ? 1 : 0;
        int rows = problem.X[0].Length;
        int samples = Math.Max(0, rows - _lead);
        FitRows = (int)Math.Floor(rows * (1 - options.Holdout) + 1e-9);
        _kept = options.NeedsEveryRow(problem.IsSeries)
            ? [.. Enumerable.Range(0, samples)]
            : InputGaps.Kept(problem.X, samples, topology, options);
        DroppedSamples = samples - _kept.Length;
        FitCount = _kept.Count(t => t + _lead < FitRows);
        HoldoutCount = _kept.Length - FitCount;
        RequireSamples(rows, samples);

        Offsets = problem.IsSeries ? Array.ConvertAll(problem.X, series => Mean(series, FitRows)) : null;
        Signals = new NodeSignals[topology.Count];
        var pool = new BlockPool(topology.Count, _kept.Length);
        foreach ((int place, int node) in topology.Locality.Order.Index())
        {
            Signals[node] = SignalsOf(topology.GraphIndex[node], pool.Claim(place));
        }

        RequireSignal();
    }

    public NodeSignals[] Signals { get; }

    /// <summary>A series' training means, in the order of <see cref="Graph.Nodes"/>.</summary>
    public double[]? Offsets { get; }

    /// <summary>The rows that the fit may see.</summary>
    public int FitRows { get; }

    public int FitCount { get; }

    public int HoldoutCount { get; }

    public int DroppedSamples { get; }

    public long MissingOutputs { get; private set; }

    public bool HasGuessedInputs => Signals.Any(node => node.Guessed is not null);

    public DataFacts Facts
    {
        get
        {
            long outputs = Signals.Sum(node => (long)FitCount - (node.Observed?.AsSpan(0, FitCount).Count(0.0) ?? 0));
            return new DataFacts(Offsets, outputs, HasGuessedInputs, DescribeOutlier)
            {
                HasMissingOutputs = MissingOutputs > 0,
                HasEveryRow = DroppedSamples == 0,
                AreInputsBalanced = new Lazy<bool>(() => InputBalance.Holds(Signals, _topology, FitCount)),
            };
        }
    }

    private static double Mean(double[] series, int rows) =>
        series.Take(rows).Where(double.IsFinite).DefaultIfEmpty().Average();

    private Outlier DescribeOutlier(int graphNode, int sample, double residual)
    {
        int row = _kept[sample] + _lead;
        double value = _problem.Y[graphNode][row];
        return new Outlier(graphNode, row, value, value + residual);
    }

    private NodeSignals SignalsOf(int graphNode, NodeBuffers buffers)
    {
        double offset = Offsets?[graphNode] ?? 0;
        Block x = buffers.Get(0, _kept.Length);
        Block y = buffers.Get(1, _kept.Length);
        CopySamples(_problem.X[graphNode], 0, offset, x.Span);
        CopySamples(_problem.Y[graphNode], _lead, offset, y.Span);
        return new NodeSignals(x, y, MarkMissing(y.Span), Guess(graphNode, offset, x.Span));
    }

    private double[]? MarkMissing(Span<double> outputs)
    {
        if (!outputs.Contains(double.NaN))
        {
            return null;
        }

        MissingOutputs += outputs.Count(double.NaN);
        double[] observed = Array.ConvertAll(outputs.ToArray(), value => double.IsNaN(value) ? 0.0 : 1.0);
        outputs.Replace(double.NaN, 0);
        return observed;
    }

    private double[]? Guess(int graphNode, double offset, Span<double> inputs)
    {
        if (!inputs.Contains(double.NaN))
        {
            return null;
        }

        _usualSize ??= Math.Sqrt(
            _problem
                .X.SelectMany(node => node.Take(100))
                .Where(double.IsFinite)
                .DefaultIfEmpty(1)
                .Average(value => value * value)
        );
        double[] filled = [.. _problem.X[graphNode]];
        double[] errors = InputGaps.Fill(
            filled,
            FitRows,
            _problem.IsSeries,
            Math.Max(_usualSize.Value, 1 / Limits.Magnitude)
        );
        CopySamples(filled, 0, offset, inputs);
        return Array.ConvertAll(_kept, row => errors[row]);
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
