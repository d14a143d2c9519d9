using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Signals;

/// <summary>
/// One node's signals under a view. They are a pure function of the two, so no pass has to set them up.
/// </summary>
internal sealed class ViewedSignals
{
    /// <summary>
    /// A trend's line rises by this much over the rows that are learnt, which makes it about as large as a wave.
    /// </summary>
    private const double RampHeight = 4;

    private readonly double[] _x;
    private readonly double[] _y;

    public ViewedSignals(NodeSignals raw, SignalView view)
    {
        Raw = raw;
        View = view;
        _x = [.. raw.X.Span];
        _y = [.. raw.Y.Span];
        double unit = view.IsScaled ? Spread() : 1;
        double[] season = view.FollowsTime ? RemoveSeasons() : [0];
        double inputMean = view.IsCentred ? Mean(_x, IsInputKnown) : 0;
        double outputMean = view.IsCentred ? Mean(_y, IsOutputKnown) : 0;
        for (int t = 0; t < _x.Length; t++)
        {
            _x[t] = (_x[t] - inputMean) / unit;
            _y[t] = IsOutputKnown(t) ? (_y[t] - outputMean) / unit : 0;
        }

        Levels = new NodeLevels(unit, season[0], inputMean, outputMean, season[1..]);
        Levels = view.HasTrend ? WithSlope(Levels) : Levels;
        (double? ofX, double? ofY) = (raw.InputNoise / (unit * unit), raw.OutputNoise / (unit * unit));
        Signals = view.IsSwapped
            ? Swapped() with
            {
                InputNoise = ofY,
                OutputNoise = ofX,
            }
            : Aligned() with
            {
                InputNoise = ofX,
                OutputNoise = ofY,
            };
    }

    public NodeSignals Raw { get; }

    public SignalView View { get; }

    public NodeSignals Signals { get; }

    public NodeLevels Levels { get; }

    /// <summary>The last wave is the ramp, which is 0 in the middle of the rows.</summary>
    private NodeLevels WithSlope(NodeLevels levels)
    {
        double rise = RampHeight * levels.Waves[^1];
        return levels with { Level = levels.Level - rise / 2, Waves = levels.Waves[..^1], Slope = rise / View.Learnt };
    }

    private bool IsInputKnown(int t) => !(Raw.Guessed?[t] > 0);

    private bool IsOutputKnown(int t) => Raw.Observed?[t] != 0;

    private IEnumerable<double> Known(double[] values, Func<int, bool> isKnown) =>
        values.Take(View.Learnt > 0 ? View.Learnt : values.Length).Where((_, t) => isKnown(t)).DefaultIfEmpty();

    private double Mean(double[] values, Func<int, bool> isKnown) => Known(values, isKnown).Average();

    private double Deviation(double[] values, Func<int, bool> isKnown)
    {
        double mean = Mean(values, isKnown);
        double deviation = Math.Sqrt(Known(values, isKnown).Average(value => (value - mean) * (value - mean)));
        return deviation > 1e-12 * Math.Abs(mean) ? deviation : 0;
    }

    /// <summary>A node whose input is constant is measured by its output.</summary>
    private double Spread() =>
        new[] { Deviation(_x, IsInputKnown), Deviation(_y, IsOutputKnown), 1 }.First(spread => spread > 0);

    /// <summary>
    /// Fits a constant and the waves to a series, whose output is the next row's input, and returns their factors.
    /// </summary>
    private double[] RemoveSeasons()
    {
        double[][] waves = Waves(_x.Length + 1);
        double[] isLearnt = Raw.CopyOfObserved();
        isLearnt.AsSpan(View.Unseen.First, View.Unseen.Count).Clear();
        Block[] columns = [.. waves.Select(wave => new Block(wave, 1, View.Learnt)), new Block(_y, 0, View.Learnt)];
        Gram.Mask(columns, isLearnt, first: 0, Workspace.Current);
        double[] gram = new double[Gram.Size(columns.Length)];
        Gram.AddLower(columns, View.Learnt, gram);
        ShrinkWaves(gram, waves.Length);
        double[] factors = Gram.Solve(gram, waves.Length);
        for (int i = 0; i < waves.Length; i++)
        {
            Simd.AddScaled(_x, -factors[i], waves[i]);
            Simd.AddScaled(_y, -factors[i], waves[i].AsSpan(1));
        }

        GuessAgain();
        return factors;
    }

    /// <summary>
    /// Worth a fraction of one row. A sensor that saw only part of the cycle then has no wild waves in the rest.
    /// </summary>
    private void ShrinkWaves(double[] gram, int columns)
    {
        for (int i = 1; Raw.Observed is not null && i < columns; i++)
        {
            gram[Gram.Size(i) + i] += 0.25;
        }
    }

    private double[][] Waves(int rows)
    {
        List<double[]> waves =
        [
            [.. Enumerable.Repeat(1.0, rows)],
        ];
        foreach (Cycle season in View.Seasons)
        {
            double[] atRow = new double[2 * season.Harmonics];
            double[][] ofSeason = Array.ConvertAll(atRow, _ => new double[rows]);
            for (int t = 0; t < rows; t++)
            {
                season.Waves(t, atRow);
                for (int i = 0; i < atRow.Length; i++)
                {
                    ofSeason[i][t] = atRow[i];
                }
            }

            waves.AddRange(ofSeason);
        }

        if (View.HasTrend)
        {
            waves.Add([.. Enumerable.Range(0, rows).Select(t => RampHeight * ((double)t / View.Learnt - 0.5))]);
        }

        return [.. waves];
    }

    /// <summary>A guess now fades to the season, and no longer to the mean.</summary>
    private void GuessAgain()
    {
        if (Raw.Guessed is null)
        {
            return;
        }

        int[] whole = [.. Enumerable.Range(0, View.Learnt).Where(t => IsInputKnown(t) && IsOutputKnown(t))];
        double energy = whole.Sum(t => _x[t] * _x[t]);
        double memory = energy > 0 ? Math.Clamp(whole.Sum(t => _x[t] * _y[t]) / energy, -1, 1) : 0;
        for (int t = 0; t < _x.Length; t++)
        {
            _x[t] = IsInputKnown(t) ? _x[t] : memory * _x.ElementAtOrDefault(t - 1);
        }
    }

    /// <summary>X keeps the rows of the history, and what belongs to the outputs does not.</summary>
    private NodeSignals Aligned() =>
        new(
            new Block(_x),
            new Block(_y, View.History, _y.Length - View.History),
            Raw.Observed?[View.History..],
            Raw.Guessed?.Select(error => error / Levels.Unit).ToArray()
        )
        {
            OwnTerms = View.IsDriven ? Array.ConvertAll(Raw.OwnTerms!, drive => drive[View.History..]) : null,
        };

    /// <summary>A missing output becomes a guessed input, and a guessed input a missing output.</summary>
    private NodeSignals Swapped()
    {
        double error = Deviation(_y, IsOutputKnown) + 1 / Limits.Magnitude;
        double mean = Mean(_y, IsOutputKnown);
        return new NodeSignals(
            new Block([.. _y.Select((value, t) => IsOutputKnown(t) ? value : mean)]),
            new Block([.. _x.Select((value, t) => IsInputKnown(t) ? value : 0)]),
            Raw.Guessed?.Select(guessed => guessed > 0 ? 0.0 : 1.0).ToArray(),
            Raw.Observed?.Select(observed => (1 - observed) * error).ToArray()
        );
    }
}
