using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>What loggers and formats do that the reader must understand, or name.</summary>
public class LoggerCaseTests
{
    private const string Inspect = $"inspect {Fixture.Series}";

    [Theory]
    [InlineData("angles-wrap-at-180", "inspect --y y.csv", "angles that wrap at 'a', 'b', 'c', 'd'")]
    [InlineData("counter-reset", Inspect, "A counter seems to reset at 'c':")]
    [InlineData("onchange-home-history", $"{Inspect} --round-times 1min", "logged only when they change")]
    [InlineData("quality-bad-rows", Inspect, "'Quality' seems to give .* --where \"Quality=Good\"")]
    [InlineData("strongest-commuters", $"{Inspect} --neighbours 1", "warning: 'commuters' is taken for a distance")]
    [InlineData("epanet-after-end", "inspect --graph net.inp", "nodes: 4\nedges: 3\n")]
    [InlineData("epanet-options-first", "inspect --graph net.inp", "nodes: 4\nedges: 3\n")]
    [InlineData("header-quoted-hash", "inspect --series series.csv", "nodes: 4\n.*first nodes: Temp")]
    [InlineData("long-value-named-t", Inspect, "times in: 'date'\n  values in: 't'")]
    [InlineData(
        "netcdf-auxiliary-time",
        "inspect --series series.nc",
        "2024-01-01.*1 hour.*absent steps: 5.*a, b, c, d"
    )]
    [InlineData("netcdf-integer-fill", "inspect --series series.nc", "gaps: 1\n")]
    [InlineData("netcdf-short-units", "inspect --series series.nc", "first: 2024-01-01.*step: 1 hour")]
    [InlineData("netcdf-station-ids", "inspect --graph edges.csv --series series.nc", "series:\n  nodes: 4\n")]
    [InlineData("parquet-period-index", "inspect --series series.parquet", "first: 2015-01.*step: 1 month")]
    [InlineData(
        "ids-index-and-name",
        "inspect --graph m.txt --graph-layout matrix --series series.csv --ids ids.txt",
        "first nodes: (insula, cuneus|1, 2, 3)"
    )]
    public void A_file_is_read_or_its_flaw_is_named(string name, string command, string shown)
    {
        using var own = new Fixture(name);

        string output = own.Run(command).Succeeded().Output;

        Assert.Matches($"(?s){shown}", output.ReplaceLineEndings("\n"));
        Assert.DoesNotContain("with --round-times", output);
    }

    [Theory]
    [InlineData("format-lvm", "series.lvm", "this is a LabVIEW measurement file. Export")]
    [InlineData("names-in-tags", "series.csv", "the graph's names are inside the tags in 'tags'")]
    public void A_file_is_refused_for_the_right_reason(string name, string file, string reason)
    {
        using var own = new Fixture(name);

        Outcome refusal = own.Run($"inspect --graph edges.csv --series {file}");

        Assert.Equal(2, refusal.Code);
        Assert.Contains(reason, refusal.Errors);
    }

    [Fact]
    public void A_later_header_binds_the_rows_below_it_or_is_refused()
    {
        using var own = new Fixture();
        own.Files.Write("moved.csv", "time,a,b,c\n2024-01-01,1,2,3\ntime,a,c,b\n2024-01-02,4,6,5\n");
        own.Files.Write("other.csv", "time,a,b,c\n2024-01-01,1,2,3\ntime,a,d,b\n2024-01-02,4,6,5\n");

        Assert.Contains("1, 2, 3; 4, 5, 6", own.Run("inspect --series moved.csv").Succeeded().Output);
        Assert.Contains("line 3, column 1: this header has other names", own.Run("inspect --series other.csv").Errors);
    }
}
