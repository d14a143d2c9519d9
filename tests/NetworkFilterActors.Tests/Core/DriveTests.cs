using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Tests;

/// <summary>A series that a heater at each node and the weather push.</summary>
public class DriveTests
{
    private const int Rows = 800;
    private static readonly FilterModel Walls = Measured.Truth(ShiftFamily.Laplacian, [0.97, -0.03], seed: 3, nodes: 8);
    private static readonly double[] HeaterGains = [.. Enumerable.Range(0, 8).Select(node => 0.001 + 0.0002 * node)];
    private static readonly Drive Weather = new(
        "weather",
        [
            [.. Enumerable.Range(0, Rows + 5).Select(t => 280 + 4 * Math.Sin(t / 20.0))],
        ]
    );
    private static readonly Drive Heaters = new("heaters", [.. Enumerable.Range(0, 8).Select(Switching)]);
    private static readonly FitOptions Given = new()
    {
        Order = 1,
        Shift = ShiftFamily.Laplacian,
        Validation = 0,
        RandomStarts = 0,
    };

    [Theory]
    [InlineData(PassMode.Samples)]
    [InlineData(PassMode.Condensed)]
    public void Weights_and_gains_are_exact_and_forecast_the_true_future(PassMode mode)
    {
        double[][] truth = Series();
        FitResult fit = OnNetwork.Fit(Driven(truth), Given with { Passes = mode, Holdout = 0.1 });
        Assert.InRange(Measured.Error(Walls, fit), 0, 1e-6);
        Assert.InRange(fit.Holdout.Model, 0, 1e-14);
        Assert.Equal(HeaterGains, fit.Model.Drives[0].Gains, (a, b) => Math.Abs(a - b) < 1e-9);
        double[][] ahead = fit
            .Model.DrivenBy([Weather, Heaters])
            .Forecast([.. truth.Select(node => node[..Rows])], horizon: 5);
        Assert.Equal(truth.Select(node => node[Rows + 4]), ahead.Select(node => node[^1]), (a, b) =>
            Math.Abs(a - b) < 1e-5
        );
    }

    [Fact]
    public void Sensor_noise_is_found_on_both_sides_and_a_gap_in_a_drive_costs_one_step()
    {
        double[][] measured = Measured.WithNoise(Series(), _ => 0.1, seed: 1);
        Drive gappy = Weather with
        {
            Values =
            [
                [.. Weather.Values[0].Select((value, t) => t % 100 == 7 ? double.NaN : value)],
            ],
        };
        FitResult fit = OnNetwork.Fit(Driven(measured, gappy), Given);
        Assert.InRange(Measured.Error(Walls, fit), 0, 0.1);
        Assert.Equal(0.1, fit.Noise.X, 0.02);
        Assert.Equal(VerdictKind.Holds, fit.Verdict.Kind);
    }

    [Fact]
    public void Missing_drives_are_refused()
    {
        Problem problem = Driven(Series());
        Assert.Contains(
            "needs 809",
            Assert.Throws<InputException>(() => OnNetwork.Fit(problem, Given with { Horizon = 10 })).Message
        );
        FilterModel model = Walls with { Drives = [new DriveEffect("heaters", HeaterGains)] };
        Assert.Contains("1 drive (heaters)", Assert.Throws<InputException>(() => model.Predict(problem.X)).Message);
        Assert.Throws<InputException>(() => Problem.FromPairs(Walls.Graph, problem.X, problem.X).With(Weather));
    }

    private static double[] Switching(int node)
    {
        var random = new SeededRandom(5, node);
        return
        [
            .. Enumerable.Range(0, Rows / 5 + 1).SelectMany(_ => Enumerable.Repeat(random.Chance(0.4) ? 900.0 : 0, 5)),
        ];
    }

    private static Problem Driven(double[][] series, Drive weather = null) =>
        Problem
            .FromSeries(Walls.Graph, [.. series.Select(node => node[..Rows])])
            .With(Heaters)
            .With(weather ?? Weather);

    private static double[][] Series()
    {
        double[][] series = [.. HeaterGains.Select(_ => Enumerable.Repeat(295.0, Rows + 5).ToArray())];
        for (int t = 0; t < Rows + 4; t++)
        {
            double[][] next = Walls.Predict([.. series.Select(node => new[] { node[t] })]);
            for (int node = 0; node < series.Length; node++)
            {
                series[node][t + 1] =
                    next[node][0] + HeaterGains[node] * Heaters.Values[node][t] + 0.03 * Weather.Values[0][t];
            }
        }

        return series;
    }
}
