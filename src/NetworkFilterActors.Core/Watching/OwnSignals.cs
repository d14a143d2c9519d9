namespace NetworkFilterActors.Watching;

/// <summary>A node's share of what the model has around its filter.</summary>
internal interface IOwnParts
{
    /// <summary>What its signals are divided by.</summary>
    double Unit { get; }

    /// <summary>Reads the share, which follows the <see cref="NodeShare"/>.</summary>
    void SetUp(Tape given, NodeShare share);

    /// <summary>The block as it is watched. A physical network has one smoothed sample for several rows.</summary>
    MeasuredRows Sample(MeasuredRows rows);

    /// <summary>What the filter takes and what it should give, in each row of a block.</summary>
    (double[] Before, double[] After) Remove(MeasuredRows rows, double lastPlace);

    void Keep(Tape tape);
}

/// <summary>
/// Turns a node's measurements into what the filter relates. Signal 0 of a block is each row's place in time. Then come
/// x and y, or the series and its outside inputs.
/// </summary>
internal sealed class OwnSignals(NodeShare share, IOwnParts parts)
{
    /// <summary>The filter's latest inputs, the newest first.</summary>
    private readonly double[] _recent = new double[share.Lags];
    private double _place = double.NaN;

    /// <summary>The filter's inputs through tap k of each lag, as <c>[k][row]</c>.</summary>
    public double[][] Terms { get; private set; } = [];

    /// <summary>The filter's input in each row.</summary>
    public double[] Inputs { get; private set; } = [];

    /// <summary>What the filter should give.</summary>
    public double[] Targets { get; private set; } = [];

    public double Unit => parts.Unit;

    /// <summary>The same, as the sensor gave it.</summary>
    public ReadOnlySpan<double> Readings(MeasuredRows rows) => rows.Signal(share.IsSeries || share.IsInverse ? 1 : 2);

    public void Take(MeasuredRows rows)
    {
        if (Targets.Length != rows.Count || Terms.Length == 0)
        {
            Terms = [.. Enumerable.Range(0, share.Order + 1).Select(_ => new double[rows.Count])];
        }

        (double[] before, double[] after) = parts.Remove(rows, _place);
        (Inputs, Targets) = share.IsInverse ? (after, before) : (before, after);
        Targets.AsSpan(0, share.IsBoundary ? rows.Count : 0).Fill(double.NaN);
        for (int t = 0; t < rows.Count; t++)
        {
            // After a jump in time, nothing is known of the rows before.
            if (rows.Signal(0)[t] != _place + 1)
            {
                Array.Fill(_recent, double.NaN);
            }

            Array.Copy(_recent, 0, _recent, 1, _recent.Length - 1);
            (_place, _recent[0]) = (rows.Signal(0)[t], Inputs[t]);
            ApplyTaps(t);
        }
    }

    public void Keep(Tape tape)
    {
        tape.Pass(_recent);
        tape.Pass(ref _place);
        parts.Keep(tape);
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
