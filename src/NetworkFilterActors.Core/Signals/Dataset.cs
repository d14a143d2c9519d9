using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Signals;

/// <summary>
/// The signals as the nodes hold them: a guess for each missing input, a series centred and paired with its
/// next step, and the samples in their given order, so that validation and holdout are tails.
/// </summary>
internal sealed class Dataset
{
    private readonly Problem _problem;
    private readonly Topology _topology;
    private readonly bool _isInverse;

    /// <summary>The nodes bridge the gaps in their own terms themselves.</summary>
    private readonly bool _keepsGaps;
    private readonly Deviation? _noiseX;
    private readonly Deviation? _noiseY;

    /// <summary>How many rows after its input a sample's output is.</summary>
    private readonly int _lead;

    /// <summary>The rows of the inputs that are samples.</summary>
    private readonly int[] _kept;

    private double? _usualSize;
    private long _knownOutputs;
    private long _knownInputs;
    private (bool Inputs, bool Outputs) _areAllMetered = (true, true);

    /// <param name="problem">The signals as they were given.</param>
    /// <param name="topology">The support.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="isHeld">False if a node's signals are to be made each time they are asked for.</param>
    /// <param name="precision">
    /// The bits to which each node rounds its signals, so that its neighbours can have the very same.
    /// </param>
    public Dataset(Problem problem, Topology topology, FitOptions options, bool isHeld = true, int? precision = null)
    {
        Precision = precision ?? Rounding.FullPrecision;
        Boundary = problem.Graph.PositionsOf(options.Boundary, "boundary");
        _problem = problem;
        _isInverse = options.Inverse == true;
        _keepsGaps = options.Dynamics is not null;
        _topology = topology;
        _noiseX = options.Noise == NoisySignals.Outputs ? Deviation.Of(0) : options.NoiseX;
        _noiseY = options.NoiseY;
        _lead = problem.IsSeries ? 1 : 0;
        int rows = problem.Rows;
        int samples = Math.Max(0, rows - _lead);
        FitRows = (int)Math.Floor(rows * (1 - options.Holdout) + 1e-9);
        _kept = options.NeedsEveryRow(problem)
            ? [.. Enumerable.Range(0, samples)]
            : InputGaps.Kept(problem.Inputs, samples, topology, options);
        DroppedSamples = samples - _kept.Length;
        FitCount = _kept.Count(t => t + _lead < FitRows);
        HoldoutCount = _kept.Length - FitCount;
        RequireSamples(rows, samples);

        Offsets = problem.IsSeries ? [.. problem.Inputs.Select(series => Mean(series, FitRows))] : null;
        Signals = isHeld
            ? HeldSignals()
            : new LazyList<NodeSignals>(topology.Count, node => SignalsOf(node, NewBlock(), NewBlock()));
        TakeStock();
    }

    public IReadOnlyList<NodeSignals> Signals { get; }

    /// <summary>A series' training means, in the order of <see cref="Graph.Nodes"/>.</summary>
    public double[]? Offsets { get; }

    /// <summary>The rows that the fit may see.</summary>
    public int FitRows { get; }

    /// <summary>The positions in <see cref="Graph.Nodes"/> of the nodes that have no equation.</summary>
    public int[] Boundary { get; }

    public int FitCount { get; }

    public int Precision { get; }

    public int HoldoutCount { get; }

    public int DroppedSamples { get; }

    public long MissingOutputs { get; private set; }

    /// <summary>Those of them that are missing from the files, and not only left out at the boundary.</summary>
    public long LackedOutputs => MissingOutputs - (_isInverse ? 0 : (long)Boundary.Length * _kept.Length);

    public bool HasGuessedInputs { get; private set; }

    public DataFacts Facts =>
        new(_knownOutputs, HasGuessedInputs, HasMissingOutputs: MissingOutputs > 0, HasEveryRow: DroppedSamples == 0)
        {
            Inputs = _knownInputs,
            IsEveryNodeMetered = _areAllMetered.Inputs,
            IsEveryOutputMetered = _areAllMetered.Outputs,
            Kind = _problem.Kind,
            InputNoise = Known(_noiseX),
            OutputNoise = Known(_noiseY),
        };

    /// <summary>Looks up a node's sample, given its residual.</summary>
    public Outlier DescribeOutlier(int graphNode, int sample, double residual, bool isSwapped)
    {
        int row = RowOf(sample);
        double value = (isSwapped ? _problem.Inputs : _problem.Outputs)[graphNode][row];
        return new Outlier(graphNode, row, value, value + residual);
    }

    /// <summary>The row of a sample's output.</summary>
    public int RowOf(int sample) => _kept[sample] + _lead;

    private static KnownNoise Known(Deviation? noise) =>
        noise switch
        {
            null => KnownNoise.No,
            { IsZero: true } => KnownNoise.Zero,
            _ => KnownNoise.Yes,
        };

    private static double[]? MarkMissing(Span<double> outputs)
    {
        if (!outputs.Contains(double.NaN))
        {
            return null;
        }

        double[] observed = Array.ConvertAll(outputs.ToArray(), value => double.IsNaN(value) ? 0.0 : 1.0);
        outputs.Replace(double.NaN, 0);
        return observed;
    }

    private static double Mean(double[] series, int rows) =>
        series.Take(rows).Where(double.IsFinite).DefaultIfEmpty().Average();

    private Block NewBlock() => new(GC.AllocateUninitializedArray<double>(_kept.Length));

    private NodeSignals[] HeldSignals()
    {
        var signals = new NodeSignals[_topology.Count];
        var pool = new BlockPool(_topology.Count, _kept.Length);
        foreach ((int place, int node) in _topology.Locality.Order.Index())
        {
            NodeBuffers buffers = pool.Claim(place);
            signals[node] = SignalsOf(node, buffers.Get(0, _kept.Length), buffers.Get(1, _kept.Length));
        }

        return signals;
    }

    private NodeSignals SignalsOf(int node, Block x, Block y)
    {
        int graphNode = _topology.GraphIndex[node];
        double offset = Offsets?[graphNode] ?? 0;
        CopySamples(_problem.Inputs[graphNode], 0, offset, x.Span);
        CopySamples(_problem.Outputs[graphNode], _lead, offset, y.Span);
        if (Boundary.Contains(graphNode))
        {
            // An equation is left out with what it should give.
            (_isInverse ? x : y).Span.Fill(double.NaN);
        }

        double[][]? drives = DrivesAt(graphNode, y.Span);
        (double[]? observed, double[]? guessed) = (MarkMissing(y.Span), Guess(graphNode, offset, x.Span));
        Rounding.ToFixedPoint(x.Span, Precision);
        Rounding.ToFixedPoint(y.Span, Precision);
        return new NodeSignals(x, y, observed, guessed)
        {
            OwnTerms = drives,
            InputNoise = _noiseX?.VarianceAt(graphNode, _problem.Inputs[graphNode]),
            OutputNoise = _noiseY?.VarianceAt(graphNode, _problem.Outputs[graphNode]),
        };
    }

    /// <summary>An output counts as missing where a drive is.</summary>
    private double[][]? DrivesAt(int graphNode, Span<double> outputs)
    {
        if (_problem.Drives.Count == 0)
        {
            return null;
        }

        double[][] drives =
        [
            Array.ConvertAll(_kept, _ => 1.0),
            .. _problem.Drives.Select(drive => Array.ConvertAll(_kept, row => drive.At(graphNode)[row])),
        ];
        foreach (double[] drive in drives)
        {
            for (int t = 0; t < drive.Length; t++)
            {
                outputs[t] = double.IsNaN(drive[t]) ? double.NaN : outputs[t];
            }

            drive.AsSpan().Replace(double.NaN, _keepsGaps ? double.NaN : 0);
        }

        return drives;
    }

    private double[]? Guess(int graphNode, double offset, Span<double> inputs)
    {
        if (!inputs.Contains(double.NaN))
        {
            return null;
        }

        _usualSize ??= Math.Sqrt(
            _problem
                .Inputs.SelectMany(node => node.Take(100))
                .Where(double.IsFinite)
                .DefaultIfEmpty(1)
                .Average(value => value * value)
        );
        bool isLeftOut = _isInverse && Boundary.Contains(graphNode);
        double[] filled = Array.ConvertAll(_problem.Inputs[graphNode], value => isLeftOut ? double.NaN : value);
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

    /// <summary>Counts the gaps in one pass over the nodes, and refuses signals that hold nothing.</summary>
    private void TakeStock()
    {
        bool anyInput = false;
        bool anyOutput = false;
        foreach (NodeSignals node in Signals)
        {
            anyInput = anyInput || HasSignal(node.X);
            anyOutput = anyOutput || HasSignal(node.Y);
            HasGuessedInputs |= node.Guessed is not null;
            int inputs = node.Guessed?.AsSpan(0, FitCount).Count(0.0) ?? FitCount;
            _knownInputs += inputs;

            MissingOutputs += node.Observed.AsSpan().Count(0.0);
            int outputs = FitCount - (node.Observed?.AsSpan(0, FitCount).Count(0.0) ?? 0);
            _knownOutputs += outputs;
            _areAllMetered = (_areAllMetered.Inputs && inputs > 0, _areAllMetered.Outputs && outputs > 0);
        }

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
