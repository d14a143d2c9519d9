using MathNet.Numerics;

namespace NetworkFilterActors.Prediction;

/// <summary>
/// A forecast's quantiles: the mean, plus the node's spread at that level and time, times a quantile that all nodes
/// share.
/// </summary>
internal sealed class Quantiles
{
    /// <summary>The ends of the 90% interval.</summary>
    public const double Low = 0.05;
    public const double High = 0.95;

    /// <summary>
    /// Even where a model erred to one side, these ends lie so many spreads to either side of the forecast.
    /// </summary>
    private const double LeastReach = 0.25;

    private readonly ForecastErrors _errors;

    /// <summary>For each node and origin; null if the series has no spells.</summary>
    private readonly double[][]? _spells;

    /// <param name="model">A model that knows its errors.</param>
    /// <param name="series">The rows that are forecast from.</param>
    /// <param name="firstRow">How many rows after the first training row they begin.</param>
    public Quantiles(FilterModel model, double[][] series, long firstRow)
    {
        _errors = model.Errors
            ?? throw new InputException(
                "This model does not know its errors, so it has no quantiles. Fit it with nfa forecast."
            );
        if (_errors.Scale is { UsualMisses: not null } scale)
        {
            double[][] next = new Predictor(model, series, firstRow).Steps().First();
            _spells = scale.BySpell(
                Backtest.Misses(series, next, step: 1, firstOrigin: model.Lags - 1),
                series[0].Length
            );
        }
    }

    /// <summary>For each node, the rows since its last value, which count as further steps.</summary>
    public int[]? Silences { get; init; }

    /// <param name="means">The forecasts of one step, from all of the series' rows or from its last ones.</param>
    /// <param name="step">That step.</param>
    /// <param name="probability">Which quantile.</param>
    public double[][] Of(double[][] means, int step, double probability)
    {
        IReadOnlyList<double> known = ForecastErrors.Probabilities;
        InputException.RequireWithin("quantile", probability, known[0], known[^1]);
        Dictionary<int, double> reaches = [];
        double[] AtNode(double[] forecasts, int node)
        {
            int ahead = step + (Silences?[node] ?? 0);
            int measured = Math.Min(ahead, _errors.Spreads.Count);
            if (!reaches.TryGetValue(measured, out double reach))
            {
                reach = reaches[measured] = Reach(_errors.Quantiles[measured - 1], probability);
            }

            // Beyond the measured steps the spread grows as a random walk's, which is the fastest for a stable series.
            double distance = Math.Sqrt((double)ahead / measured) * reach * _errors.Spreads[measured - 1][node];
            double Quantile(double mean, int origin)
            {
                double factor =
                    (_errors.Scale?.ByLevel(measured, node, mean) ?? 1)
                    * (_spells?[node][^(forecasts.Length - origin)] ?? 1);
                double quantile = mean + factor * distance;
                return _errors.IsNonNegative && mean >= 0 ? Math.Max(0, quantile) : quantile;
            }

            return [.. forecasts.Select(Quantile)];
        }

        return [.. means.Select(AtNode)];
    }

    private static double Reach(IReadOnlyList<double> shape, double probability)
    {
        double reach = Interpolate.Linear(ForecastErrors.Probabilities, shape).Interpolate(probability);
        return probability switch
        {
            <= Low => Math.Min(reach, -LeastReach),
            >= High => Math.Max(reach, LeastReach),
            _ => reach,
        };
    }
}
