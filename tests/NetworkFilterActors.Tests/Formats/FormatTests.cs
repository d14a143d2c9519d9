using System.IO.Compression;
using System.Text;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>Every file holds the path a - b - c with the weights 2 and 3, or the usual four samples on it.</summary>
public sealed class FormatTests : IDisposable
{
    public const string Gml = """
        Creator "igraph"
        graph [ comment "two
        lines" directed 0
          node [ id 0 label "c" graphics [ x 1.0 y 2 ] ] node [ id 1 label "a" ] node [ id 2 label "b" ]
          edge [ source 1 target 2 weight 2 ]
          edge [ source 0 target 2 value 3.0 ]
        ]
        """;

    public const string Gal = "0 3 map ID\na 1\nb\nb 2\na c\nc 1\nb\n";

    public const string Matpower = """
        function mpc = path % three buses
        mpc.bus = [ 1 3 0; 2 1 0
          3 1 0 ];
        mpc.branch = [
          1 2 0 1   0 0 0 0 0 0 1;
          2 1 0 0.5 0 0 0 0 2 0 1; % in parallel, behind a transformer
          2 3 0 0.333333333333 0 0 0 0 0 0 1;
          1 3 0 1   0 0 0 0 0 0 0;
        ];
        """;

    private static readonly double[][] Signals =
    [
        [5.454, 4, 7, 1],
        [2, -1, 8, 0],
        [3, 6, 0.5, 2],
    ];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("frame.h5", null)]
    [InlineData("frame.h5:df", null)]
    [InlineData("frame-mixed-newest-first.h5", null)]
    [InlineData("frame-numbered.h5", null)]
    [InlineData("datasets.h5:group/X", null)]
    [InlineData("datasets.h5:features", 1)]
    [InlineData("v73.mat:X", null)]
    [InlineData("features.mat", 1)]
    [InlineData("features-fortran.npy", 1)]
    [InlineData("wide.parquet", null)]
    [InlineData("long.parquet", null)]
    public void Signals_that_other_libraries_wrote(string name, int? feature)
    {
        var files = new ProblemFiles
        {
            Graph = _scratch.Write("graph", "0,1,0\n1,0,1\n0,1,0\n"),
            Series = Written(name),
            Options = new ReadOptions { Feature = feature },
        };
        Assert.Equal(Signals, files.Load().Problem.X);
    }

    [Theory]
    [InlineData("datasets.h5")]
    [InlineData("v73.mat")]
    [InlineData("coo.npz")]
    [InlineData("edges.parquet")]
    public void Graphs_that_other_libraries_wrote(string name) => AssertWeightedPath(Load(Written(name)));

    [Theory]
    [InlineData(Gml)]
    [InlineData("""{"edges": [["a", "b", 2], ["c", "b", {"weight": 3}]]}""")]
    [InlineData("""{"edges": [[2, 0], [0, 1]], "weights": [2, 3], "node_ids": {"a": 2, "b": 0, "c": 1}}""")]
    [InlineData("""[["a", "b", 2], ["b", "c", 3]]""")]
    [InlineData(
        """
            <graphml><key id="i" for="edge" attr.name="weight" attr.type="long"/>
            <key id="f" for="edge" attr.name="weight" attr.type="double"/><graph>
            <edge source="a" target="b"><data key="i">2</data></edge>
            <edge source="b" target="c"><data key="f">3.0</data></edge>
            <edge source="a" target="c"><data key="f">0.0</data></edge></graph></graphml>
            """
    )]
    public void Graphs_in_text(string text) => AssertWeightedPath(Load(_scratch.Write("graph", text)));

    [Fact]
    public void Gal_lists_neighbours() =>
        Assert.Equal([(0, 1), (1, 2)], Load(_scratch.Write("graph", Gal)).Problem.Graph.Edges);

    [Fact]
    public void Matpower_gives_the_susceptances_of_the_branches_in_service() =>
        AssertWeightedPath(Load(_scratch.Write("graph", Matpower), header: "1,2,3"));

    [Fact]
    public void Gml_labels_are_the_names_even_when_they_are_numbers_too()
    {
        string numbered = Gml.Replace("\"a\"", "\"0\"").Replace("\"b\"", "\"1\"").Replace("\"c\"", "\"2\"");
        AssertWeightedPath(Load(_scratch.Write("graph", numbered), header: "0,1,2"));
    }

    [Fact]
    public void A_logical_sparse_matrix_holds_ones_whatever_its_values_are_tagged_as()
    {
        const int FlagsByte = 145;
        byte[] file = Samples.Mat(bigEndian: false, compressed: false, ("A", 3, [0, 9, 0, 9, 0, 7, 0, 7, 0], true));
        file[FlagsByte] = 2;
        LoadedProblem loaded = Load(_scratch.Write("graph", file));
        Assert.Equal([(0, 1), (1, 2)], loaded.Problem.Graph.Edges);
        Assert.Null(loaded.Weights);
    }

    [Theory]
    [InlineData("(lp0\n(lp1\nVa\n", "pickle")]
    [InlineData("\u0080\u0004\u0095\0", "pickle")]
    [InlineData("% a path\n*Vertices 3\n1 \"a\"\n", "Pajek")]
    [InlineData("<?xml version=\"1.0\"?>\n<gexf version=\"1.2\"></gexf>", "GEXF")]
    [InlineData("RDX3\nX\n\0", "R data")]
    [InlineData("digraph G {\n a -> b\n}", "DOT")]
    [InlineData("ARROW1\0\0", "Feather")]
    [InlineData("{\"type\": \"FeatureCollection\"}", "GeoJSON")]
    public void A_known_format_that_is_not_read_is_named(string start, string name)
    {
        string file = _scratch.Write("graph", Encoding.Latin1.GetBytes(start));
        Assert.Contains(name, Assert.Throws<InputException>(() => Load(file)).Message);
    }

    [Fact]
    public void A_third_axis_needs_a_choice()
    {
        var files = new ProblemFiles { Graph = Written("coo.npz"), Series = Written("features.mat") };
        Assert.Contains("--feature, from 0 to 1", Assert.Throws<InputException>(files.Load).Message);
    }

    [Fact]
    public void Gzip_cut_anywhere_is_noticed_even_where_its_last_bytes_are_small()
    {
        // Stored without compression, the zeros come to stand where the trailer's length would be.
        byte[] whole = Samples.Pack(new byte[200], stream => new GZipStream(stream, CompressionLevel.NoCompression));
        Assert.All(Enumerable.Range(2, whole.Length - 2), length =>
            Assert.Throws<InputException>(() => Unpack(whole[..length]))
        );
        Assert.Equal(200, Unpack(whole));
        Assert.Equal(400, Unpack([.. whole, .. whole]));
        Assert.Equal(200, Unpack([.. whole, .. new byte[512]]));
    }

    private static string Written(string name) => Repository.Fixture($"other-libraries/{name}");

    private static void AssertWeightedPath(LoadedProblem loaded)
    {
        Assert.Equal([(0, 1), (1, 2)], loaded.Problem.Graph.Edges);
        Assert.Equal([2.0, 3], loaded.Weights.Select(weight => Math.Round(weight, 9)));
        Assert.Empty(loaded.Warnings);
    }

    private long Unpack(byte[] bytes) => InputFile.Read(_scratch.Write("packed", bytes), file =>
        {
            using Stream stream = file.Open();
            var copy = new MemoryStream();
            stream.CopyTo(copy);
            return copy.Length;
        });

    private LoadedProblem Load(string graph, string header = "a,b,c") =>
        new ProblemFiles
        {
            Graph = graph,
            Series = _scratch.Write("series", SignalReadingTests.Clean.Replace("a,b,c", header)),
        }.Load();
}
