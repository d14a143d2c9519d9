namespace NetworkFilterActors.Watching;

/// <summary>
/// A node's decisions. It claims the change that explains most, the claim meets its rivals during the next block, and
/// the strongest one that the fresh rows bear out is named.
/// </summary>
internal sealed class Judge
{
    /// <summary>
    /// A change must explain this share of the excess residuals at the node and its neighbours. It can be one of two,
    /// but not one of many.
    /// </summary>
    private const double LeastExplained = 0.4;

    /// <summary>
    /// A sensor's error is free in every row, so it can explain most of two changes at its node. It must explain this
    /// share, unless no edge has done so in so many rows.
    /// </summary>
    private const double LeastExplainedBySensor = 0.97;
    private const int RowsForEdges = 32;

    /// <summary>
    /// A change within the calibration must not be learnt as noise. It is corrected at so many times the threshold,
    /// which is still being learnt, and named afterwards.
    /// </summary>
    private const double EarlyMargin = 2;

    /// <summary>Residuals of so many times the usual variance, for so many rows, are worth a warning.</summary>
    private const double LargeResiduals = 4;
    private const int UnexplainedRows = 96;

    private readonly NodeShare _share;
    private readonly Threshold _threshold;
    private readonly Unrest _unrest = new();
    private readonly double[] _neighbourWeightings;
    private double _largeRows;

    /// <summary>
    /// The last block's claim had passed the threshold, and was not only there to outbid weaker ones.
    /// </summary>
    private bool _isRipe;

    public Judge(NodeShare share)
    {
        _share = share;
        Sensor = new SensorWatch(share);
        Edges = Array.ConvertAll(share.Owned, neighbour => new EdgeWatch(share, (int)neighbour));
        _threshold = new Threshold(share.Threshold, sums: 2 * Edges.Length + 3);
        _neighbourWeightings = new double[share.NeighbourIds.Length];
    }

    public SensorWatch Sensor { get; }

    public EdgeWatch[] Edges { get; }

    /// <summary>The <see cref="Notice"/> that it sends with the next block.</summary>
    public double Says { get; private set; }

    /// <summary>The other ends must be told of its weights.</summary>
    public bool HasNewWeights { get; private set; }

    /// <summary>A weight has been corrected nearby, so the impulse responses are out of date.</summary>
    public bool WantsSurvey { get; private set; }

    public bool IsRefitting => _unrest.IsOn;

    public double Excess => _threshold.Excess;

    public List<Finding> Findings { get; } = [];

    public void Learn(Survey survey)
    {
        Sensor.Learn(survey);
        _threshold.NearbyExcess = survey.Excess;
        Array.ForEach(Edges, edge => edge.Learn(survey));
        for (int neighbour = 0; neighbour < _neighbourWeightings.Length; neighbour++)
        {
            _neighbourWeightings[neighbour] = survey.WeightingOf(neighbour);
        }
    }

    /// <param name="block">The block's signals.</param>
    /// <param name="residuals">The node's own, without their weighting.</param>
    /// <param name="readings">What its output's sensor gave.</param>
    /// <param name="strongest">The strongest notice of the block, its own included.</param>
    public void Weigh(
        BlockSignals block,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> readings,
        double strongest
    )
    {
        bool hasWon = _isRipe && strongest <= Says;
        (Says, _isRipe, HasNewWeights, WantsSurvey) = (Notice.None, false, false, strongest >= Notice.Refit);
        if (Sensor.HasFailed && Sensor.Recovers(block, residuals, readings))
        {
            Findings.Add(new Finding(FindingKind.Recovery));
        }

        if (strongest >= Notice.Verdict)
        {
            Reset();
        }

        if (strongest >= Notice.Refit)
        {
            _unrest.Begin(block.First + 1);
        }

        if (block.Rows == 0 && !_unrest.IsReported && Edges.Any(edge => edge.Untold() is not null))
        {
            Findings.Add(new Finding(FindingKind.Unsettled, Since: _unrest.Since));
        }

        if (strongest >= Notice.Hold)
        {
            return;
        }

        _threshold.Age(block.Rows);
        _threshold.Learns = !IsRefitting;
        Sensor.Score(block, residuals, readings, _threshold);
        foreach (EdgeWatch edge in Edges)
        {
            edge.Score(block, _threshold);
        }

        Decide(block, hasWon);
        if (IsCalibrating(block) && block.First + block.Rows >= _share.CalibrationRows)
        {
            EndCalibration();
        }

        bool isDriftDue = block.First / EdgeWatch.DriftRows < (block.First + block.Rows) / EdgeWatch.DriftRows;
        if (Says < Notice.Verdict && !IsRefitting && isDriftDue)
        {
            Array.ForEach(Edges, edge => edge.FollowDrift(_threshold));
            HasNewWeights = true;
        }
    }

    public void Keep(Tape tape)
    {
        Sensor.Keep(tape);
        foreach (EdgeWatch edge in Edges)
        {
            edge.Keep(tape);
        }

        _threshold.Keep(tape);
        tape.Pass(_neighbourWeightings);
        tape.Pass(ref _largeRows);
        _isRipe = tape.Flag(_isRipe);
        Says = tape.Number(Says);
        HasNewWeights = tape.Flag(HasNewWeights);

        // Format 1 ends here.
        WantsSurvey = tape.Flag(WantsSurvey);
        _unrest.Keep(tape);
        Array.ForEach(Edges, edge => edge.KeepRefit(tape));
    }

    private void Decide(BlockSignals block, bool hasWon)
    {
        (double Squares, int Count) near = SquaresOf(block, sources: 1 + _neighbourWeightings.Length);
        Suspect? suspect = StrongestSuspect(block, near);
        bool stands =
            suspect is not null
            && suspect.Sum.Height >= (suspect.Threshold ?? _threshold).Height * (IsCalibrating(block) ? EarlyMargin : 1)
            && Explains(suspect, near, LeastExplained);
        if (stands && hasWon)
        {
            bool isTold = !IsRefitting && !IsCalibrating(block);
            Report(suspect!.Edge is null ? Sensor.Fail(suspect.Sum) : suspect.Edge.Correct(suspect, isTold));
            suspect.Sum.Reset();
            (Says, HasNewWeights) = suspect.Edge is null ? (Notice.Verdict, false) : (Notice.Refit, true);
            return;
        }

        (Says, _isRipe) = (suspect is null ? Notice.None : Notice.Claim(suspect.Gain), stands);
        if ((IsRefitting && !_unrest.Ends(block, near, Findings)) || IsCalibrating(block))
        {
            return;
        }

        NoteLargeResiduals(block);
        foreach (EdgeWatch edge in Edges)
        {
            Report(edge.Settle(block.Rows));
        }
    }

    private bool IsCalibrating(BlockSignals block) => block.First < _share.CalibrationRows;

    private void Report(Finding? finding) => Findings.AddRange(finding is null ? [] : [finding.Value]);

    private Suspect? StrongestSuspect(BlockSignals block, (double Squares, int Count) near)
    {
        // In a series one sensor spoils both the input and the output, and neither explains all.
        bool IsCredible(Suspect sensor) =>
            sensor.Threshold is not null
            || !IsRefitting
                && (
                    _share.IsSeries
                    || block.First > sensor.Sum.Since + RowsForEdges
                    || Explains(sensor, near, LeastExplainedBySensor)
                );
        double leastHeight = _threshold.Ideal / 2;
        Suspect? strongest =
            Sensor.Suspect(leastHeight) is { } own && !IsCalibrating(block) && IsCredible(own) ? own : null;
        foreach (EdgeWatch edge in Edges)
        {
            strongest =
                edge.Suspect(block, leastHeight) is { } suspect && !(strongest?.Gain >= suspect.Gain)
                    ? suspect
                    : strongest;
        }

        return strongest;
    }

    private static bool Explains(Suspect suspect, (double Squares, int Count) near, double share)
    {
        double excess = near.Squares - near.Count - 4 * Math.Sqrt(2 * near.Count);
        return excess <= 0 || 2 * suspect.FreshGain >= share * excess;
    }

    /// <summary>The standardized squares of the residuals, at the node and then at its neighbours.</summary>
    private (double Squares, int Count) SquaresOf(BlockSignals block, int sources)
    {
        (double squares, int count) = (0, 0);
        for (int source = 0; source < sources; source++)
        {
            double weighting = source == 0 ? Sensor.Weighting : _neighbourWeightings[source - 1];
            foreach (double weighted in block.Backward(0, source))
            {
                if (weighted * weighted / weighting is > 0 and < double.PositiveInfinity and var square)
                {
                    (squares, count) = (squares + square, count + 1);
                }
            }
        }

        return (squares, count);
    }

    private void NoteLargeResiduals(BlockSignals block)
    {
        (double squares, int count) = SquaresOf(block, sources: 1);
        bool wasShort = _largeRows < UnexplainedRows;
        _largeRows = count == 0 || squares > LargeResiduals * count ? _largeRows + count : 0;
        if (wasShort && _largeRows >= UnexplainedRows)
        {
            Findings.Add(new Finding(FindingKind.Unexplained, Since: block.First + block.Rows - (long)_largeRows + 1));
        }
    }

    private void EndCalibration()
    {
        Findings.AddRange(
            Edges.Where(edge => edge.IsUnwatched).Select(edge => new Finding(FindingKind.Unwatched, edge.Neighbour))
        );
        EdgeWatch? worst = Edges.Where(edge => edge.IsMisfit).MaxBy(edge => edge.QuietGain);
        if (Sensor.HasResiduals || _share.IsBoundary)
        {
            Findings.Add(
                new Finding(
                    FindingKind.Calibration,
                    worst?.Neighbour ?? -1,
                    Sensor.IsMispredicted ? 1 : 0,
                    worst?.QuietGain ?? 0
                )
            );
        }

        Sensor.Reset();
        Array.ForEach(Array.FindAll(Edges, edge => !edge.IsRising(_threshold)), edge => edge.Reset());
    }

    private void Reset()
    {
        Sensor.Reset();
        Array.ForEach(Edges, edge => edge.Reset());
        _largeRows = 0;
    }
}
