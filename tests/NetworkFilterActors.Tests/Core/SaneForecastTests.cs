using NetworkFilterActors.Numerics;
using NetworkFilterActors.Prediction;

namespace NetworkFilterActors.Tests;

public class SaneForecastTests
{
    private static readonly Graph Ring = Graph.FromEdges(
        6,
        [.. Enumerable.Range(0, 6).Select(node => (node, (node + 1) % 6))]
    );
    private static readonly FitOptions Forecasting = new()
    {
        Widen = true,
        Horizon = 12,
        Order = 1,
        Shift = ShiftFamily.Laplacian,
    };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 48)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_forecast_is_finite_and_inside_an_interval_that_has_a_width(int seed)
    {
        var random = new SeededRandom(seed);
        int rows = new[] { 8, 26, 60, 150 }[random.Next(4)];
        Func<int, int, double> value = (seed % 8) switch
        {
            0 => (_, t) => Math.Max(0, Math.Round(30 * Math.Sin(t / 4.0) + 5 * random.NextGaussian())),
            1 => (node, t) => (node - 2) * t + random.NextGaussian(),
            2 => (_, t) => Math.Pow(1.2, t) * (1 + 0.01 * random.NextGaussian()),
            3 => (node, _) => node < 2 ? 7 * node : random.NextGaussian(),
            4 => (_, t) => t > 1 && random.Chance(0.2) ? double.NaN : 50 + random.NextGaussian(),
            5 => (_, t) => Math.Max(0, 2.0 * (rows - t) + random.NextGaussian()),
            6 => (node, t) => 1e9 + Math.Sin(t + node),
            _ => (_, _) => 1e-9 * Math.Pow(random.NextGaussian(), 5),
        };
        double[][] series = Series(rows, value);
        FilterModel model = Fit(
            series,
            Forecasting with
            {
                Lags = random.Chance(0.3) ? Math.Min(24, rows - 2) : null,
            }
        ).Model;

        double[][] filled = model.FillGaps(series);
        double least = series.Any(node => node.Any(known => known < 0)) ? double.MinValue : 0;
        foreach (int step in new[] { 1, 2, 12, 400 })
        {
            double[] Last(double? quantile) => [.. model.Forecast(filled, step, quantile).Select(node => node[^1])];
            foreach ((double low, double mean, double high) in Last(0.05).Zip(Last(null), Last(0.95)))
            {
                Assert.True(
                    least <= low && low <= mean && mean <= high && low < high,
                    $"{low}, {mean}, {high} at {step}"
                );
                Assert.True(
                    high < 1e4 * series.SelectMany(node => node).Where(double.IsFinite).Max(Math.Abs),
                    $"{high} at {step}"
                );
            }
        }
    }

    [Fact]
    public void A_trend_is_found_beside_a_season_and_levels_off()
    {
        var random = new SeededRandom(1);
        double Level(int node, int t) => (0.1 + 0.05 * node) * t + 20 * Math.Sin(2 * Math.PI * t / 12 + node);
        double[][] series = Series(240, (node, t) => Level(node, t) + random.NextGaussian());
        FilterModel model = Fit(series, Forecasting).Model;

        Assert.Equal(12, Assert.Single(model.Seasons).Period, tolerance: 0.05);
        Assert.All(model.Trend.Slopes.Index(), slope =>
            Assert.Equal(0.1 + 0.05 * slope.Index, slope.Item, tolerance: 0.005)
        );
        Assert.All(model.Forecast(series, 12).Index(), node =>
            Assert.Equal(Level(node.Index, 251), node.Item[^1], tolerance: 1)
        );
        Assert.InRange(model.Forecast(series, 9996)[0][^1] - Level(0, 239), 20, 28);
        Assert.Null(Fit(series, Forecasting with { Trend = false }).Model.Trend);
    }

    [Fact]
    public void Random_walks_get_no_trend()
    {
        var random = new SeededRandom(2);
        double[] at = new double[6];
        bool HasTrend(int _) =>
            Fit(Series(100, (node, t) => at[node] += random.NextGaussian()), Forecasting).Model.Trend is not null;
        Assert.InRange(Enumerable.Range(0, 20).Count(HasTrend), 0, 1);
    }

    [Fact]
    public void Intervals_of_counts_hold_at_peaks_and_in_troughs_alike()
    {
        var random = new SeededRandom(3);
        double[][] series = Series(1200, (_, t) =>
            (55 + 45 * Math.Sin(2 * Math.PI * t / 20)) * (1 + 0.2 * random.NextGaussian())
        );
        FilterModel model = Fit(series, Forecasting with { Holdout = 0.5 }).Model;
        (double[][] low, double[][] mean, double[][] high) = (
            model.Forecast(series, 1, 0.05),
            model.Forecast(series),
            model.Forecast(series, 1, 0.95)
        );
        IEnumerable<double> isHeld =
            from node in Enumerable.Range(0, 6)
            from t in Enumerable.Range(600, 599)
            orderby mean[node][t]
            select low[node][t] <= series[node][t + 1] && series[node][t + 1] <= high[node][t] ? 1.0 : 0;
        Assert.All(isHeld.Chunk(1198), third => Assert.InRange(third.Average(), 0.86, 0.94));
    }

    [Fact]
    public void Intervals_widen_when_a_series_turns_rough()
    {
        var random = new SeededRandom(4);
        double[][] series = Series(900, (_, t) => (t < 600 ? 1 + t / 100 % 2 : 4) * random.NextGaussian());
        FitResult fit = Fit(series, Forecasting with { Holdout = 1.0 / 3 });
        Assert.InRange(fit.Steps[0].Coverage, 0.84, 0.94);
        Assert.Equal(
            fit.Model.Forecast(series, 2, 0.95).Select(node => node[..700]),
            fit.Model.Forecast([.. series.Select(node => node[..700])], 2, 0.95)
        );
    }

    [Theory]
    [InlineData(0.5, 0.2, 0.9)]
    [InlineData(-0.8, 0.3, 1.4)]
    public void The_growth_is_the_largest_response(double own, double neighbours, double largest)
    {
        // The ring's eigenvalues run from -2 to 2.
        var model = new FilterModel(Ring, ShiftFamily.Adjacency, [1, 1, 1, 1, 1, 1], [own, neighbours]);
        Assert.Equal(largest, Stability.Of(model).Growth, tolerance: 1e-4);
    }

    private static double[][] Series(int rows, Func<int, int, double> value) =>
        [.. Enumerable.Range(0, 6).Select(node => Enumerable.Range(0, rows).Select(t => value(node, t)).ToArray())];

    private static FitResult Fit(double[][] series, FitOptions options) =>
        OnNetwork.Fit(Problem.FromSeries(Ring, series), options);
}
