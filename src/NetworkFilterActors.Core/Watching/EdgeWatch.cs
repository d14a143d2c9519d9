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

    /// <summary>
    /// The edges of one node together take at most so many, or those of a dense graph would overshoot.
    /// </summary>
    private const double MostGainAtNode = 3;
    private const double LongestStep = 0.05;

    /// <summary>A mean score counts as real beyond so many of its deviations.</summary>
    private const double Significance = 3;

    /// <summary>A block in which a change gains so much shows its size to a tenth.</summary>
    private const double LoudGain = 50;

    /// <summary>Evidence that takes more rows than this is lost to the drift.</summary>
    private const double MostRowsOfEvidence = 400;

    private readonly NodeShare _share;
    private readonly EdgeResponse _response;
    private readonly Cusum _rise = new();
    private readonly Cusum _fall = new();

    /// <summary>
    /// Above order 1 the gradient can show as little as a quarter of a cut, or of a return from one, so this sum
    /// follows their secant.
    /// </summary>
    private readonly Cusum _switch = new();
    private readonly Correction _correction = new();

    /// <summary>The scores' variance over their curvature. It is 1 under independent noise.</summary>
    private readonly RunningScale _dispersion = RunningScale.At(1, rows: 16);
    private readonly RunningScale _usualCurvature = new();

    /// <summary>The variance of the scores' sums from step to step, over what independent scores would give.</summary>
    private readonly RunningScale _stepDispersion = RunningScale.At(1, rows: 7);

    /// <summary>The weight that the model gave.</summary>
    private readonly double _given;

    /// <summary>The calibration's sums.</summary>
    private (double Score, double Curvature, double Rows) _quiet;

    /// <summary>The sums since the last step.</summary>
    private (double Score, double Curvature, double Rows) _recent;

    /// <summary>The curvature that the weight has rested on since it changed; 0 if it never did.</summary>
    private double _information;

    public EdgeWatch(NodeShare share, int neighbour)
    {
        (_share, Neighbour, _response) = (share, neighbour, new EdgeResponse(share, neighbour));
        _given = Weight;
    }

    public int Neighbour { get; }

    public double Weight
    {
        get => _share.Inward[Neighbour];
        private set
        {
            _share.Inward[Neighbour] = Math.Max(Least, value);
            _share.Outward[Neighbour] = _share.Family == ShiftFamily.Directed ? _share.Outward[Neighbour] : Weight;
        }
    }

    /// <summary>The calibration's rows called for another weight, by a change that is both large and plain.</summary>
    public bool IsMisfit =>
        (Math.Abs(_quiet.Score / _quiet.Curvature) > BelowACut(NotableShare * Size) && QuietGain > _share.Threshold)
        || (
            Higher.Since <= _share.FirstRows && Higher.Height > _share.Threshold && IsLarge(Higher, NotableShare * Size)
        );

    public double QuietGain =>
        _quiet.Curvature > 0 ? _quiet.Score * _quiet.Score / (2 * Dispersion * _quiet.Curvature) : 0;

    /// <summary>Even a cut would not be named in time.</summary>
    public bool IsUnwatched =>
        !_correction.IsOpen
        && !IsMisfit
        && (
            Math.Abs(_given) < Notable
            || MostRowsOfEvidence * Tuned * (Math.Abs(_given) - Tuned / 2) < _share.Threshold * Deviation * Deviation
        );

    private double Least =>
        _share.Family is ShiftFamily.Symmetric or ShiftFamily.Directed ? double.NegativeInfinity : 0;

    private Cusum Higher =>
        (_rise.Height > _fall.Height ? _rise : _fall) is var sum && sum.Height >= _switch.Height ? sum : _switch;

    private double Size =>
        Math.Max(
            Math.Max(Math.Abs(_given), Math.Abs(Weight)),
            double.MinNumber(_share.UsualWeights[Neighbour], HiddenDeviations * Deviation)
        );

    /// <summary>That of the change that one row calls for.</summary>
    private double Deviation => Math.Sqrt(Dispersion / _usualCurvature.Value);

    private double Tuned => Math.Max(Claimed, LeastDeviations * Deviation);

    /// <summary>The least change that it claims. A weight that is being refitted must come within the noise.</summary>
    private double Claimed => _correction.IsOpen ? Math.Min(Notable, Deviation) : Notable;

    /// <summary>The least change that is worth an alarm.</summary>
    private double Notable => BelowACut(BeyondDrift);

    private double BeyondDrift =>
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
        double flip =
            Weight > tuned ? -Weight : Math.Max(tuned, Math.Max(_given, _share.UsualWeights[Neighbour]) - Weight);
        (double mean, double dispersion) = (MeanScore, Dispersion);
        (_rise.Fresh, _fall.Fresh, _switch.Fresh) = (default, default, default);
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
                if (_share.Order > 1 && ((flip < 0 ? _fall : _rise).Height > 0 || _switch.Height > 0))
                {
                    (double along, double square) = _response.At(block, t, flip);
                    _switch.Add(
                        row,
                        flip * (along - mean - flip * square / 2) / dispersion,
                        along - mean,
                        square,
                        threshold
                    );
                }
            }

            bool isQuiet = row <= _share.CalibrationRows && !_correction.IsOpen && threshold.Learns;
            _quiet = isQuiet ? Added(_quiet, raw + (Weight - _given) * curvature, curvature) : _quiet;
            _recent = row > _share.CalibrationRows || !_share.IsInverse ? Added(_recent, score, curvature) : _recent;
            _dispersion.Add(threshold.Learns ? score * score / curvature : double.NaN);
            _usualCurvature.Add(curvature);
        }
    }

    public Suspect? Suspect(BlockSignals block, double leastHeight)
    {
        Cusum sum = Higher;
        if (sum.Height < leastHeight || sum.Since <= _share.FirstRows)
        {
            return null;
        }

        double change = Math.Max(sum.Score / sum.Curvature, Least - Weight);
        double GainOf(double score, double curvature) => change * (score - change * curvature / 2);
        (double gain, double freshGain) = (
            GainOf(sum.Score, sum.Curvature),
            GainOf(sum.Fresh.Score, sum.Fresh.Curvature)
        );
        if (_share.Order > 1)
        {
            int first = (int)Math.Max(0, sum.Since - 1 - block.First);
            (double exact, double exactGain) = _response.Best(
                block,
                first,
                Least - Weight,
                Math.Max(Size, _share.UsualWeights[Neighbour])
            );
            if (exactGain > LoudGain * Dispersion / _share.Order)
            {
                (change, gain, freshGain) = (exact, gain - freshGain + exactGain, exactGain);
            }
        }

        bool isSmall = Math.Abs(change) < (_correction.IsOpen || IsCutOrReturn(change) ? Claimed : BeyondDrift);
        return isSmall ? null : new(sum, gain, freshGain, this) { Change = change };
    }

    /// <summary>
    /// Takes the weight that fits the rows since the change. The user is told now, or when all is quiet.
    /// </summary>
    public Finding? Correct(Suspect suspect, bool mayTell)
    {
        (double before, bool isTold) = (Weight, mayTell && !_correction.IsOpen);
        Weight += suspect.Change;
        (_information, _quiet) = (suspect.Sum.Curvature / 2, default);
        _correction.Add(before, Weight, suspect.Sum.Since, isTold);
        return isTold ? new Finding(FindingKind.Edge, Neighbour, before, Weight, suspect.Sum.Since) : null;
    }

    public Finding? Untold() => _correction.Untold(Neighbour, Weight, Notable);

    /// <summary>For each block in which all is quiet. Gives the alarm that has waited, if any.</summary>
    public Finding? Settle(int rows) =>
        _correction.Settle(Untold(), rows, isRising: Higher.Height > _share.Threshold / 4);

    /// <summary>Whether evidence of a sudden change is gathering. A misfit from the stream's start is none.</summary>
    public bool IsRising(Threshold threshold) =>
        Higher.Height >= threshold.Ideal / 2 && Higher.Since > _share.FirstRows && IsLarge(Higher, BeyondDrift);

    /// <summary>A Kalman filter's step for a random walk, and a longer one while a corrected weight settles.</summary>
    public void FollowDrift(Threshold threshold)
    {
        // A sudden change must not be taken for drift while its evidence is gathering.
        if (_recent.Rows > 0 && _usualCurvature.IsKnown && !IsRising(threshold))
        {
            double curvature = Math.Max(_recent.Curvature, _recent.Rows * _usualCurvature.Value);
            _stepDispersion.Add(_recent.Score * _recent.Score / (Dispersion * _recent.Curvature));
            double mostGain = Math.Min(MostGain, MostGainAtNode / _share.NeighbourIds.Length);
            double drifting = Math.Min(mostGain, _recent.Rows * DriftPerRow * Size / Deviation);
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
        _switch.Reset();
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

    /// <summary>What format 1 lacked.</summary>
    public void KeepRefit(Tape tape)
    {
        _switch.Keep(tape);
        _correction.Keep(tape);
    }

    /// <summary>Only these are claimed at a size that the drift of a weak edge can have too.</summary>
    private bool IsCutOrReturn(double change) =>
        Math.Abs(Weight + change) < (1 - PlainShare) * Math.Abs(Weight) || 4 * Math.Abs(Weight) < Math.Abs(_given);

    private bool IsLarge(Cusum sum, double limit) => Math.Abs(sum.Score / sum.Curvature) >= BelowACut(limit);

    /// <summary>
    /// A limit on changes, lowered to let a cut pass unless the edge is far weaker than those beside it.
    /// </summary>
    private double BelowACut(double limit) =>
        4 * Math.Abs(_given) > _share.UsualWeights[Neighbour] ? Math.Min(PlainShare * Math.Abs(_given), limit) : limit;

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
