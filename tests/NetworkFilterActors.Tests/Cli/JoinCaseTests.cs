using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Files of one fit whose times are not the same.</summary>
public class JoinCaseTests
{
    private const string Driven = $"{Fixture.Series} --drive outdoor.csv";
    private const string Pairs = "--graph edges.csv --x x.csv --y y.csv";

    [Theory]
    [InlineData("drive-dates-month-first", Driven, "")]
    [InlineData("drive-hourly-weather", Driven, "are interpolated onto the series' times")]
    [InlineData("pairs-clocks-apart", Pairs, "paired with the inputs' by time")]
    [InlineData("pairs-clocks-apart", $"{Pairs} --round-times 1min", "paired with the inputs' by time")]
    public void They_are_paired_by_time(string name, string flags, string told)
    {
        using var own = new Fixture(name);

        Outcome fit = own.Fit(flags).Succeeded();

        Assert.Contains(told, fit.Errors);
        Assert.Equal("holds", (string)own.Files.Json("out/summary.json")["verdict"]);
    }

    [Fact]
    public void A_set_point_on_a_longer_step_is_held()
    {
        using var own = new Fixture("drive-hourly-weather");
        var random = new Random(1);
        double[] heat = [.. Enumerable.Range(0, 40).Select(_ => random.NextDouble())];
        double[] rooms = new double[4];
        string Row(int t)
        {
            double Pushed(int node) => rooms[(node + 1) % 4] + (node + 1) * heat[Math.Max(0, t - 1) / 4];
            rooms = [.. rooms.Select((room, node) => 0.6 * room + 0.2 * Pushed(node) + 0.01 * random.NextDouble())];
            return $"{t},{string.Join(',', rooms)}";
        }

        File.WriteAllLines(own.Files["series.csv"], ["step,a,b,c,d", .. Enumerable.Range(0, 160).Select(Row)]);
        File.WriteAllLines(
            own.Files["outdoor.csv"],
            ["step,heat", .. heat.Select((value, hour) => $"{4 * hour},{value}")]
        );

        Assert.Contains("are held onto the series' times", own.Fit(Driven).Succeeded().Errors);
    }

    [Fact]
    public void A_drive_without_values_or_of_another_year_is_named()
    {
        using var own = new Fixture("drive-empty-column");
        using var other = new Fixture("drive-hourly-weather");
        other.Files.Write("outdoor.csv", other.Files.Read("outdoor.csv").Replace("2024-", "2023-"));

        Assert.Contains("outdoor.csv: this drive has no values", own.Fit(Driven).Errors);
        Assert.Contains("lacks most of the series' times", other.Fit(Driven).Errors);
    }
}
