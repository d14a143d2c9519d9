namespace NetworkFilterActors.Prediction;

/// <summary>Runs a finished model along its series, and scores each step ahead on the held-out rows.</summary>
internal sealed class Backtest(double[][] series, int fitRows)
{
    public static IEnumerable<double[][]> Steps(FilterModel model, double[][] values) =>
        new Predictor(model, model.FillGaps(values), firstRow: 0).Steps();

    public static double RootMeanSquare(IEnumerable<double> errors) =>
        Math.Sqrt(errors.DefaultIfEmpty(double.NaN).Average(error => error * error));

    /// <summary>For each node, the forecasts of its known values, from an origin on.</summary>
    public static IEnumerable<Miss[]> Misses(double[][] series, double[][] forecast, int step, int firstOrigin) =>
        series.Zip(forecast, (values, node) =>
            Enumerable
                .Range(firstOrigin, Math.Max(0, values.Length - step - firstOrigin))
                .Select(t => new Miss(t, node[t], values[t + step] - node[t]))
                .Where(miss => double.IsFinite(miss.Error))
                .ToArray()
        );

    /// <summary>Every origin from the last fitted row on counts.</summary>
    public IEnumerable<StepScores> Score(FilterModel model, FilterModel fixedWeights, FilterModel noEdges)
    {
        int rows = series[0].Length;
        double[][] last = Array.ConvertAll(series, CarriedForward);
        var quantiles = new Quantiles(model, model.FillGaps(series), firstRow: 0);
        int step = 0;
        foreach (
            var forecasts in Steps(model, series)
                .Zip(Steps(noEdges, series), Steps(fixedWeights, series))
                .Take(rows - fitRows)
        )
        {
            step++;
            IEnumerable<double> Off(double[][] forecast) =>
                Misses(series, forecast, step, fitRows - 1).SelectMany(node => node, (_, miss) => miss.Error);
            IEnumerable<double> OffQuantile(double probability) =>
                Off(quantiles.Of(forecasts.First, step, probability));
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
