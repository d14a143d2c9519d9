namespace NetworkFilterActors.Watching;

/// <summary>
/// One weight, as the end that owns it watches it: two sums for a sudden rise or fall, and small steps for drift.
/// </summary>
internal sealed class EdgeWatch
{
    /// <summary>The weight takes a step of drift after so many rows.</summary>
    public const int DriftRows = 24;

    /// <summary>
    /// The sums are tuned to a change of this share of the weight. A smaller one is left to the drift.
    /// </summary>
    private const double NotableShare = 0.35;

    /// <summary>
    /// They are never tuned to less than so many deviations of one row's score, which would take thousands of rows.
    /// </summary>
    private const double LeastDeviations = 0.25;

    /// <summary>
    /// The drift of stronger edges beside it moves a weak edge's score. So it counts as being of their size, as far as
    /// that is within so many deviations.
    /// </summary>
    private const double HiddenDeviations = 4;

    /// <summary>The sums are tuned to at least so many times the <see cref="Wander"/>.</summary>
    private const double WanderMargin = 7;

    /// <summary>A change of this share of the usual weight is never put down to that.</summary>
    private const double PlainShare = 0.7;

    /// <summary>The drift that is expected in one row, as a share of the weight.</summary>
    private const double DriftPerRow = 0.005;

    /// <summary>All edges step at once, so each takes at most this share of its own Newton step.</summary>
    private const double MostGain = 0.25;
    private const double LongestStep = 0.05;

    /// <summary>A mean score counts as real beyond so many of its deviations.</summary>
    private const double Significance = 3;

    private readonly NodeShare _share;
    private readonly EdgeResponse _response;
    private readonly Cusum _rise = new();
    private readonly Cusum _fall = new();

    /// <summary>The scores' variance over their curvature. It is 1 under independent noise.</summary>
    private readonly RunningScale _dispersion = RunningScale.At(1, rows: 16);
    private readonly RunningScale _usualCurvature = new();

    /// <summary>The variance of the scores' sums from step to step, over what independent scores would give.</summary>
    private readonly RunningScale _stepDispersion = RunningScale.At(1, rows: 7);

    /// <summary>The size of the weight that the model gave.</summary>
    private readonly double _givenSize;

    /// <summary>The calibration's sums.</summary>
    private (double Score, double Curvature, double Rows) _quiet;

    /// <summary>The sums since the last step.</summary>
    private (double Score, double Curvature, double Rows) _recent;

    /// <summary>The curvature that the weight has rested on since it changed; 0 if it never did.</summary>
    private double _information;

    public EdgeWatch(NodeShare share, int neighbour)
    {
        (_share, Neighbour, _response) = (share, neighbour, new EdgeResponse(share, neighbour));
        _givenSize = Math.Abs(Weight);
    }

    public int Neighbour { get; }

    public double Weight
    {
        get => _share.Inward[Neighbour];
        private set
        {
            bool isSigned = _share.Family is ShiftFamily.Symmetric or ShiftFamily.Directed;
            _share.Inward[Neighbour] = isSigned ? value : Math.Max(0, value);
            _share.Outward[Neighbour] = _share.Family == ShiftFamily.Directed ? _share.Outward[Neighbour] : Weight;
        }
    }

    /// <summary>The change that the calibration's rows called for, if it is both large and plain; else 0.</summary>
    public double Misfit =>
        _quiet.Score / _quiet.Curvature is var change
        && Math.Abs(change) > NotableShare * Size
        && QuietGain > _share.Threshold
            ? change
            : 0;

    public double QuietGain =>
        _quiet.Curvature > 0 ? _quiet.Score * _quiet.Score / (2 * Dispersion * _quiet.Curvature) : 0;

    private double Size =>
        Math.Max(
            Math.Max(_givenSize, Math.Abs(Weight)),
            double.MinNumber(_share.UsualWeights[Neighbour], HiddenDeviations * Deviation)
        );

    /// <summary>That of the change that one row calls for.</summary>
    private double Deviation => Math.Sqrt(Dispersion / _usualCurvature.Value);

    private double Tuned => Math.Max(Notable, LeastDeviations * Deviation);

    private double Notable =>
        Math.Max(
            NotableShare * Size,
            double.MinNumber(
                WanderMargin * Wander * Deviation,
                PlainShare * Math.Max(Size, _share.UsualWeights[Neighbour])
            )
        );

    /// <summary>
    /// The part of the score that lasts, as the drift of other edges leaves it, in deviations of one row's.
    /// </summary>
    private double Wander => Math.Sqrt(Math.Max(0, _stepDispersion.Value - 1) / DriftRows);

    private double Dispersion => Math.Max(1, _dispersion.Value);

    /// <summary>An inverse filter takes in the noisy outputs, which gives even the true weight a mean score.</summary>
    private double MeanScore =>
        _share.IsInverse && 2 * QuietGain > Significance * Significance ? _quiet.Score / _quiet.Rows : 0;

    public void Learn(Survey survey) => _response.Learn(survey);

    public void Score(BlockSignals block, Threshold threshold)
    {
        double tuned = Tuned;
        (double mean, double dispersion) = (MeanScore, Dispersion);
        (_rise.Fresh, _fall.Fresh) = (default, default);
        for (int t = 0; t < block.Rows; t++)
        {
            (double raw, double curvature) = _response.At(block, t);
            if (!double.IsFinite(raw + curvature) || curvature <= 0)
            {
                continue;
            }

            (long row, double score) = (block.First + t + 1, raw - mean);
            if (double.IsFinite(tuned))
            {
                double cost = tuned * tuned * curvature / 2;
                _rise.Add(row, (tuned * score - cost) / dispersion, score, curvature, threshold);
                _fall.Add(row, (-tuned * score - cost) / dispersion, score, curvature, threshold);
            }

            _quiet = row <= _share.CalibrationRows ? Added(_quiet, raw, curvature) : _quiet;
            _recent = row > _share.CalibrationRows || !_share.IsInverse ? Added(_recent, score, curvature) : _recent;
            _dispersion.Add(score * score / curvature);
            _usualCurvature.Add(curvature);
        }
    }

    public Suspect? Suspect(double leastHeight)
    {
        Cusum sum = _rise.Height > _fall.Height ? _rise : _fall;
        if (sum.Height < leastHeight)
        {
            return null;
        }

        double change = sum.Score / sum.Curvature;
        return Math.Abs(change) < Notable
            ? null
            : new(sum, change * sum.Score / 2, change * (sum.Fresh.Score - change * sum.Fresh.Curvature / 2), this);
    }

    /// <summary>Takes the weight that fits the rows since the change.</summary>
    public Finding Correct(Cusum sum, BlockSignals block)
    {
        double before = Weight;
        Weight += _response.TrueChange(block, sum.Score / sum.Curvature);
        (_information, _quiet) = (sum.Curvature / 2, default);
        return new Finding(FindingKind.Edge, Neighbour, before, Weight, sum.Since);
    }

    /// <summary>A Kalman filter's step for a random walk, and a longer one while a corrected weight settles.</summary>
    public void FollowDrift(Threshold threshold, bool isWatching)
    {
        // A sudden change must not be taken for drift while its evidence is gathering.
        if (_recent.Rows > 0 && _usualCurvature.IsKnown && !(isWatching && Suspect(threshold.Ideal / 2) is not null))
        {
            double curvature = Math.Max(_recent.Curvature, _recent.Rows * _usualCurvature.Value);
            _stepDispersion.Add(_recent.Score * _recent.Score / (Dispersion * _recent.Curvature));
            double drifting = Math.Min(MostGain, _recent.Rows * DriftPerRow * Size / Deviation);
            double settling = _information > 0 ? curvature / (_information += curvature) : 0;
            Weight += Math.Clamp(
                Math.Max(drifting, settling) * _recent.Score / curvature,
                -LongestStep * Size,
                LongestStep * Size
            );
        }

        _recent = default;
    }

    public void Reset()
    {
        _rise.Reset();
        _fall.Reset();
        _recent = default;
    }

    public void Keep(Tape tape)
    {
        _response.Keep(tape);
        _rise.Keep(tape);
        _fall.Keep(tape);
        _dispersion.Keep(tape);
        _usualCurvature.Keep(tape);
        _stepDispersion.Keep(tape);
        _quiet = (tape.Number(_quiet.Score), tape.Number(_quiet.Curvature), tape.Number(_quiet.Rows));
        _recent = (tape.Number(_recent.Score), tape.Number(_recent.Curvature), tape.Number(_recent.Rows));
        tape.Pass(ref _information);
    }

    /// <summary>An outlier counts for no more than a few deviations.</summary>
    private (double, double, double) Added(
        (double Score, double Curvature, double Rows) sums,
        double score,
        double curvature
    )
    {
        const double MostRatio = 25;
        double usual = _usualCurvature.IsKnown ? _usualCurvature.Value : curvature;
        double share = Math.Min(1, MostRatio * usual / curvature);
        double most = 5 * Math.Sqrt(Dispersion * share * curvature);
        return (sums.Score + Math.Clamp(share * score, -most, most), sums.Curvature + share * curvature, sums.Rows + 1);
    }
}
