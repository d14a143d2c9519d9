using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>
/// Unless a test says otherwise, every file holds the path a - b - c, and the signals are on a, b and c.
/// </summary>
public sealed class GraphReadingTests : IDisposable
{
    public const string GraphMl = """
        <?xml version="1.0"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
        <key id="d0" for="edge" attr.name="strength" attr.type="double"><default>2</default></key>
        <key id="g" for="node" yfiles.type="nodegraphics"/>
        <graph edgedefault="undirected">
        <node id="a"><data key="g"><y:ShapeNode><y:Geometry x="1"/></y:ShapeNode></data></node>
        <node id="b"/><node id="c"/>
        <edge source="a" target="b"/><edge source="c" target="b"><data key="d0">3</data></edge></graph></graphml>
        """;

    public const string NodeLink = """
{"directed": false, "nodes": [{"id": "c"}, {"id": "a"}, {"id": "b"}],
 "links": [{"source": "a", "target": "b", "weight": 2}, {"source": "b", "target": "c", "weight": 3}]}
""";

    private static readonly double[] Matrix = [0, 2, 0, 2, 0, 3, 0, 3, 0];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a,b\nb,a\nb,c\nb,c\n")]
    [InlineData("source,target\nc,b\nb,a")]
    [InlineData("name_1,name_2,id_1,id_2\na,b,0,1\nb,c,1,2\n")]
    [InlineData("id_1,id_2,name_1,name_2\n0,1,a,b\n1,2,b,c\n")]
    [InlineData("left,right\na,b\nb,c\n")]
    [InlineData("road,one end,other end\nM1,a,b\nM2,b,c\n")]
    [InlineData(",source,target\n0,a,b\n1,b,c\n")]
    [InlineData("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n")]
    [InlineData("# comment\r\n% another\r\na\tb\r\n\r\nb    c\r\n")]
    [InlineData("Road links, 2024\n\nSource;Target\n A ;B\nb;C\n")]
    [InlineData("a b {}\nb c {}\n")]
    [InlineData("%%MatrixMarket matrix coordinate pattern symmetric\n% c\n3 3 3\n1 1\n2 1\n3 2\n")]
    [InlineData("0 1 0\n1 0 1\n0 1 0\n")]
    public void Unweighted_forms(string text)
    {
        LoadedProblem loaded = Load(text);
        Assert.Equal([(0, 1), (1, 2)], loaded.Problem.Graph.Edges);
        Assert.Null(loaded.Weights);
        Assert.Empty(loaded.Warnings);
    }

    [Theory]
    [InlineData("from,to,cost\na,b,2\nb,c,3\n")]
    [InlineData("Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Undirected,3\na,c,Undirected,0\n")]
    [InlineData("a b 2\nb c 3.0\n")]
    [InlineData("a b {'weight': 2}\nb c {'weight': 3, 'kind': 'road'}\n")]
    [InlineData("0,2,0\n2.0000000000001,0,3\n1e-17,3,0\n")]
    [InlineData("2,-2,0\n-2,5,-3\n0,-3,3\n")]
    [InlineData("a,b,c\n0,2,0\n2,0,3\n0,3,0\n")]
    [InlineData(",c,b,a\nc,0,3,0\nb,3,0,2\na,0,2,0\n")]
    [InlineData("node,a,b,c\nb,2,0,3\na,0,2,0\nc,0,3,0\n")]
    [InlineData("\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 2 0 3\n\"c\" 0 3 0\n")]
    [InlineData("%MatrixMarket matrix coordinate real general\n3 3 4\n1 2 2\n2 1 2\n2 3 3\n3 2 3\n")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n3 3\n9\n2\n0\n9\n3\n9\n")]
    [InlineData("%%MatrixMarket matrix array integer general\n3 3\n0\n2\n0\n2\n0\n3\n0\n3\n0\n")]
    [InlineData(GraphMl)]
    [InlineData(NodeLink)]
    [InlineData(
        """
{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}],
 "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}]}
"""
    )]
    [InlineData(
        """
{"nodes": [{"id": 7, "label": "a"}, {"id": 8, "label": "b"}, {"id": 9, "label": "c"}],
 "edges": [{"source": 7, "target": 8, "weight": 2}, {"source": 8, "target": 9, "weight": 3}]}
"""
    )]
    public void Weighted_forms(string text) => AssertWeightedPath(Load(text));

    [Fact]
    public void Binary_and_compressed_forms() =>
        Assert.All(
            [
                Samples.Npy("<f8", "3, 3", Matrix),
                Samples.Zip(
                    ("A.npy", Samples.Npy("<i2", "3, 3", Matrix)),
                    ("other.npy", Samples.Npy("<f8", "2,", [1, 2]))
                ),
                Samples.Zip(
                    ("format.npy", [.. Samples.Npy("|S3", "", []), .. "csr"u8]),
                    ("shape.npy", Samples.Npy("<i2", "2,", [3, 3])),
                    ("indptr.npy", Samples.Npy("<i2", "4,", [0, 1, 3, 4])),
                    ("indices.npy", Samples.Npy("<i2", "4,", [1, 0, 2, 1])),
                    ("data.npy", Samples.Npy("<f8", "4,", [2, 2, 3, 3]))
                ),
                Samples.Mat(bigEndian: true, compressed: false, ("W", 3, Matrix, true)),
                Samples.Mat(
                    bigEndian: false,
                    compressed: true,
                    ("xy", 3, [1, 2, 3, 4, 5, 6], false),
                    ("roads", 3, Matrix, true)
                ),
                Samples.Xlsx("source,target,weight\na,b,2\nb,c,3"),
                Samples.Gzip(GraphMl),
            ],
            bytes => AssertWeightedPath(Files(_scratch.Write("graph", bytes)).Load())
        );

    [Theory]
    [InlineData("7 19\n19 9533\n", "9533,7,19")]
    [InlineData("1,2\n2,3\n", "3,1,2")]
    [InlineData("1.0,2.0\n2.0,3.0\n", "3,1,2")]
    [InlineData(",3,1,2\n3,0,0,1\n1,0,0,1\n2,1,1,0\n", "3,1,2")]
    [InlineData("#1,b\nb,#3\n", "date,#3,#1,b")]
    public void Ids_are_names(string text, string header)
    {
        string lead = header.StartsWith('d') ? "May," : "";
        Graph graph = Load(text, $"{header}\n{lead}0.5,1,2\n{lead}1.5,4,3\n").Problem.Graph;
        Assert.Equal(3, graph.Nodes.Count);
        Assert.Equal([(0, 2), (1, 2)], graph.Edges);
    }

    [Fact]
    public void Loops_are_counted_in_one_note() =>
        Assert.Single(Load("a,a\na,b\nb,b\nb,c\n").Notes, note => note.Contains("2 self-loops"));

    [Theory]
    [InlineData("0,1.5,0\n0,0,1\n0,1,0\n")]
    [InlineData("Source,Target,Type\na,b,Directed\nb,c,Directed\nc,b,Directed\n")]
    public void Directed_edges_give_their_union_and_a_warning(string text)
    {
        LoadedProblem loaded = Load(text);
        Assert.Equal([(0, 1), (1, 2)], loaded.Problem.Graph.Edges);
        Assert.Contains("1 edge is directed", Assert.Single(loaded.Warnings));
    }

    [Fact]
    public void A_signal_without_an_edge_is_an_isolated_node()
    {
        FitResult result = OnNetwork.Fit(
            Load("a,b\n").Problem,
            new FitOptions { Order = 1, Shift = ShiftFamily.Adjacency }
        );
        Assert.Equal(["a", "b", "c"], result.Model.Graph.Nodes);
        Assert.Contains(result.Notes, note => note.Contains("isolated"));
    }

    [Theory]
    [InlineData("a,b\nb,cc\n", "'cc' (did you mean 'c'?)")]
    [InlineData("source,target\n", "no edges")]
    [InlineData("a,a\nb,b\n", "no edges")]
    [InlineData("", "empty")]
    [InlineData("a,b\nb,\nb,c\n", "line 2, column 2")]
    [InlineData("a,b,1\nb,c,Inf\n", "line 2, column 3")]
    [InlineData("0,1,0,0,1\n1,0,1,0,0\n", "--graph-layout")]
    [InlineData("0,1,0\n0,0,1\n0,1,0\n", "--graph-layout")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n", "cut short")]
    [InlineData(
        "%%MatrixMarket matrix coordinate real general\n3 3 9000000000000\n1 2 1\n",
        "more than the file holds"
    )]
    [InlineData("%%MatrixMarket matrix coordinate real general\n3000000000 3000000000 1\n1 2 1\n", "past the limit")]
    [InlineData("""{"nodes": [], "links": [{"source": "a"}]}""", "no 'target'")]
    public void Errors_name_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(text)).Message);

    [Fact]
    public void An_external_entity_is_never_read()
    {
        string secret = _scratch.Write("secret.txt", "b");
        string text = $"""
<!DOCTYPE graphml [<!ENTITY e SYSTEM "file://{secret}">]>
<graphml><key id="w" for="edge"/>
<graph><edge source="a" target="b"><data key="w">&e;</data></edge></graph></graphml>
""";
        Assert.Contains("undeclared entity", Assert.Throws<InputException>(() => Load(text)).Message);
    }

    [Fact]
    public void Deep_nesting_is_refused() =>
        Assert.All(
            ["<graphml>" + string.Concat(Enumerable.Repeat("<a>", 5000)), "{\"nodes\":" + new string('[', 5000)],
            text => Assert.Contains("64", Assert.Throws<InputException>(() => Load(text)).Message)
        );

    [Theory]
    [InlineData("name,x,y\na,179,0\nb,-179,0\nc,170,0\n", 0, 2, 1, 2)]
    [InlineData("x,y,name\n170,0,c\n179,0,a\n-179,0,b\n", 0, 2, 1, 2)]
    [InlineData("name,lat,lon\na,0,179\nb,0,-179\nc,0,170\n", 0, 1, 0, 2)]
    public void Nearest_neighbours_are_planar_or_on_the_sphere(string text, int a, int b, int c, int d)
    {
        LoadedProblem loaded = (
            Files(null) with
            {
                Coordinates = _scratch.Write("points.csv", text),
                Neighbours = 1,
            }
        ).Load();
        Assert.Equal([(a, b), (c, d)], loaded.Problem.Graph.Edges);
        Assert.Equal([179.0, 0], loaded.Positions[0]);
    }

    private static void AssertWeightedPath(LoadedProblem loaded)
    {
        Assert.Equal([(0, 1), (1, 2)], loaded.Problem.Graph.Edges);
        Assert.Equal([2.0, 3], loaded.Weights.Select(weight => Math.Round(weight, 9)));
        Assert.Empty(loaded.Warnings);
    }

    private ProblemFiles Files(string graph, string series = "a,b,c\n1,2,3\n2,1,5\n0,4,1\n7,1,1\n") =>
        new() { Graph = graph, Series = _scratch.Write("series.csv", series) };

    private LoadedProblem Load(string text) => Files(_scratch.Write("graph", text)).Load();

    private LoadedProblem Load(string text, string series) => Files(_scratch.Write("graph", text), series).Load();
}
