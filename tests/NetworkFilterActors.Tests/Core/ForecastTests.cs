using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Tests;

public class ForecastTests
{
    private static readonly CaseOptions Seasonal = new()
    {
        Nodes = 16,
        Degree = 3,
        Samples = 600,
        Shift = ShiftFamily.Adjacency,
        Taps = [0.3, 0.25],
        Season = 24,
    };
    private static readonly FitOptions Forecasting = new()
    {
        Widen = true,
        Horizon = 3,
        Holdout = 0.2,
    };

    [Theory]
    [InlineData(24)]
    [InlineData(7)]
    [InlineData(52.18)]
    public void A_season_is_found_from_the_data_alone(double period)
    {
        FitResult fit = OnNetwork.Fit(
            SyntheticCase.Generate(Seasonal with { Season = period }, 1).Problem,
            Forecasting
        );
        Assert.Equal(period, Assert.Single(fit.Model.Seasons).Period, tolerance: 0.05);
        Assert.All(fit.Steps, step => Assert.InRange(step.Coverage, 0.86, 0.94));

        // The noise has a deviation of 1.
        Assert.InRange(fit.Steps[0].Model, 0.95, 1.06);
        Assert.True(fit.Steps[0].Model < fit.Steps[0].NoEdges && fit.Steps[0].NoEdges < fit.Steps[0].LastValue);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.0)]
    public void A_series_with_no_season_and_one_lag_gets_neither(double memory)
    {
        Problem series = SyntheticCase
            .Generate(Seasonal with { Season = null, IsSeries = true, Taps = [memory, 0] }, 2)
            .Problem;
        FilterModel model = OnNetwork.Fit(series, Forecasting).Model;
        Assert.Equal((0, 1), (model.Seasons.Count, model.Lags));
    }

    [Fact]
    public void Steps_ahead_follow_the_formula()
    {
        var model = new FilterModel(Graph.FromEdges(2, [(0, 1)]), ShiftFamily.Adjacency, [2], [0.5, 0.1])
        {
            EarlierTaps =
            [
                [-0.25, 0],
            ],
            Offsets = [10, 20],
            Scales = [1, 4],
            Seasons =
            [
                new Season(
                    4,
                    [
                        [1, 0],
                        [0, 0],
                    ]
                ),
            ],
        };

        // Less the levels 11, 10 and 20, and over the scales, the rows are (2, 1) and (4, -1).
        double[][] series =
        [
            [13, 14],
            [24, 16],
        ];
        double[] next = [0.5 * 4 + 0.2 * -1 - 0.25 * 2, 0.5 * -1 + 0.2 * 4 - 0.25 * 1];
        Assert.Equal(9 + next[0], model.Forecast(series)[0][1], 12);
        Assert.Equal(20 + 4 * next[1], model.Forecast(series)[1][1], 12);
        Assert.Equal(10 + 0.5 * next[0] + 0.2 * next[1] - 0.25 * 4, model.Forecast(series, horizon: 2)[0][1], 12);
    }

    [Fact]
    public void No_forecast_changes_when_later_rows_are_removed()
    {
        Problem series = SyntheticCase.Generate(Seasonal with { Taps = null, Order = 1, Lags = 3 }, 3).Problem;
        FilterModel model = OnNetwork.Fit(series, Forecasting with { Lags = 3 }).Model;
        foreach (double? quantile in new double?[] { null, 0.95 })
        {
            double[][] whole = model.Forecast(series.X, 3, quantile);
            foreach (int rows in new[] { 1, 2, 37, 599 })
            {
                Assert.Equal(
                    whole.Select(node => node[..rows]),
                    model.Forecast([.. series.X.Select(node => node[..rows])], 3, quantile)
                );
            }
        }
    }

    [Fact]
    public void Held_out_rows_do_not_reach_the_model()
    {
        Problem series = SyntheticCase.Generate(Seasonal, 4).Problem;
        double[][] changed = Array.ConvertAll(series.X, node =>
            node.Select((value, t) => t < 480 ? value : -3 * value).ToArray()
        );
        FilterModel one = OnNetwork.Fit(series, Forecasting).Model;
        FilterModel other = OnNetwork.Fit(Problem.FromSeries(series.Graph, changed), Forecasting).Model;
        Assert.Equal(one.Forecast(series.X, 2, 0.05), other.Forecast(series.X, 2, 0.05));
    }

    [Fact]
    public void Gaps_cost_a_seasonal_forecast_little()
    {
        Problem series = SyntheticCase.Generate(Seasonal, 5).Problem;
        double complete = OnNetwork.Fit(series, Forecasting).Steps[0].Model;
        var random = new SeededRandom(0);
        double[][] gappy = Array.ConvertAll(series.X, node =>
            node.Select((value, t) => t < 470 && random.Chance(0.05) ? double.NaN : value).ToArray()
        );
        FitResult fit = OnNetwork.Fit(Problem.FromSeries(series.Graph, gappy), Forecasting);
        Assert.InRange(fit.Steps[0].Model / complete, 0.98, 1.02);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(9)]
    [InlineData(20)]
    public void A_very_short_series_still_gets_a_finite_forecast(int rows)
    {
        Problem series = SyntheticCase.Generate(Seasonal with { Samples = rows }, 6).Problem;
        FilterModel model = OnNetwork.Fit(series, new FitOptions { Widen = true, Horizon = 4 }).Model;
        Assert.All(model.Forecast(series.X, 4, 0.95).SelectMany(node => node), value =>
            Assert.True(double.IsFinite(value))
        );
    }
}
