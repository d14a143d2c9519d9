using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Prediction;

/// <summary>
/// Applies a model to every row at once. A forecast of further steps takes the earlier steps as its inputs.
/// </summary>
internal sealed class Predictor
{
    private readonly FilterModel _model;
    private readonly double[][] _inputs;
    private readonly long _firstRow;
    private readonly double[] _diagonal;

    public Predictor(FilterModel model, double[][] inputs, long firstRow)
    {
        if (inputs.Length != model.Graph.Nodes.Count || inputs.Any(row => row.Length != inputs[0].Length))
        {
            throw new InputException(
                $"The model has {model.Graph.Nodes.Count} nodes: give that many rows, all of one length."
            );
        }

        _model = model.DriveValues.Drives.Count == model.Drives.Count ? model : model.DrivenBy([]);
        _inputs = inputs;
        _firstRow = firstRow;
        _diagonal = model.ShiftDiagonal();
    }

    private int Rows => _inputs[0].Length;

    /// <summary>A copy of a series in which each missing value is its forecast from the rows before.</summary>
    public static double[][] FillGaps(FilterModel model, double[][] series, long firstRow)
    {
        double[][] usual = new Predictor(model, series, firstRow).Levels(step: 0);
        double[][] filled = Array.ConvertAll(series, values => values.ToArray());
        for (int t = 0; t < filled[0].Length; t++)
        {
            int[] missing = [.. Enumerable.Range(0, filled.Length).Where(node => double.IsNaN(filled[node][t]))];
            int from = Math.Max(0, t - model.Lags);
            double[][]? forecast =
                t > 0 && missing.Length > 0
                    ? new Predictor(model, Array.ConvertAll(filled, values => values[from..t]), firstRow + from)
                        .Steps()
                        .First()
                    : null;
            foreach (int node in missing)
            {
                filled[node][t] = forecast?[node][^1] is { } value and not double.NaN ? value : usual[node][t];
            }
        }

        return filled;
    }

    /// <summary>The outputs, and for a series then those of each further step ahead, without end.</summary>
    public IEnumerable<double[][]> Steps()
    {
        double[][] reduced = Reduced();
        List<double[][]> recent =
        [
            reduced,
            .. Enumerable.Range(1, _model.Lags - 1).Select(lag => Delayed(reduced, lag)),
        ];
        int lastMoving = 1;
        for (int step = 1; ; step++)
        {
            lastMoving = step == 2 ? Stability.Of(_model).LastMovingStep : lastMoving;
            recent = step <= lastMoving ? [Next(recent, step), .. recent[..^1]] : recent;
            yield return Possible(Restored(recent[0], step));
        }
    }

    private double[][] Next(List<double[][]> recent, int step)
    {
        double[][] next = _model.IsInverse ? new InverseFilter(_model).Solve(recent[0]) : Filtered(recent);
        AddBias(next);
        AddDrives(next, step);
        return next;
    }

    /// <summary>
    /// A series that was never negative is not forecast to become so, and a node that was never seen has no forecast.
    /// </summary>
    private double[][] Possible(double[][] forecasts)
    {
        for (int node = 0; _model.Errors is { IsNonNegative: true } && node < forecasts.Length; node++)
        {
            for (int t = 0; t < Rows; t++)
            {
                forecasts[node][t] = forecasts[node][t] < 0 && !(_inputs[node][t] < 0) ? 0 : forecasts[node][t];
            }
        }

        return WithUnobserved(forecasts, double.NaN);
    }

    private double[][] WithUnobserved(double[][] signals, double value)
    {
        foreach (int node in _model.Errors?.Unobserved ?? [])
        {
            Array.Fill(signals[node], value);
        }

        return signals;
    }

    private double[][] Zeros() => Array.ConvertAll(_inputs, _ => new double[Rows]);

    /// <summary>Rows before the first are at their usual level.</summary>
    private double[][] Delayed(double[][] signals, int lag)
    {
        double[][] delayed = Zeros();
        for (int node = 0; lag < Rows && node < signals.Length; node++)
        {
            signals[node].AsSpan(0, Rows - lag).CopyTo(delayed[node].AsSpan(lag));
        }

        return delayed;
    }

    /// <summary>The offsets, the trend and the seasons, so many steps after each row.</summary>
    private double[][] Levels(int step)
    {
        double[][] levels = Zeros();
        double rowsOfTrend = _model.Trend?.RowsAfter(step) ?? 0;
        for (int node = 0; node < levels.Length; node++)
        {
            Array.Fill(levels[node], _model.Offsets?[node] ?? 0);
            for (int t = 0; _model.Trend is { } trend && t < Rows; t++)
            {
                levels[node][t] += trend.Slopes[node] * (_firstRow + t + rowsOfTrend);
            }
        }

        foreach (Season season in _model.Seasons)
        {
            double[][] factors = [.. season.Waves.Select(node => node.ToArray())];
            double[] waves = new double[factors[0].Length];
            for (int t = 0; t < Rows; t++)
            {
                new Cycle(season.Period, waves.Length / 2).Waves(_firstRow + t + step, waves);
                for (int node = 0; node < levels.Length; node++)
                {
                    levels[node][t] += Simd.Dot(waves, factors[node]);
                }
            }
        }

        return levels;
    }

    private bool HasLevels => _model is not { Offsets: null, Scales: null, FollowsTime: false, Errors: null };

    private double Scale(int node) => _model.Scales?[node] ?? 1;

    private double[][] Reduced() =>
        HasLevels
            ? WithUnobserved(Combined(Levels(step: 0), _inputs, (level, value, scale) => (value - level) / scale), 0)
            : _inputs;

    private double[][] Restored(double[][] reduced, int step) =>
        HasLevels ? Combined(Levels(step), reduced, (level, value, scale) => value * scale + level) : reduced;

    /// <summary>Overwrites the levels.</summary>
    private double[][] Combined(double[][] levels, double[][] values, Func<double, double, double, double> combine)
    {
        for (int node = 0; node < levels.Length; node++)
        {
            double scale = Scale(node);
            for (int t = 0; t < Rows; t++)
            {
                levels[node][t] = combine(levels[node][t], values[node][t], scale);
            }
        }

        return levels;
    }

    private void AddDrives(double[][] reduced, int step)
    {
        long first = _firstRow + step - 1 - _model.DriveValues.FirstRow;
        foreach ((DriveEffect effect, Drive drive) in _model.Drives.Zip(_model.DriveValues.Drives))
        {
            for (int node = 0; node < reduced.Length; node++)
            {
                (double gain, double[] values) = (effect.Gains[node] / Scale(node), drive.At(node));
                for (int t = 0; gain != 0 && t < Rows; t++)
                {
                    reduced[node][t] +=
                        first + t >= 0 && first + t < values.Length ? gain * values[first + t] : double.NaN;
                }
            }
        }
    }

    private void AddBias(double[][] reduced)
    {
        for (int node = 0; _model.Bias is { } bias && node < reduced.Length; node++)
        {
            double added = bias[node] / Scale(node);
            reduced[node] = Array.ConvertAll(reduced[node], value => value + added);
        }
    }

    /// <summary>Horner's rule: y becomes S y, plus each lag's inputs times its tap k.</summary>
    private double[][] Filtered(List<double[][]> byLag)
    {
        double[][] y = Zeros();
        double[][] next = Zeros();
        IReadOnlyList<double>[] taps = [_model.Taps, .. _model.EarlierTaps];
        for (int k = _model.Order; k >= 0; k--)
        {
            for (int node = 0; node < y.Length; node++)
            {
                Array.Clear(next[node]);
                for (int lag = 0; lag < taps.Length; lag++)
                {
                    Simd.AddScaled(next[node], taps[lag][k], byLag[lag][node]);
                }

                Simd.AddScaled(next[node], _diagonal[node], y[node]);
            }

            AddNeighbours(y, next);
            (y, next) = (next, y);
        }

        return y;
    }

    /// <summary>An edge of weight 0 is skipped, so that no NaN crosses it.</summary>
    private void AddNeighbours(double[][] signals, double[][] sums)
    {
        foreach (
            (int edge, (int source, int target)) in _model.Edges.Index().Where(edge => _model.Weights[edge.Index] != 0)
        )
        {
            Simd.AddScaled(sums[target], _model.ShiftEntry(edge), signals[source]);
            if (_model.Shift != ShiftFamily.Directed)
            {
                Simd.AddScaled(sums[source], _model.ShiftEntry(edge), signals[target]);
            }
        }
    }
}
