namespace NetworkFilterActors.Signals;

/// <summary>A cycle of so many rows, with so many harmonics. The default is no cycle.</summary>
internal readonly record struct Cycle(double Period, int Harmonics)
{
    /// <summary>The cosine and sine of each harmonic in turn, at one row.</summary>
    public void Waves(long row, Span<double> waves)
    {
        (double sine, double cosine) = double.SinCosPi(2 * (row % Period) / Period);
        (double Cosine, double Sine) wave = (1, 0);
        for (int i = 0; i < Harmonics; i++)
        {
            wave = (wave.Cosine * cosine - wave.Sine * sine, wave.Sine * cosine + wave.Cosine * sine);
            waves[2 * i] = wave.Cosine;
            waves[2 * i + 1] = wave.Sine;
        }
    }
}

/// <summary>What every node does to its own signals before a pass. The default leaves them as they are.</summary>
internal readonly record struct SignalView
{
    /// <summary>
    /// The lags beyond the first. So many rows at the start are only inputs, and samples count from the next.
    /// </summary>
    public int History { get; init; }

    /// <summary>The training means of X and Y are removed, which makes room for a bias.</summary>
    public bool IsCentred { get; init; }

    /// <summary>X and Y are divided by the spread of X.</summary>
    public bool IsScaled { get; init; }

    /// <summary>Validation errors stay on that scale, since the signals' own units are not comparable.</summary>
    public bool ValidatesScaled { get; init; }

    /// <summary>Y is the input and X the output.</summary>
    public bool IsSwapped { get; init; }

    /// <summary>The outputs also depend on the node's drives, and on a constant.</summary>
    public bool IsDriven { get; init; }

    /// <summary>A straight line is taken out of each node's series, together with any seasons.</summary>
    public bool HasTrend { get; init; }

    public Cycle Season { get; init; }

    public Cycle SecondSeason { get; init; }

    /// <summary>Means, spreads, seasons and trends are learnt from the rows before this one.</summary>
    public int Learnt { get; init; }

    /// <summary>The rows that seasons and trends are not learnt from, since they are validated on.</summary>
    public (int First, int Count) Unseen { get; init; }

    public IEnumerable<Cycle> Seasons => new[] { Season, SecondSeason }.Where(season => season.Harmonics > 0);

    public bool HasSeason => Season.Harmonics > 0;

    /// <summary>What is taken out of a row depends on its place in time.</summary>
    public bool FollowsTime => HasSeason || HasTrend;

    /// <summary>A factor holds one lag, and a season or a trend differs from fold to fold.</summary>
    public bool CanCondense => History == 0 && !FollowsTime;
}
