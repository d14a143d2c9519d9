using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Prediction;

/// <summary>Runs a finished model along the rows that it was fitted on, to learn its errors.</summary>
internal sealed class ErrorMeter(FilterModel model, double[][] fitted)
{
    /// <summary>The errors of at least this many steps are kept, for a later horizon.</summary>
    private const int LeastSteps = 12;

    /// <summary>A step's errors are measured only if it leaves this share of the rows to measure them on.</summary>
    private const double LeastShare = 0.5;

    /// <summary>Fewer errors than this show no shape.</summary>
    private const int LeastErrors = 20;

    /// <summary>A spread is at least this share of the values, so that rounding cannot close an interval.</summary>
    private const double LeastSpread = 1e-9;

    private int Rows => fitted[0].Length;

    /// <summary>The numbers that were fitted to each node's own rows.</summary>
    private int OwnNumbers { get; } = 1 + FittedParts.Of(model).All.Sum(fitted => fitted.Part.ColumnCount);

    /// <summary>With a number for every other value, the errors on the fitted rows say nothing of new ones.</summary>
    private bool IsOverfitted =>
        2 * (OwnNumbers + (double)model.Lags * model.Taps.Count / fitted.Length) > Rows - model.Lags;

    public ForecastErrors Measure(int? horizon)
    {
        var errors = new ForecastErrors([], [])
        {
            IsNonNegative = !fitted.Any(node => node.Any(value => value < 0)),
            Unobserved = [.. Enumerable.Range(0, fitted.Length).Where(node => fitted[node].All(double.IsNaN))],
        };
        ErrorScale scale = ErrorScale.Of(fitted);
        double[][] spells = [];
        List<double[]> spreads = [];
        List<double[]> quantiles = [];
        int steps = Math.Clamp((int)((1 - LeastShare) * Rows), 1, Math.Max(LeastSteps, horizon ?? 0));
        foreach (double[][] forecast in Backtest.Steps(model with { Errors = errors }, fitted).Take(steps))
        {
            int step = spreads.Count + 1;
            Miss[][] misses = [.. Backtest.Misses(fitted, forecast, step, firstOrigin: model.Lags - 1)];
            scale = scale.WithStep(misses);
            if (step == 1)
            {
                scale = scale.WithAnySpells(misses, Rows);
                spells = scale.BySpell(misses, Rows);
            }

            double[] Evened(Miss[] own, int node) =>
                Array.ConvertAll(own, miss =>
                    miss.Error / (scale.ByLevel(step, node, miss.Forecast) * spells[node][miss.Origin])
                );
            (double[] spread, double[] shape) = Measured([.. misses.Select(Evened)], step) ?? OfTheSeries(scale);
            spreads.Add(AboveRounding(spread, scale));
            quantiles.Add(shape);
        }

        return errors with
        {
            Spreads = spreads,
            Quantiles = quantiles,
            Scale = scale.HasEffect ? scale : null,
        };
    }

    /// <summary>
    /// Where the errors cannot be measured, they are taken to be normal, and as large as the difference of two values.
    /// </summary>
    private static (double[] Spreads, double[] Shape) OfTheSeries(ErrorScale scale) =>
        (
            [.. scale.Deviations.Select(deviation => Math.Sqrt(2) * deviation)],
            [.. ForecastErrors.Probabilities.Select(probability => Normal.InvCDF(0, 1, probability))]
        );

    private static double[] AboveRounding(double[] spreads, ErrorScale scale)
    {
        double usual = scale.Deviations.Average();
        return
        [
            .. spreads.Select((spread, node) => Math.Max(spread, LeastSpread * (Math.Abs(scale.Means[node]) + usual))),
        ];
    }

    /// <summary>Each node's spread, and the shape that they share; null if these errors cannot tell.</summary>
    private (double[] Spreads, double[] Shape)? Measured(double[][] errors, int step)
    {
        double usual = Backtest.RootMeanSquare(errors.SelectMany(node => node));
        double[] spreads = Array.ConvertAll(errors, node => node.Length > 1 ? Backtest.RootMeanSquare(node) : usual);
        double[] pooled =
        [
            .. errors.SelectMany((own, node) => own.Select(error => error / spreads[node])).Where(double.IsFinite),
        ];
        if (IsOverfitted || errors.Sum(node => node.Length) < LeastErrors || !double.IsFinite(usual))
        {
            return null;
        }

        Array.Sort(pooled);
        double optimism = Optimism(step);
        double[] shape =
        [
            .. ForecastErrors.Probabilities.Select(probability =>
                pooled is [] ? 0 : SortedArrayStatistics.Quantile(pooled, probability)
            ),
        ];
        return (Array.ConvertAll(spreads, spread => optimism * spread), shape);
    }

    /// <summary>
    /// Errors on new rows exceed those on fitted ones by about (n + p) / (n - p) in the square, for p numbers
    /// fitted to a node's n rows. The errors of h steps overlap, and count as n / sqrt(h).
    /// </summary>
    private double Optimism(int step)
    {
        double share = Math.Min(0.3, OwnNumbers * Math.Sqrt(step) / Rows);
        return Math.Sqrt((1 + share) / (1 - share));
    }
}
