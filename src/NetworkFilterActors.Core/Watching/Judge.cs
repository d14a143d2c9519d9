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

    /// <summary>Residuals of so many times the usual variance, for so many rows, are worth a warning.</summary>
    private const double LargeResiduals = 4;
    private const int UnexplainedRows = 96;

    private readonly NodeShare _share;
    private readonly Threshold _threshold;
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
        (Says, _isRipe, HasNewWeights) = (Notice.None, false, false);
        if (Sensor.HasFailed && Sensor.Recovers(residuals, readings))
        {
            Findings.Add(new Finding(FindingKind.Recovery));
        }

        if (strongest >= Notice.Verdict)
        {
            Reset();
        }

        if (strongest >= Notice.Hold)
        {
            return;
        }

        _threshold.Age(block.Rows);
        Sensor.Score(block, residuals, readings, _threshold);
        foreach (EdgeWatch edge in Edges)
        {
            edge.Score(block, _threshold);
        }

        bool isWatching = block.First >= _share.CalibrationRows;
        if (isWatching)
        {
            Decide(block, hasWon);
        }
        else if (block.First + block.Rows >= _share.CalibrationRows)
        {
            EndCalibration();
        }

        if (
            Says < Notice.Verdict
            && block.First / EdgeWatch.DriftRows < (block.First + block.Rows) / EdgeWatch.DriftRows
        )
        {
            Array.ForEach(Edges, edge => edge.FollowDrift(_threshold, isWatching));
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
    }

    private void Decide(BlockSignals block, bool hasWon)
    {
        Suspect? suspect = StrongestSuspect();
        bool stands =
            suspect is not null
            && suspect.Sum.Height >= (suspect.Threshold ?? _threshold).Height
            && Explains(suspect, block);
        if (stands && hasWon)
        {
            Findings.Add(suspect!.Edge?.Correct(suspect.Sum, block) ?? Sensor.Fail(suspect.Sum));
            suspect.Sum.Reset();
            (Says, HasNewWeights) = (Notice.Verdict, suspect.Edge is not null);
            return;
        }

        (Says, _isRipe) = (suspect is null ? Notice.None : Notice.Claim(suspect.Gain), stands);
        NoteLargeResiduals(block);
    }

    private Suspect? StrongestSuspect()
    {
        double leastHeight = _threshold.Ideal / 2;
        Suspect? strongest = Sensor.Suspect(leastHeight);
        foreach (EdgeWatch edge in Edges)
        {
            strongest =
                edge.Suspect(leastHeight) is { } suspect && !(strongest?.Gain >= suspect.Gain) ? suspect : strongest;
        }

        return strongest;
    }

    private bool Explains(Suspect suspect, BlockSignals block)
    {
        (double squares, int count) = SquaresOf(block, sources: 1 + _neighbourWeightings.Length);
        double chance = 4 * Math.Sqrt(2 * count);
        return squares - count <= chance || 2 * suspect.FreshGain >= LeastExplained * (squares - count - chance);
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
        EdgeWatch? worst = Edges.Where(edge => edge.Misfit != 0).MaxBy(edge => edge.QuietGain);
        if (Sensor.HasResiduals)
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

        Reset();
    }

    private void Reset()
    {
        Sensor.Reset();
        Array.ForEach(Edges, edge => edge.Reset());
        _largeRows = 0;
    }
}
