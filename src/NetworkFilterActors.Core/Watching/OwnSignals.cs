namespace NetworkFilterActors.Watching;

/// <summary>
/// Turns a node's measurements into what the filter relates, by taking off its levels, trend, seasons, scale and
/// drives.
/// Signal 0 of a block is each row's place in time. Then come x and y, or the series and its drives.
/// </summary>
internal sealed class OwnSignals(NodeShare share)
{
    /// <summary>The filter's latest inputs, the newest first.</summary>
    private readonly double[] _recent = new double[share.Lags];
    private double _place = double.NaN;

    /// <summary>For a series: the last value, and what the drives then added to the next.</summary>
    private double _last;
    private double _push;

    /// <summary>The filter's inputs through tap k of each lag, as <c>[k][row]</c>.</summary>
    public double[][] Terms { get; private set; } = [];

    /// <summary>The filter's input in each row.</summary>
    public double[] Inputs { get; private set; } = [];

    /// <summary>What the filter should give.</summary>
    public double[] Targets { get; private set; } = [];

    /// <summary>The same, as the sensor gave it.</summary>
    public ReadOnlySpan<double> Readings(MeasuredRows rows) => rows.Signal(share.IsSeries || share.IsInverse ? 1 : 2);

    public void Take(MeasuredRows rows)
    {
        if (Targets.Length != rows.Count || Terms.Length == 0)
        {
            (Inputs, Targets) = (new double[rows.Count], new double[rows.Count]);
            Terms = [.. Enumerable.Range(0, share.Order + 1).Select(_ => new double[rows.Count])];
        }

        for (int t = 0; t < rows.Count; t++)
        {
            MoveTo(rows.Signal(0)[t]);
            (double before, double after) = share.IsSeries ? StepOf(rows, t) : PairOf(rows, t);
            after -= share.Bias / share.Scale;
            Array.Copy(_recent, 0, _recent, 1, _recent.Length - 1);
            (Inputs[t], Targets[t]) = share.IsInverse ? (after, before) : (before, after);
            _recent[0] = Inputs[t];
            ApplyTaps(t);
        }
    }

    public void Keep(Tape tape)
    {
        tape.Pass(_recent);
        tape.Pass(ref _place);
        tape.Pass(ref _last);
        tape.Pass(ref _push);
    }

    /// <summary>After a jump in time, nothing is known of the rows before.</summary>
    private void MoveTo(double place)
    {
        if (place != _place + 1)
        {
            Array.Fill(_recent, double.NaN);
            (_last, _push) = (double.NaN, double.NaN);
        }

        _place = place;
    }

    private (double Before, double After) PairOf(MeasuredRows rows, int t) =>
        (Reduced(rows.Signal(1)[t]), Reduced(rows.Signal(2)[t]));

    private (double Before, double After) StepOf(MeasuredRows rows, int t)
    {
        double value = Reduced(rows.Signal(1)[t]);
        (double, double) step = (_last, value - _push);
        (_last, _push) = (value, 0);
        foreach ((int drive, double gain) in share.DriveGains.Index())
        {
            _push += gain == 0 ? 0 : gain * rows.Signal(2 + drive)[t] / share.Scale;
        }

        return step;
    }

    private double Reduced(double value)
    {
        for (int at = 0; at < share.Waves.Length; at += 3)
        {
            (double sine, double cosine) = double.SinCosPi(2 * share.Waves[at] * _place);
            value -= share.Waves[at + 1] * cosine + share.Waves[at + 2] * sine;
        }

        return (value - share.Offset - share.Slope * _place) / share.Scale;
    }

    private void ApplyTaps(int t)
    {
        for (int k = 0; k <= share.Order; k++)
        {
            double sum = 0;
            for (int lag = 0; lag < _recent.Length; lag++)
            {
                sum += share.Taps[lag * (share.Order + 1) + k] * _recent[lag];
            }

            Terms[k][t] = sum;
        }
    }
}
