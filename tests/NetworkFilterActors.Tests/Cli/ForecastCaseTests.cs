using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Series that tempt a forecast to be absurd.</summary>
public class ForecastCaseTests
{
    private const string Forecast = $"forecast {Fixture.Series} --out out";

    [Fact]
    public void Counts_stay_at_or_above_zero()
    {
        using var own = new Fixture("negative-counts");
        own.Run($"{Forecast} --engine direct --horizon 6").Succeeded();
        Assert.All(Values(own), row => Assert.True(0 <= row[1] && row[1] <= row[0] && row[0] < row[2]));
    }

    [Fact]
    public void A_trend_goes_on_and_every_command_follows_it()
    {
        using var own = new Fixture("trend-rising");
        Assert.Contains("a damped trend", own.Run($"{Forecast} --horizon 12").Succeeded().Output);
        Assert.Equal([191, 236.5, 172.8, 209.2], Values(own)[^4..].Select(row => row[0]), (a, b) =>
            Math.Abs(a - b) < 5
        );
        Assert.All(Values(own), row => Assert.InRange(row[0], row[1], row[2]));

        string[] lines = File.ReadAllLines(own.Files["series.csv"]);
        File.WriteAllLines(own.Files["late.csv"], [lines[0], .. lines[^20..]]);
        own.Run("predict --model out/model.json --x late.csv --horizon 12 --out p.csv").Succeeded();
        Assert.Equal(own.Forecasts[^4..].Select(row => row[3]), File.ReadLines(own.Files["p.csv"]).Last().Split(','));

        own.Run("watch --model out/model.json --series series.csv --calibrate 50 --out w").Succeeded();
        Assert.True((bool)own.Files.Json("w/summary.json")["fitsModel"]);
        Assert.Equal(1, own.Files.CountLines("w/alarms.csv"));
    }

    [Fact]
    public void A_node_without_values_gets_no_forecast()
    {
        using var own = new Fixture("deadnode-empty-column");
        Assert.Contains("no forecast for 'd'", own.Forecast(Fixture.Series).Succeeded().Errors);
        Assert.Equal(["a", "b", "c"], own.Forecasts.Select(row => row[2]));
        own.Run("predict --model out/model.json --x series.csv --out p.csv").Succeeded();
        Assert.Matches(@"^(4\d\.\d+,){3}NaN$", File.ReadLines(own.Files["p.csv"]).Last());
    }

    [Fact]
    public void A_node_that_has_fallen_silent_gets_a_wider_interval()
    {
        using var own = new Fixture("label-dekads");
        double Width() => Values(own)[3][2] - Values(own)[3][1];
        own.Forecast(Fixture.Series).Succeeded();
        double before = Width();

        string[] lines = File.ReadAllLines(own.Files["series.csv"]);
        File.WriteAllLines(
            own.Files["series.csv"],
            [.. lines[..^3], .. lines[^3..].Select(line => line[..(line.LastIndexOf(',') + 1)])]
        );
        Assert.Contains("The last value is missing at 'd'", own.Forecast(Fixture.Series).Succeeded().Errors);
        Assert.True(Width() > 1.1 * before);
    }

    [Fact]
    public void An_unstable_model_is_called_so_and_held_still()
    {
        using var own = new Fixture();
        own.Run("generate --nodes 12 --samples 26 --order 1 --season 12 --out c").Succeeded();
        Outcome outcome = own.Run(
            "forecast --graph c/edges.csv --series c/series.csv --lags 24 --horizon 30 --engine direct --out out"
        );
        Assert.Contains("The model is unstable", outcome.Succeeded().Errors);
        Assert.All(Values(own), row => Assert.True(Math.Abs(row[0]) < 1e3 && row[2] - row[1] > 1));
    }

    [Theory]
    [InlineData("format-4", "trend.model.json", "--x trend.csv --horizon 3 --quantile 0.9", "trend.predicted.csv")]
    [InlineData("format-5", "model.json", "--x series.csv --drive push.csv", "predicted.csv")]
    public void A_stored_model_opens_whole_and_predicts_as_it_did(
        string fixture,
        string model,
        string inputs,
        string predicted
    )
    {
        using var own = new Fixture();
        own.Files.CopyIn(Repository.Fixture(fixture));
        ModelFile.Write(own.Files["again.json"], ModelFile.Read(own.Files[model]));
        Assert.Equal(own.Files.Read(model), own.Files.Read("again.json"));

        own.Run($"predict --model {model} {inputs} --out now.csv").Succeeded();
        IEnumerable<double> Numbers(string file) =>
            File.ReadLines(own.Files[file]).Skip(1).SelectMany(line => line.Split(',').Select(Fixture.Number));
        Assert.Equal(Numbers(predicted), Numbers("now.csv"), (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-8);
    }

    private static double[][] Values(Fixture own) =>
        [.. own.Forecasts.Select(row => Array.ConvertAll(row[3..], Fixture.Number))];
}
