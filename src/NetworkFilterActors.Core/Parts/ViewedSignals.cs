using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>What the parts take out of one node's signals.</summary>
/// <param name="Unit">What they are divided by, last of all.</param>
/// <param name="InputMean">What is taken from X before that.</param>
/// <param name="OutputMean">Likewise from Y.</param>
/// <param name="Factors">Those on a constant and then on the parts' columns, at the row of the input.</param>
internal sealed record NodeLevels(double Unit, double InputMean, double OutputMean, double[] Factors)
{
    public static NodeLevels Nothing(ModelParts parts) =>
        new(1, 0, 0, new double[1 + parts.All.Sum(part => part.ColumnCount)]);

    public static NodeLevels Unpack(double[] row) => new(row[0], row[1], row[2], row[3..]);

    public double[] Pack() => [Unit, InputMean, OutputMean, .. Factors];
}

/// <summary>The values of one signal that a part may learn from.</summary>
internal readonly record struct KnownValues(IEnumerable<double> Values)
{
    public double Mean => Values.Average();

    /// <summary>0 for a constant, however it was rounded.</summary>
    public double Deviation
    {
        get
        {
            double mean = Mean;
            double deviation = Math.Sqrt(Values.Average(value => (value - mean) * (value - mean)));
            return deviation > 1e-12 * Math.Abs(mean) ? deviation : 0;
        }
    }
}

/// <summary>
/// One node's signals under a view. They are a pure function of the two, so no pass has to set them up.
/// </summary>
internal sealed class ViewedSignals
{
    private readonly NodeSignals _raw;
    private readonly double[] _x;
    private readonly double[] _y;

    public ViewedSignals(NodeSignals raw, SignalView view)
    {
        (_raw, View, Levels) = (raw, view, NodeLevels.Nothing(view.Parts));
        (_x, _y) = ([.. raw.X.Span], [.. raw.Y.Span]);
        Array.ForEach(view.Parts.All, part => part.Learn(this));
        Levels = Levels.Factors.Length > 1 ? Levels with { Factors = RemoveColumns() } : Levels;
        (double unit, double inputMean, double outputMean, _) = Levels;
        for (int t = 0; t < _x.Length; t++)
        {
            _x[t] = (_x[t] - inputMean) / unit;
            _y[t] = IsOutputKnown(t) ? (_y[t] - outputMean) / unit : 0;
        }

        (double? ofX, double? ofY) = (raw.InputNoise / (unit * unit), raw.OutputNoise / (unit * unit));
        (ofX, ofY) = view.IsSwapped ? (ofY, ofX) : (ofX, ofY);
        Signals = (view.IsSwapped ? Swapped() : Aligned()) with { InputNoise = ofX, OutputNoise = ofY };
    }

    public SignalView View { get; }

    public NodeSignals Signals { get; }

    public NodeLevels Levels { get; set; }

    public KnownValues Inputs => Known(_x, IsInputKnown);

    public KnownValues Outputs => Known(_y, IsOutputKnown);

    private bool IsInputKnown(int t) => !(_raw.Guessed?[t] > 0);

    private bool IsOutputKnown(int t) => _raw.Observed?[t] != 0;

    private KnownValues Known(double[] values, Func<int, bool> isKnown) =>
        new(values.Take(View.Learnt > 0 ? View.Learnt : values.Length).Where((_, t) => isKnown(t)).DefaultIfEmpty());

    /// <summary>
    /// Fits a constant and the parts' columns to a series, whose output is the next row's input, and returns their
    /// factors.
    /// </summary>
    private double[] RemoveColumns()
    {
        int rows = _x.Length + 1;
        double[][] terms =
        [
            [.. Enumerable.Repeat(1.0, rows)],
            .. View.Parts.LastKindFirst.SelectMany(part => part.Columns(rows, View.Learnt)),
        ];
        double[] isLearnt = _raw.CopyOfObserved();
        isLearnt.AsSpan(View.Unseen.First, View.Unseen.Count).Clear();
        Block[] columns = [.. terms.Select(term => new Block(term, 1, View.Learnt)), new Block(_y, 0, View.Learnt)];
        Gram.Mask(columns, isLearnt, first: 0, Workspace.Current);
        double[] gram = new double[Gram.Size(columns.Length)];
        Gram.AddLower(columns, View.Learnt, gram);
        Shrink(gram, terms.Length);
        double[] factors = Gram.Solve(gram, terms.Length);
        for (int i = 0; i < terms.Length; i++)
        {
            Simd.AddScaled(_x, -factors[i], terms[i]);
            Simd.AddScaled(_y, -factors[i], terms[i].AsSpan(1));
        }

        GuessAgain();
        return factors;
    }

    /// <summary>
    /// Worth a fraction of one row. A sensor that saw only part of a cycle then has no wild waves in the rest.
    /// </summary>
    private void Shrink(double[] gram, int columns)
    {
        for (int i = 1; _raw.Observed is not null && i < columns; i++)
        {
            gram[Gram.Size(i) + i] += 0.25;
        }
    }

    /// <summary>A guess now fades to the level of its row, and no longer to the mean.</summary>
    private void GuessAgain()
    {
        if (_raw.Guessed is null)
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
            _raw.Observed?[View.History..],
            _raw.Guessed?.Select(error => error / Levels.Unit).ToArray()
        )
        {
            OwnTerms = _raw.OwnTerms?.Select(term => term[View.History..]).ToArray(),
        };

    /// <summary>A missing output becomes a guessed input, and a guessed input a missing output.</summary>
    private NodeSignals Swapped()
    {
        (double mean, double error) = (Outputs.Mean, Outputs.Deviation + 1 / Limits.Magnitude);
        return new NodeSignals(
            new Block([.. _y.Select((value, t) => IsOutputKnown(t) ? value : mean)]),
            new Block([.. _x.Select((value, t) => IsInputKnown(t) ? value : 0)]),
            _raw.Guessed?.Select(guessed => guessed > 0 ? 0.0 : 1.0).ToArray(),
            _raw.Observed?.Select(observed => (1 - observed) * error).ToArray()
        );
    }
}
