namespace NetworkFilterActors.Watching;

/// <summary>
/// Watches a node's edges and sensors. For each block, K exchanges give the model's prediction, and K more carry the
/// weighted residuals back, which gives each edge its gradient. Claims, new weights and surveys ride along.
/// </summary>
internal sealed class Watcher(IOwnParts parts) : BlockExchange
{
    /// <summary>The nodes survey after so many rows, since their weights and their noise move.</summary>
    private const int SurveyRows = 200;

    private readonly NodeShare _share = new();
    private readonly Packet _packet = new();
    private readonly Tape _tape = new();
    private OwnSignals _own = null!;
    private Judge _judge = null!;
    private BlockSignals _block = null!;
    private double[] _residuals = [];
    private long _lastBlock;
    private double _strongest;

    private int Neighbours => _share.NeighbourIds.Length;

    public override void Start(Node node)
    {
        var given = new Tape(node.Facts.Given.ToArray());
        _share.Keep(given);
        parts.SetUp(given, _share);
        (_own, _judge) = (new OwnSignals(_share, parts), new Judge(_share));
        if (node.Stored is { } stored)
        {
            Keep(new Tape(stored));
        }

        Prepare(node, exchanges: 2 * _share.Order, _lastBlock);
    }

    protected override IEnumerable<double[]> Script(Node node, MeasuredRows rows)
    {
        rows = parts.Sample(rows);
        BeginBlock(rows);
        for (int k = _share.Order; k > 0; k--)
        {
            _packet.Begin(_block.Forward(k, 0));
            _packet.Attach(Attachment.Weights, k == _share.Order && _judge.HasNewWeights ? OwnWeights() : []);
            yield return WithNotice();
            ShiftForward(k);
        }

        Survey? survey = WeighResiduals(rows);
        for (int k = 0; k < _share.Order; k++)
        {
            _packet.Begin(_block.Backward(k, 0));
            _packet.Attach(Attachment.Responses, survey?.Table());
            _packet.Attach(Attachment.Excess, survey is null ? [] : [Math.Max(survey.Excess, _judge.Excess)]);
            yield return WithNotice();
            ShiftBackward(k, ref survey);
        }

        if (survey is not null)
        {
            _judge.Learn(survey);
        }

        _judge.Weigh(_block, _residuals, _own.Readings(rows), _strongest);
        EndBlock(node, rows);
    }

    protected override void NoteSilence(int neighbour) =>
        _judge.Findings.Add(new Finding(FindingKind.Silence, neighbour));

    private void BeginBlock(MeasuredRows rows)
    {
        if (_block?.Rows != rows.Count)
        {
            (_block, _residuals) = (new BlockSignals(_share.Order, Neighbours, rows.Count), new double[rows.Count]);
        }

        _block.First = rows.First;
        _own.Take(rows);
        foreach (double[] term in _judge.Sensor.HidesInput(rows.Block) ? _own.Terms : [])
        {
            Array.Fill(term, double.NaN);
        }

        _own.Terms[^1].CopyTo(_block.Forward(_share.Order, 0));
        _strongest = Math.Max(_judge.Says, _judge.Sensor.IsOnTrial(rows.Block) ? Notice.Hold : Notice.None);
    }

    private double[] OwnWeights() =>
        [.. _judge.Edges.SelectMany(edge => new[] { _share.NeighbourIds[edge.Neighbour], edge.Weight })];

    private double[] WithNotice()
    {
        _packet.Attach(Attachment.Notice, _strongest > Notice.None ? [_strongest] : []);
        return _packet.ToArray();
    }

    private void ShiftForward(int k)
    {
        Span<double> next = _block.Forward(k - 1, 0);
        _own.Terms[k - 1].CopyTo(next);
        for (int neighbour = 0; neighbour < Neighbours; neighbour++)
        {
            Read(neighbour, _block.Forward(k, neighbour + 1));
            BlockSignals.AddScaled(next, _share.Entry(_share.Inward[neighbour]), _block.Forward(k, neighbour + 1));
        }

        BlockSignals.AddScaled(next, _share.WholeDiagonal(), _block.Forward(k, 0));
    }

    private Survey? WeighResiduals(MeasuredRows rows)
    {
        SensorWatch sensor = _judge.Sensor;
        _own.Targets.CopyTo(_residuals, 0);
        BlockSignals.AddScaled(_residuals, -1, _block.Forward(0, 0));
        if (_strongest < Notice.Hold && !_judge.IsRefitting)
        {
            sensor.LearnNoise(_own, _residuals, _own.Readings(rows));
        }

        Survey? survey =
            IsSurveyDue(rows) ? sensor.BeginSurvey()
            : _judge.WantsSurvey ? new Survey(_share, sensor.Weighting)
            : null;
        _block.Backward(0, 0).Clear();
        BlockSignals.AddScaled(_block.Backward(0, 0), sensor.IsMuted ? 0 : sensor.Weighting, _residuals);
        return survey;
    }

    /// <summary>A survey is given up where a neighbour takes no part in it, as at the rim of a refit.</summary>
    private void ShiftBackward(int k, ref Survey? survey)
    {
        Span<double> next = _block.Backward(k + 1, 0);
        next.Clear();
        BlockSignals.AddScaled(next, _share.WholeDiagonal(), _block.Backward(k, 0));
        for (int neighbour = 0; neighbour < Neighbours; neighbour++)
        {
            Read(neighbour, _block.Backward(k, neighbour + 1));
            BlockSignals.AddScaled(next, _share.Entry(_share.Outward[neighbour]), _block.Backward(k, neighbour + 1));
            if (survey is not null && Packet.Find(Heard(neighbour), _block.Rows, Attachment.Excess) is [var excess])
            {
                survey.Hear(neighbour, Packet.Find(Heard(neighbour), _block.Rows, Attachment.Responses));
                survey.Excess = Math.Max(survey.Excess, excess);
            }
            else if (!Heard(neighbour).IsEmpty)
            {
                survey = null;
            }
        }

        survey?.Raise();
    }

    private void Read(int neighbour, Span<double> signal)
    {
        ReadOnlySpan<double> packet = Heard(neighbour);
        Packet.ReadSignal(packet, signal);
        if (Packet.Find(packet, signal.Length, Attachment.Notice) is [var notice])
        {
            _strongest = Math.Max(_strongest, notice);
        }

        ReadOnlySpan<double> weights = Packet.Find(packet, signal.Length, Attachment.Weights);
        for (int at = 0; at + 1 < weights.Length; at += 2)
        {
            if (weights[at] == _share.Id)
            {
                _share.Outward[neighbour] = weights[at + 1];
                _share.Inward[neighbour] =
                    _share.Family == ShiftFamily.Directed ? _share.Inward[neighbour] : weights[at + 1];
            }
        }
    }

    /// <summary>Three times in the calibration, as the noise becomes known, and at even steps afterwards.</summary>
    private bool IsSurveyDue(MeasuredRows rows)
    {
        long calibration = _share.CalibrationRows;
        long SurveysBy(long row) =>
            row < calibration ? Math.Min(2, row / (calibration / 5)) : 3 + (row - calibration) / SurveyRows;
        return SurveysBy(rows.First) < SurveysBy(rows.First + rows.Count);
    }

    private void EndBlock(Node node, MeasuredRows rows)
    {
        _lastBlock = rows.Block;
        _tape.Clear();
        Keep(_tape);
        node.Store(_tape.Written);
        if (_judge.HasNewWeights)
        {
            node.Publish(_share.Inward, []);
        }

        node.Finish(_judge.Findings.Count == 0 ? [] : [.. _judge.Findings.SelectMany(finding => finding.Numbers)]);
        _judge.Findings.Clear();
    }

    private void Keep(Tape tape)
    {
        _lastBlock = tape.Whole(_lastBlock);
        tape.Pass(_share.Inward);
        tape.Pass(_share.Outward);
        _own.Keep(tape);
        _judge.Keep(tape);
    }
}
