using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>What a file declares is either used, or named as not understood.</summary>
public class MetadataTests
{
    [Fact]
    public void A_named_index_in_Parquet_is_no_node_and_no_weight()
    {
        using var own = new Fixture("parquet-named-index");
        own.Fit("--graph edges.csv --series series.parquet").Succeeded();
        own.AssertTaps(0.87335, -0.19334);
        Assert.Equal((3, null), Inspect(own, "edges.parquet"));
        Assert.Equal((3, "[1,3]"), Inspect(own, "matrix.parquet"));
    }

    [Theory]
    [InlineData("parquet-range-index", "series.parquet", "2024", 282.601)]
    [InlineData("parquet-zone", "series.parquet", "2024-05-24 00:00:00+02:00", 282.601)]
    [InlineData("parquet-zone", "series.h5", "2024-05-24 00:00:00+02:00", 282.601)]
    [InlineData("parquet-zone", "monthly.parquet", "2024-01-01 00:00:00+01:00", 282.601)]
    [InlineData("netcdf-packed", "series.nc", "2024-03-09 08:00:00", 283.041)]
    public void Times_zones_and_packing_are_honoured(string name, string file, string time, double forecast)
    {
        using var own = new Fixture(name);
        own.Forecast($"--graph edges.csv --series {file}").Succeeded();
        Assert.Equal(time, own.Times);
        Assert.Equal(forecast, Fixture.Number(own.Forecasts[0][3]), tolerance: 6e-4);
    }

    [Theory]
    [InlineData("strings.nc", "1900-03-02", "")]
    [InlineData("characters.nc", "2020-01-03 12:00:00", "")]
    [InlineData("noleap.nc", "60", "the calendar 'noleap' are not understood")]
    public void NetCdf_gives_its_station_names_and_its_fill_value(string file, string time, string says)
    {
        using var own = new Fixture("netcdf-stations");
        string errors = own.Forecast($"--graph edges.csv --series {file}").Succeeded().Errors;
        Assert.Equal(time, own.Times);
        Assert.Contains("The most gaps are at 'b' (1)", errors);
        Assert.Contains(says, errors);
        Assert.All(own.Model["offsets"].AsArray(), mean => Assert.InRange((double)mean, 48, 52));
    }

    [Theory]
    [InlineData("parquet-hadoop-lz4", "--x required.parquet", 2, "codec LZ4")]
    [InlineData("parquet-hadoop-lz4", "--x optional.parquet", 2, "codec LZ4")]
    [InlineData("parquet-refused", "--x duckdb-v2.parquet", 2, "the column 'ts'")]
    [InlineData("parquet-refused", "--graph bool-v2.parquet", 2, "Parquet's version 1")]
    [InlineData("parquet-refused", "--x float16.parquet", 2, "the column 'a'")]
    [InlineData("parquet-refused", "--graph edges.csv --series binary-ids.parquet", 0, "first nodes: a, b, c, d")]
    [InlineData("parquet-time-of-day", "--graph edges.csv --series series.parquet", 0, "step: 1 hour")]
    [InlineData("matpower-isolated-bus", "--graph case4.m", 0, "edges: 2")]
    [InlineData("matpower-ohms", "--graph case4.m", 0, "Line 18 changes mpc.branch")]
    [InlineData("matpower-zero-reactance", "--graph case4.m", 0, "The branch 3-4 in line 13 has no reactance")]
    [InlineData("format-epanet", "--graph net.inp", 0, "edges: 3")]
    public void What_cannot_be_used_is_named(string name, string files, int code, string says)
    {
        using var own = new Fixture(name);
        Outcome outcome = own.Run($"inspect {files}");
        Assert.Contains(says, outcome.Output + outcome.Errors);
        Assert.Equal(code, outcome.Code);
    }

    [Fact]
    public void A_Psse_case_is_refused_by_name()
    {
        using var own = new Fixture();
        own.Files.Write(
            "case.raw",
            "0, 100.00, 33, 0, 1, 60.00 / PSS(R)E-33.0\ntitle\n\n1,'ONE',138.0,3\n0 / END OF BUS DATA\n"
        );
        Assert.Contains("a PSS/E power flow case", own.Run("inspect --graph case.raw").Errors);
    }

    [Fact]
    public void A_Matlab_object_is_not_read_as_numbers()
    {
        // A datetime as MATLAB stores it: an opaque variable, whose handle is a matrix of six numbers.
        static byte[] Element(int type, byte[] data) =>
            [
                .. BitConverter.GetBytes(type),
                .. BitConverter.GetBytes(data.Length),
                .. data,
                .. new byte[-data.Length & 7],
            ];
        static byte[] Numbers(int type, params int[] numbers) =>
            Element(type, [.. numbers.SelectMany(BitConverter.GetBytes)]);
        static byte[] Text(string text) => Element(1, System.Text.Encoding.ASCII.GetBytes(text));
        byte[] handle = Element(
            14,
            [.. Numbers(6, 13, 0), .. Numbers(5, 6, 1), .. Text(""), .. Numbers(6, 7, 2, 1, 1, 1, 1)]
        );
        byte[] variable = Element(
            14,
            [.. Numbers(6, 17, 0), .. Text("when"), .. Text("MCOS"), .. Text("datetime"), .. handle]
        );
        byte[] header =
        [
            .. System.Text.Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)),
            0,
            1,
            (byte)'I',
            (byte)'M',
        ];

        using var own = new Fixture();
        own.Files.Write("t.mat", [.. header, .. variable, .. handle]);
        Assert.Contains("objects are not read: 'when' (datetime)", own.Run("inspect --x t.mat").Errors);
    }

    [Fact]
    public void The_only_number_on_Gml_edges_is_their_weight()
    {
        using var own = new Fixture("gml-named-weight");
        own.Fit("--graph g.gml --truth g.gml --x x.csv --y y.csv").Succeeded();
        Assert.InRange((double)own.Files.Json("out/summary.json")["truth"]["weightError"], 0, 1e-9);
    }

    [Fact]
    public void In_Gal_the_neighbours_act_on_the_node()
    {
        using var own = new Fixture("gal-directions");
        own.Run(
                "fit --graph knn.gal --x x.csv --y y.csv --header --keep-directions --order 1 --engine direct --out out"
            )
            .Succeeded();
        own.AssertTaps(1, 0.4);
    }

    private static (int Edges, string Weights) Inspect(Fixture own, string graph)
    {
        JsonNode facts = JsonNode.Parse(own.Run($"inspect --graph {graph} --json").Succeeded().Output);
        return ((int)facts["edges"], facts["weightRange"]?.ToJsonString());
    }
}
