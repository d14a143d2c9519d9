using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;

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
    private readonly FittedParts _parts;

    public Predictor(FilterModel model, double[][] inputs, long firstRow, FittedParts? parts = null)
    {
        if (inputs.Length != model.Graph.Nodes.Count || inputs.Any(row => row.Length != inputs[0].Length))
        {
            throw new InputException(
                $"The model has {model.Graph.Nodes.Count} nodes: give that many rows, all of one length."
            );
        }

        if (model is { IsInverse: true, Boundary: [_, ..] })
        {
            throw new InputException("An inverse model with a boundary cannot be solved from the inputs alone.");
        }

        _model = model.WithOutsideInputs();
        _parts = parts ?? FittedParts.Of(model);
        _inputs = inputs;
        _firstRow = firstRow;
        _diagonal = model.ShiftDiagonal();
    }

    private int Rows => _inputs[0].Length;

    private Motion? Motion =>
        _model.Dynamics is null
            ? null
            : new(_model, _parts.Remove(_inputs, _firstRow), step => WithEffects(Zeros(), step));

    /// <summary>A copy of a series in which each missing value is its forecast from the rows before.</summary>
    public static double[][] FillGaps(FilterModel model, double[][] series, long firstRow)
    {
        var whole = new Predictor(model, series, firstRow);
        FittedParts parts = whole._parts;
        if (whole.Motion is { } motion)
        {
            return parts.Restore(motion.Values, firstRow, step: 0);
        }

        double[][] usual = parts.Levels(series, firstRow, step: 0);
        double[][] filled = Array.ConvertAll(series, values => values.ToArray());
        for (int t = 0; t < filled[0].Length; t++)
        {
            int[] missing = [.. Enumerable.Range(0, filled.Length).Where(node => double.IsNaN(filled[node][t]))];
            int from = Math.Max(0, t - model.Lags);
            double[][]? forecast =
                t > 0 && missing.Length > 0
                    ? new Predictor(model, Array.ConvertAll(filled, values => values[from..t]), firstRow + from, parts)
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
    /// <param name="knowsBoundary">Whether the boundary's later values may be read. If not, it stays as it is.</param>
    public IEnumerable<double[][]> Steps(bool knowsBoundary = false) =>
        (Motion?.Steps(knowsBoundary) ?? FilterSteps(knowsBoundary)).Select(
            (ahead, before) => Possible(_parts.Restore(ahead, _firstRow, before + 1))
        );

    private IEnumerable<double[][]> FilterSteps(bool knowsBoundary)
    {
        double[][] reduced = WithUnobserved(_parts.Remove(_inputs, _firstRow), 0);
        List<double[][]> recent =
        [
            reduced,
            .. Enumerable.Range(1, _model.Lags - 1).Select(lag => Delayed(reduced, lag)),
        ];
        int lastMoving = 1;
        for (int step = 1; ; step++)
        {
            lastMoving = step == 2 ? Stability.Of(_model).LastMovingStep : lastMoving;
            recent = step <= lastMoving ? [WithEffects(Next(recent), step), .. recent[..^1]] : recent;
            foreach (int node in _model.Boundary)
            {
                recent[0][node] = BoundaryAt(reduced[node], knowsBoundary ? step : 0);
            }

            yield return recent[0];
        }
    }

    /// <summary>A boundary node's values so many rows later, where the last one stands for those after it.</summary>
    private double[] BoundaryAt(double[] values, int later) =>
        [.. values.Select((_, t) => _model.Offsets is null ? double.NaN : values[Math.Min(t + later, Rows - 1)])];

    private double[][] Next(List<double[][]> recent) =>
        _model.IsInverse ? new InverseFilter(_model).Solve(recent[0]) : Filtered(recent);

    private double[][] WithEffects(double[][] next, int step)
    {
        for (int node = 0; node < next.Length; node++)
        {
            _parts.AddEffects(node, next[node], (index, t) =>
                _model.OutsideInput(index, node, _firstRow + step - 1 + t)
            );
        }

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
