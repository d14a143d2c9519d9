namespace NetworkFilterActors.Watching;

/// <summary>
/// A node's own sensors. A failed output leaves a residual here alone, a failed input leaves the filter's response to
/// this node, and a stuck one repeats its value.
/// </summary>
internal sealed class SensorWatch(NodeShare share)
{
    /// <summary>The sums are tuned to errors of so many times the usual variance.</summary>
    private const double FailedVariance = 25;

    /// <summary>
    /// The residuals' variance is taken as at least this share of that of the signal's steps, so that exact data does
    /// not make every rounding a change.
    /// </summary>
    private const double NoiseFloor = 1e-4;

    /// <summary>
    /// A sensor's errors count only beyond this share of that variance, since drift and small changes of the edges
    /// leave as much.
    /// </summary>
    private const double Tolerance = 0.01;

    /// <summary>After so many rows without a residual, the neighbours do without this node's.</summary>
    private const int MostGaps = 32;

    /// <summary>A failed sensor has recovered after so many good rows.</summary>
    private const int GoodRows = 16;

    /// <summary>
    /// While a failed input is tried, the nodes around it score nothing. So it is tried only in one of so many blocks.
    /// </summary>
    private const int BlocksPerTrial = 8;

    private readonly RunningScale _noise = new();
    private readonly RunningScale _steps = new();
    private readonly RunningScale _size = new();
    private readonly RunningScale _spread = new();
    private readonly RunningScale _inputSteps = new();
    private readonly RunningScale _inputDispersion = RunningScale.At(1, rows: 16);
    private readonly Cusum _output = new();
    private readonly Cusum _input = new();
    private readonly Cusum _stuck = new();
    private readonly Repeats _repeats = new();
    private readonly Threshold _stuckThreshold = new(share.Threshold, sums: 1);
    private double _inputCurvature;
    private double _lastTarget = double.NaN;
    private double _lastInput = double.NaN;
    private double _gaps;

    /// <summary>
    /// The sums of the residuals' signs, times those of the residuals before and times those of the predictions.
    /// </summary>
    private double _signs;
    private double _agreements;
    private double _lastSign;
    private double _meanReading;
    private double _goodRows;
    private bool _isInputOut;

    public bool HasFailed { get; private set; }

    /// <summary>The inverse of the residuals' variance, as the last survey told the neighbours.</summary>
    public double Weighting { get; private set; }

    public bool IsMuted => HasFailed || _gaps >= MostGaps || Weighting == 0;

    /// <summary>
    /// The model does worse than none, or its errors last, or follow its predictions. The margins are for chance.
    /// </summary>
    public bool IsMispredicted =>
        _noise.Value > 1.5 * _spread.Value || _signs > 0.6 * _noise.Count || Math.Abs(_agreements) > 0.4 * _noise.Count;

    public bool HasResiduals => _noise.IsKnown;

    private double Variance => _noise.Value + NoiseFloor * _steps.Value + 1e-16 * _size.Value;

    private double ToleratedVariance => Variance + Tolerance * _steps.Value;

    public bool IsOnTrial(long block) => _isInputOut && (block % BlocksPerTrial == 0 || _goodRows > 0);

    public bool HidesInput(long block) => _isInputOut && !IsOnTrial(block);

    public Survey BeginSurvey()
    {
        Weighting =
            _noise.IsKnown && !HasFailed && _gaps < MostGaps && double.IsNormal(1 / Variance) ? 1 / Variance : 0;
        return new Survey(share, Weighting);
    }

    public void Learn(Survey survey) => _inputCurvature = survey.InputCurvature();

    /// <summary>
    /// A row that this node lacks as well is a gap of the stream, and says nothing of its neighbourhood.
    /// </summary>
    public void LearnNoise(OwnSignals own, ReadOnlySpan<double> residuals, ReadOnlySpan<double> readings)
    {
        bool isAtRest = IsAtRest(own.Targets);
        for (int t = 0; t < residuals.Length && !HasFailed; t++)
        {
            double target = own.Targets[t];
            bool hasOwn = !double.IsNaN(target) || !double.IsNaN(own.Inputs[t]);
            _gaps = double.IsFinite(residuals[t]) ? 0 : _gaps + (hasOwn ? 1 : 0);
            if (isAtRest)
            {
                (_lastTarget, _lastInput) = (target, own.Inputs[t]);
                continue;
            }

            _noise.Add(residuals[t] * residuals[t]);
            if (double.IsFinite(residuals[t]) && residuals[t] * residuals[t] > NoiseFloor * _steps.Value)
            {
                _signs += _lastSign * (_lastSign = Math.Sign(residuals[t]));
                _agreements += Math.Sign(residuals[t]) * Math.Sign(target - residuals[t]);
            }
            _steps.Add((target - _lastTarget) * (target - _lastTarget) / 2);
            _size.Add(target * target);
            LearnSpread(readings[t] / own.Unit);
            _inputSteps.Add((own.Inputs[t] - _lastInput) * (own.Inputs[t] - _lastInput) / 2);
            (_lastTarget, _lastInput) = (target, own.Inputs[t]);
        }
    }

    public void Score(
        BlockSignals block,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> readings,
        Threshold threshold
    )
    {
        (_output.Fresh, _input.Fresh) = (default, default);
        _stuckThreshold.Age(block.Rows);
        for (int t = 0; t < block.Rows && !HasFailed; t++)
        {
            (long row, double dispersion) = (block.First + t + 1, Math.Max(1, _inputDispersion.Value));
            AddSquare(
                _output,
                row,
                IsMuted ? double.NaN : residuals[t] * residuals[t] / Variance,
                ToleratedVariance / Variance,
                threshold
            );
            AddSquare(
                _input,
                row,
                InputSquare(block, t) / dispersion,
                1 + Tolerance * _inputSteps.Value * _inputCurvature / dispersion,
                threshold
            );
            _inputDispersion.Add(threshold.Learns ? InputSquare(block, t) : double.NaN);
            if (_repeats.Surprise(readings[t]) is { } surprise)
            {
                // A real sensor may repeat a value a few times.
                _stuck.Add(row, Math.Min(surprise, threshold.MostPerRow / 3), 0, 0, _stuckThreshold);
            }
        }
    }

    public Suspect? Suspect(double leastHeight)
    {
        if (_stuck.Height >= leastHeight && share.IsSeries)
        {
            return new Suspect(_stuck, Notice.StrongestClaim, Notice.StrongestClaim) { Threshold = _stuckThreshold };
        }

        // A fresh gain is compared with the weighted residuals, whose scale has not grown since the survey.
        Suspect? Of(Cusum sum, double grown) =>
            sum.Height < leastHeight ? null : new(sum, GainOf(sum.Score, sum.Curvature), grown * sum.Fresh.Score / 2);
        return new[] { Of(_output, Variance * Weighting), Of(_input, Math.Max(1, _inputDispersion.Value)) }.MaxBy(
            suspect => suspect?.Gain ?? 0
        );
    }

    /// <summary>In a series one sensor gives both the input and the output.</summary>
    public Finding Fail(Cusum sum)
    {
        (HasFailed, _isInputOut, _goodRows) = (true, sum == _input || share.IsSeries, 0);
        return new Finding(FindingKind.Sensor, Since: sum.Since);
    }

    /// <summary>Whether a failed sensor has now fitted the model for long enough, without repeating itself.</summary>
    public bool Recovers(BlockSignals block, ReadOnlySpan<double> residuals, ReadOnlySpan<double> readings)
    {
        const double MostMeanSquare = 2;

        // A node on the boundary has only its neighbours' residuals to go by.
        IEnumerable<double> squares = share.IsBoundary
            ? Enumerable.Range(0, block.Rows).Select(t => InputSquare(block, t) / Math.Max(1, _inputDispersion.Value))
            : residuals.ToArray().Select(residual => residual * residual / ToleratedVariance);
        double[] known = [.. squares.Where(square => double.IsFinite(square) && (square > 0 || !share.IsBoundary))];
        if (known.Length == 0)
        {
            _goodRows = 0;
            return false;
        }

        _goodRows = known.Average() < MostMeanSquare && _repeats.Moves(readings) ? _goodRows + known.Length : 0;
        HasFailed = _goodRows < GoodRows;
        _isInputOut &= HasFailed;
        return !HasFailed;
    }

    public void Reset() => Array.ForEach([_output, _input], sum => sum.Reset());

    public void Keep(Tape tape)
    {
        _noise.Keep(tape);
        _steps.Keep(tape);
        _size.Keep(tape);
        _spread.Keep(tape);
        tape.Pass(ref _lastSign);
        tape.Pass(ref _meanReading);
        _inputSteps.Keep(tape);
        tape.Pass(ref _lastInput);
        _inputDispersion.Keep(tape);
        _output.Keep(tape);
        _input.Keep(tape);
        _stuck.Keep(tape);
        _stuckThreshold.Keep(tape);
        _repeats.Keep(tape);
        tape.Pass(ref _inputCurvature);
        tape.Pass(ref _lastTarget);
        tape.Pass(ref _gaps);
        tape.Pass(ref _signs);
        tape.Pass(ref _agreements);
        tape.Pass(ref _goodRows);
        _isInputOut = tape.Flag(_isInputOut);
        HasFailed = tape.Flag(HasFailed);
        Weighting = tape.Number(Weighting);
    }

    private static void AddSquare(Cusum sum, long row, double square, double tolerated, Threshold threshold)
    {
        if (double.IsFinite(square))
        {
            sum.Add(
                row,
                (square / tolerated * (1 - 1 / FailedVariance) - Math.Log(FailedVariance)) / 2,
                square,
                1,
                threshold
            );
        }
    }

    /// <summary>What the best variance gains over the usual one.</summary>
    private static double GainOf(double squares, double rows) => (squares - rows - rows * Math.Log(squares / rows)) / 2;

    /// <summary>A plant at rest is calmer than a working one, whose noise must not be forgotten.</summary>
    private bool IsAtRest(double[] targets) =>
        _steps.Count >= share.FirstRows
        && targets.Length > 1
        && targets.All(target => Math.Pow(target - _lastTarget, 2) < Tolerance * _steps.Value);

    private void LearnSpread(double reading)
    {
        double difference = reading - _meanReading;
        _meanReading += double.IsFinite(difference) ? difference / (_spread.Count + 1) : 0;
        _spread.Add(difference * (reading - _meanReading));
    }

    private double InputSquare(BlockSignals block, int t)
    {
        double score = 0;
        for (int k = 0; k <= share.Order; k++)
        {
            score += share.Taps[k] * block.Backward(k, 0)[t];
        }

        return score * score / _inputCurvature;
    }
}

/// <summary>How often a sensor gives the same value twice, and how often it then goes on doing so.</summary>
internal sealed class Repeats
{
    private double _last = double.NaN;
    private double _rows;
    private double _run;

    /// <summary>The repeats in runs that have ended, and how many of those were not a run's first.</summary>
    private double _repeats;
    private double _furtherRepeats;

    /// <summary>The log-likelihood ratio of a stuck sensor against a working one; null for a gap.</summary>
    public double? Surprise(double reading)
    {
        if (double.IsNaN(reading))
        {
            return null;
        }

        (bool repeats, _last) = (reading == _last, reading);
        _rows++;
        if (!repeats)
        {
            (_repeats, _furtherRepeats, _run) = (_repeats + _run, _furtherRepeats + Math.Max(0, _run - 1), 0);
            return double.NegativeInfinity;
        }

        // A signal that has never moved is not stuck.
        double first = (_repeats + 1) / (_rows - _run++);
        return -Math.Log(Math.Min(1, _run == 1 ? first : (_furtherRepeats + 4 * first) / (_repeats + 4)));
    }

    public bool Moves(ReadOnlySpan<double> readings)
    {
        bool moves = readings.ContainsAnyExcept(_last, double.NaN);
        (_last, _run) = (readings[^1], 0);
        return moves;
    }

    public void Keep(Tape tape)
    {
        tape.Pass(ref _last);
        tape.Pass(ref _rows);
        tape.Pass(ref _run);
        tape.Pass(ref _repeats);
        tape.Pass(ref _furtherRepeats);
    }
}
