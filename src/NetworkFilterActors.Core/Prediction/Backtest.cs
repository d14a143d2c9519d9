using MathNet.Numerics.Statistics;

namespace NetworkFilterActors.Prediction;

/// <summary>
/// Runs a finished model along its series: on the fitted rows to learn its errors, and on the held-out ones to
/// score each step ahead.
/// </summary>
internal sealed class Backtest(double[][] series, int fitRows)
{
    /// <summary>The errors of at least this many steps are kept, for a later horizon.</summary>
    private const int LeastSteps = 12;

    /// <summary>A step's errors are measured only if it leaves this share of the rows to measure them on.</summary>
    private const double LeastShare = 0.5;

    private static IEnumerable<double[][]> Steps(FilterModel model, double[][] values) =>
        new Predictor(model, model.FillGaps(values), firstRow: 0).Steps();

    private static double RootMeanSquare(IEnumerable<double> errors) =>
        Math.Sqrt(errors.DefaultIfEmpty(double.NaN).Average(error => error * error));

    public ForecastErrors MeasureErrors(FilterModel model, int? horizon)
    {
        double[][] fitted = Array.ConvertAll(series, values => values[..fitRows]);
        List<double[]> spreads = [];
        List<double[]> quantiles = [];
        int steps = Math.Clamp((int)((1 - LeastShare) * fitRows), 1, Math.Max(LeastSteps, horizon ?? 0));
        foreach (double[][] forecast in Steps(model, fitted).Take(steps))
        {
            double[][] errors = [.. Errors(forecast, spreads.Count + 1, model.Lags - 1, fitRows)];
            double usual = RootMeanSquare(errors.SelectMany(node => node));
            double[] spread = Array.ConvertAll(errors, node => node.Length > 1 ? RootMeanSquare(node) : usual);
            double[] pooled =
            [
                .. errors
                    .SelectMany((node, i) => node.Select(error => error / spread[i]))
                    .Where(double.IsFinite)
                    .DefaultIfEmpty(),
            ];
            Array.Sort(pooled);
            double optimism = Optimism(model, spreads.Count + 1);
            spreads.Add(Array.ConvertAll(spread, node => double.IsFinite(node) ? optimism * node : 0));
            quantiles.Add([.. ForecastErrors.Probabilities.Select(p => SortedArrayStatistics.Quantile(pooled, p))]);
        }

        return new ForecastErrors(spreads, quantiles)
        {
            IsNonNegative = !fitted.Any(node => node.Any(value => value < 0)),
        };
    }

    /// <summary>
    /// Errors on new rows exceed those on fitted ones by about (n + p) / (n - p) in the square, for p numbers
    /// fitted to a node's n rows. The errors of h steps overlap, and count as n / sqrt(h).
    /// </summary>
    private double Optimism(FilterModel model, int step)
    {
        double fitted = 1 + model.Seasons.Sum(season => season.Waves[0].Count);
        double share = Math.Min(0.3, fitted * Math.Sqrt(step) / fitRows);
        return Math.Sqrt((1 + share) / (1 - share));
    }

    /// <summary>
    /// For each node, the known values less their forecasts, from an origin on and for rows before an end.
    /// </summary>
    private IEnumerable<double[]> Errors(double[][] forecast, int step, int firstOrigin, int end) =>
        series.Zip(forecast, (values, node) =>
            Enumerable
                .Range(firstOrigin, Math.Max(0, end - step - firstOrigin))
                .Select(t => values[t + step] - node[t])
                .Where(double.IsFinite)
                .ToArray()
        );

    /// <summary>Every origin from the last fitted row on counts.</summary>
    public IEnumerable<StepScores> Score(FilterModel model, FilterModel fixedWeights, FilterModel noEdges)
    {
        int rows = series[0].Length;
        double[][] last = Array.ConvertAll(series, CarriedForward);
        int step = 0;
        foreach (
            var forecasts in Steps(model, series)
                .Zip(Steps(noEdges, series), Steps(fixedWeights, series))
                .Take(rows - fitRows)
        )
        {
            step++;
            IEnumerable<double> Off(double[][] forecast) =>
                Errors(forecast, step, fitRows - 1, rows).SelectMany(node => node);
            IEnumerable<double> OffQuantile(double probability) =>
                Off(Quantiles.Of(model, forecasts.First, step, probability));
            IEnumerable<double> covered = OffQuantile(Quantiles.Low)
                .Zip(OffQuantile(Quantiles.High), (low, high) => low >= 0 && high <= 0 ? 1.0 : 0);
            yield return new StepScores(
                step,
                RootMeanSquare(Off(forecasts.First)),
                RootMeanSquare(Off(last)),
                RootMeanSquare(Off(forecasts.Second)),
                RootMeanSquare(Off(forecasts.Third)),
                covered.DefaultIfEmpty(double.NaN).Average()
            );
        }
    }

    private static double[] CarriedForward(double[] values)
    {
        double[] carried = [.. values];
        for (int t = 1; t < carried.Length; t++)
        {
            carried[t] = double.IsNaN(carried[t]) ? carried[t - 1] : carried[t];
        }

        return carried;
    }
}
