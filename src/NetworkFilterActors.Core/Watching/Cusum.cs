namespace NetworkFilterActors.Watching;

/// <summary>
/// Page's cumulative sum of log-likelihood ratios, for one kind of change. It also sums a score and its curvature over
/// the rows since it last stood at 0, which is where the change began.
/// </summary>
internal sealed class Cusum
{
    /// <summary>A row is left out of the sums if its score is so many times that of all the others together.</summary>
    private const double WildRatio = 10;

    private double _peak;
    private (double Score, double Curvature) _wildest;
    private (double Score, double Curvature) _others;

    public double Height { get; private set; }

    public long Since { get; private set; }

    public double Score => _others.Score + (HasWildRow ? 0 : _wildest.Score);

    public double Curvature => _others.Curvature + (HasWildRow ? 0 : _wildest.Curvature);

    /// <summary>The part of <see cref="Score"/> and <see cref="Curvature"/> that the present block gave.</summary>
    public (double Score, double Curvature) Fresh { get; set; }

    private bool HasWildRow => _others.Curvature > 0 && Math.Abs(_wildest.Score) > WildRatio * Math.Abs(_others.Score);

    public void Add(long row, double ratio, double score, double curvature, Threshold threshold)
    {
        if (Height == 0 && ratio <= 0)
        {
            return;
        }

        Since = Height == 0 ? row : Since;
        Height += Math.Clamp(ratio, -threshold.MostPerRow, threshold.MostPerRow);
        (double Score, double Curvature) tamer = (score, curvature);
        if (Math.Abs(score) > Math.Abs(_wildest.Score))
        {
            (tamer, _wildest) = (_wildest, tamer);
        }

        _others = (_others.Score + tamer.Score, _others.Curvature + tamer.Curvature);
        Fresh = (Fresh.Score + score, Fresh.Curvature + curvature);
        _peak = Math.Max(_peak, Height);
        if (Height <= 0)
        {
            Dismiss(threshold);
        }
    }

    /// <summary>The rise was no change, and shows what quiet rows can do.</summary>
    public void Dismiss(Threshold threshold)
    {
        threshold.NoteQuietPeak(_peak);
        Reset();
    }

    public void Reset() => (Height, _wildest, _others, Fresh, _peak) = (0, default, default, default, 0);

    public void Keep(Tape tape)
    {
        if ((Height = tape.Number(Height)) > 0)
        {
            Since = tape.Whole(Since);
            _wildest = (tape.Number(_wildest.Score), tape.Number(_wildest.Curvature));
            _others = (tape.Number(_others.Score), tape.Number(_others.Curvature));
            tape.Pass(ref _peak);
        }
    }
}

/// <summary>
/// The height at which a node's sums claim a change. With independent Gaussian noise, m sums over n rows reach about
/// ln(mn). Real residuals have heavy tails and last, so the threshold grows with how far the quiet peaks have passed
/// that.
/// </summary>
internal sealed class Threshold(double ideal, int sums)
{
    /// <summary>It takes three rows to make a claim, so that a bad one or two cannot.</summary>
    private const double LeastRows = 2.5;

    /// <summary>A record is forgotten over about so many rows.</summary>
    private const double Memory = 10_000;

    private double _record;
    private double _rows;

    public double MostPerRow { get; } = ideal / LeastRows;

    public double Ideal => ideal;

    /// <summary>How far its own record has passed what ideal noise would reach.</summary>
    public double Excess => _record / Math.Log(sums * Math.Max(_rows, 100));

    /// <summary>The same among its neighbours, whose troubles it may meet next.</summary>
    public double NearbyExcess { get; set; }

    public double Height => ideal * Math.Max(1, Math.Max(Excess, NearbyExcess));

    /// <summary>False while the residuals are known not to be quiet.</summary>
    public bool Learns { get; set; } = true;

    public void NoteQuietPeak(double peak) => _record = Math.Max(_record, Learns ? peak : 0);

    public void Age(int rows) => (_rows, _record) = (Math.Min(_rows + rows, Memory), _record * (1 - rows / Memory));

    public void Keep(Tape tape)
    {
        tape.Pass(ref _record);
        tape.Pass(ref _rows);
        NearbyExcess = tape.Number(NearbyExcess);
    }
}
