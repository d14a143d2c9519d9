using System.Globalization;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>A series' times are recognized whatever their headings, and a forecast goes on in their calendar.</summary>
public class CalendarTests
{
    private const string ThreeSteps = $"{Fixture.Series} --horizon 3";
    private const string Afternoon = "2022-01-01 13:00:00, 2022-01-01 14:00:00, 2022-01-01 15:00:00";

    [Theory]
    [InlineData("label-yyyyww", "2021-W12, 2021-W13, 2021-W14", "")]
    [InlineData("label-after-week-53", "2026-W01, 2026-W02, 2026-W03", "")]
    [InlineData("label-dekads", "2024-01-01, 2024-01-11, 2024-01-21", "")]
    [InlineData("label-six-day-week", "2024-03-09, 2024-03-11, 2024-03-12", "")]
    [InlineData(
        "label-local-midnight",
        "2024-08-21 00:00:00+02:00, 2024-08-22 00:00:00+02:00, 2024-08-23 00:00:00+02:00",
        ""
    )]
    [InlineData("timecolumns-date-and-hh", Afternoon, "")]
    [InlineData("timecolumns-period-of-day", Afternoon, "")]
    [InlineData("century-split-at-70", "1972-01-01, 1972-02-01, 1972-03-01", "taken to be 1967 to 1971")]
    [InlineData(
        "straydate-mistyped-year",
        "2024-04-10, 2024-04-11, 2024-04-12",
        "'2042-03-20' (line 21) seems mistyped"
    )]
    public void The_future_keeps_the_series_own_calendar(string name, string times, string says)
    {
        using var own = new Fixture(name);
        string errors = own.Forecast(ThreeSteps).Succeeded().Errors;
        Assert.Equal((times, 12), (own.Times, own.Forecasts.Length));
        Assert.Contains(says, errors);
        Assert.DoesNotContain("Missing values", errors);
    }

    [Fact]
    public void A_change_of_step_is_named()
    {
        using var own = new Fixture("step-daily-then-weekly");
        Assert.Contains("changes from 1 day to 7 days at '2024-02-19'", own.Forecast(ThreeSteps).Succeeded().Errors);
    }

    [Fact]
    public void A_daily_peak_follows_the_wall_clock()
    {
        using var own = new Fixture("season-clock-change");
        own.Run($"forecast {Fixture.Series} --engine direct --horizon 12 --out out").Succeeded();
        string[] peak = own.Forecasts.Where(row => row[2] == "a").MaxBy(row => Fixture.Number(row[3]));
        Assert.Equal("2024-04-02 08:00:00+02:00", peak[1]);
        Assert.InRange(Fixture.Number(peak[3]), 88, 92);
    }

    [Theory]
    [InlineData("AN,MOIS,JOUR,HEURE", "yyyy,M,d,H", 1, "2022-01-03 00:00:00")]
    [InlineData("Datum,Stunde", "dd.MM.yyyy,H", 1, "2022-01-03 00:00:00")]
    [InlineData("MESS_DATUM", "yyyyMMddHHmmss", 1, "2022-01-03 00:00:00")]
    [InlineData("Jahr,Monat,Tag", "yyyy,MM,dd", 24, "2022-04-28")]
    public void Columns_that_advance_with_the_rows_are_times(string heading, string format, int hours, string next)
    {
        using var own = new Fixture();
        own.WriteSeries(heading, Times(format, hours));
        own.Forecast(Fixture.Series).Succeeded();
        Assert.Equal((next, 4), (own.Times, own.Forecasts.Length));
    }

    [Fact]
    public void A_lone_day_of_the_year_goes_on_counting()
    {
        using var own = new Fixture();
        own.WriteSeries("jday", Enumerable.Range(100, 60).Select(day => $"{day}"));
        own.Forecast(Fixture.Series).Succeeded();
        Assert.Equal(("160", 4), (own.Times, own.Forecasts.Length));
    }

    [Theory]
    [InlineData("YYYYMMDD,HH", "yyyyMMdd,H")]
    [InlineData("MESS_DATUM", "yyyyMMddHHmmss")]
    public void Stamps_beside_numeric_stations_are_times(string heading, string format)
    {
        using var own = new Fixture();
        var random = new Random(1);
        IEnumerable<string> rows =
            from station in Enumerable.Range(101, 3)
            from time in Times(format, 1)
            select $"{station},{time},{random.Next(99)}.5";
        own.Files.Write("edges.csv", "from,to\n101,102\n102,103\n");
        own.Files.Write("series.csv", string.Join('\n', rows.Prepend($"STN,{heading},T")));
        own.Forecast(Fixture.Series).Succeeded();
        Assert.Equal(("2022-01-03 00:00:00", 3), (own.Times, own.Forecasts.Length));
    }

    [Fact]
    public void Months_across_the_columns_are_one_series()
    {
        using var own = new Fixture();
        var random = new Random(1);
        IEnumerable<string> rows =
            from site in "abc"
            from year in Enumerable.Range(2010, 5)
            select $"{site},{year},{string.Join(',', Enumerable.Range(0, 12).Select(_ => $"{random.Next(99)}.5"))}";
        own.Files.Write("edges.csv", "from,to\na,b\nb,c\n");
        own.Files.Write(
            "series.csv",
            string.Join('\n', rows.Prepend("site,year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"))
        );
        own.Forecast(Fixture.Series).Succeeded();
        Assert.Equal(("2015-01-01", 59), (own.Times, (int)own.Files.Json("out/summary.json")["samples"]));
    }

    private static IEnumerable<string> Times(string format, int hours) =>
        Enumerable
            .Range(0, 120)
            .Select(row =>
                new DateTime(2021, 12, 29).AddHours(hours * row).ToString(format, CultureInfo.InvariantCulture)
            );
}
