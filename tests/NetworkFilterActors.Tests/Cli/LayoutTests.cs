using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Ordinary layouts. The expected values are those of the same data written plainly.</summary>
public class LayoutTests
{
    private const string Nearest = "--neighbours 1 --series series.csv --coordinates";

    [Theory]
    [InlineData("edges-neighbours-in-one-cell", Fixture.Series, "a-b b-c c-d")]
    [InlineData("edges-river-outlet", Fixture.Series, "a-b b-d c-d")]
    [InlineData("format-epanet", "--graph net.inp --series series.csv", "a-b b-c c-d")]
    [InlineData("coordinates-in-long-table", $"{Nearest} series.csv", "a-b c-d")]
    [InlineData("coordinates-z-ignored", $"{Nearest} xy.csv", "a-b c-d")]
    [InlineData("coordinates-usgs-sites", $"{Nearest} xy.csv", "01100000-01100500 01101000-01102000")]
    [InlineData(
        "ids-table-without-header",
        "--graph m.txt --series series.csv --ids ids.txt --graph-layout matrix",
        "front-motor motor-pariet pariet-tempor tempor-occip"
    )]
    public void A_graph_has_the_edges_that_were_meant(string name, string files, string edges)
    {
        using var own = new Fixture(name);
        own.Fit(files).Succeeded();
        Assert.Equal(edges, own.Edges);
    }

    [Theory]
    [InlineData("folded-hours-across", Fixture.Series, 0.949114, -0.247091)]
    [InlineData("name-no-break-space", Fixture.Series, 0.893094, -0.229531)]
    [InlineData("pairs-other-dates", "--graph edges.csv --x x.csv --y y.csv", 1, -0.3)]
    public void Every_value_reaches_its_node_and_time(string name, string files, double first, double second)
    {
        using var own = new Fixture(name);
        own.Fit(files).Succeeded();
        own.AssertTaps(first, second);
    }

    [Fact]
    public void A_name_in_capitals_on_one_row_is_the_same_node()
    {
        using var own = new Fixture("name-no-break-space");
        own.Files.Write("series.csv", own.Files.Read("series.csv").Replace("Old\u00a0Mill", "OLD MILL"));
        own.Fit(Fixture.Series).Succeeded();
        own.AssertTaps(0.893094, -0.229531);
    }

    [Fact]
    public void The_advice_on_two_quantities_picks_one()
    {
        using var own = new Fixture("stacked-two-pollutants");
        Assert.Equal(2, own.Fit($"{Fixture.Series} --round-times 1d").Code);
        own.Fit($"{Fixture.Series} {Advice(own.Fit(Fixture.Series), @"--where \w+=\w+")}").Succeeded();
        own.AssertTaps(0.866351, -0.210518);
    }

    [Fact]
    public void The_advice_on_a_table_of_pairs_keeps_the_strongest()
    {
        using var own = new Fixture("strongest-connectome");
        own.Fit($"{Fixture.Series} {Advice(own.Fit(Fixture.Series), "--strongest")} 1").Succeeded();
        Assert.Equal("a-b c-d", own.Edges);
    }

    [Fact]
    public void The_advice_on_counts_fills_in_the_zeros()
    {
        using var own = new Fixture("absentzero-case-counts");
        own.Forecast($"{Fixture.Series} {Advice(own.Forecast(Fixture.Series), "--absent-is-zero")}").Succeeded();
        Assert.Equal(
            [0.666, 1.707, 0.22, 3.045],
            own.Forecasts.OrderBy(row => row[2]).Select(row => Math.Round(Fixture.Number(row[3]), 3))
        );
    }

    [Fact]
    public void A_row_of_empty_cells_is_a_gap_unless_it_is_called_a_spacer()
    {
        const string Fit =
            "fit --graph b/edges.csv --x b/x.csv --y b/y.csv --order 2 --shift laplacian --engine direct --force "
            + "--out out";
        using var own = new Fixture();
        own.Run("generate --nodes 12 --samples 200 --order 2 --out b").Succeeded();
        string[] x = File.ReadAllLines(own.Files["b/x.csv"]);
        string[] y = File.ReadAllLines(own.Files["b/y.csv"]);
        string empty = new(',', 11);

        File.WriteAllLines(own.Files["b/x.csv"], [.. x[..10], empty, .. x[11..], empty]);
        File.WriteAllLines(own.Files["b/y.csv"], [.. y[..190], empty, "", .. y[191..]]);
        string advice = Advice(own.Run(Fit).Succeeded(), "--skip-empty-rows");
        Assert.InRange((double)own.Files.Json("out/summary.json")["nmse"], 0, 1e-12);

        File.WriteAllLines(own.Files["b/x.csv"], [.. x[..10], empty, .. x[10..]]);
        File.WriteAllLines(own.Files["b/y.csv"], y);
        own.Run($"{Fit} {advice}").Succeeded();
        Assert.InRange((double)own.Files.Json("out/summary.json")["nmse"], 0, 1e-12);
    }

    [Fact]
    public void A_series_that_was_cut_into_pairs_keeps_its_step()
    {
        using var own = new Fixture();
        own.WriteSeries("year", Enumerable.Range(1950, 40).Select(year => $"{year}"));
        string[] lines = File.ReadAllLines(own.Files["series.csv"]);
        File.WriteAllLines(own.Files["x.csv"], lines[..^1]);
        File.WriteAllLines(own.Files["y.csv"], [lines[0], .. lines[2..]]);
        own.Fit("--graph edges.csv --x x.csv --y y.csv").Succeeded();
        Assert.Equal(39, (int)own.Files.Json("out/summary.json")["samples"]);
    }

    private static string Advice(Outcome outcome, string pattern) =>
        Assert.Single(Regex.Matches(outcome.Errors, pattern).Select(match => match.Value).Distinct());
}
