using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>Which columns are an edge's ends, and which signal goes to which node.</summary>
public sealed class JoiningTests : IDisposable
{
    private const string Numbered = "1,2,3,4\n0.5,2,3,1\n4,1.5,6,2\n";
    private const string Named = "a,b,c,d\n0.5,2,3,1\n4,1.5,6,2\n";
    private const string Unnamed = "0.5,2,3,1\n4,1.5,6,2\n";
    private const string Distances = ",a,b,c,d\na,0,1,3,7\nb,1,0,2,6\nc,3,2,0,4\nd,7,6,4,0\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("id,one,other\n1,3,4\n2,1,2\n3,2,3\n", Numbered)]
    [InlineData("line_id,from_bus,to_bus,r\n1,3,4,0.3\n2,1,2,0.1\n3,2,3,0.1\n", Numbered)]
    [InlineData("key,toNode,fromNode\n1,3,4\n2,1,2\n3,2,3\n", Numbered)]
    [InlineData("1 2 0 0.1 0 0 1\n2 3 0 0.1 0 0 1\n3 4 0.5 0.1 0 0 1\n", Numbered)]
    [InlineData("1 2 2\n2 3 1\n2 1 2\n3 4 3\n4 3 3\n", Numbered)]
    [InlineData("1 2\n2 1 3\n3 2 4\n4 3\n", Numbered)]
    [InlineData("a: b\nb: a c\nc: d\n", Named)]
    [InlineData("# made by networkx\na b\nb c\nc d\nd\n", Named)]
    [InlineData("0,1\na,b\nb,c\nc,d\n", Named)]
    [InlineData(",0,1,2\n0,a,b,0.5\n1,b,c,1\n2,c,d,2\n", Named)]
    [InlineData("from,to,length\na,b,0\nb,c,1\nc,d,2\na,d,inf\n", Named)]
    [InlineData("from,to,length\n,,km\na,b,1\nb,c,1\nc,d,2\nTotal,,4\n", Named)]
    [InlineData("Pe\u0301cs,b\nb,c\nc,d\n", "P\u00e9cs,b,c,d\n0.5,2,3,1\n4,1.5,6,2\n")]
    [InlineData("from,to,linked\na,b,True\nb,c,True\nc,d,True\n", Named)]
    [InlineData("0,0,inf,inf\n0,0,2,inf\ninf,2,0,3\ninf,inf,3,0\n", Named)]
    public void Tables_of_the_path(string graph, string series)
    {
        LoadedProblem loaded = Files(graph, series).Load();
        Assert.Equal([(0, 1), (1, 2), (2, 3)], loaded.Problem.Graph.Edges);
        Assert.Empty(loaded.Warnings);
    }

    [Theory]
    [InlineData("p,q,r\n1,3,4\n2,1,2\n3,2,3\n", "q,r")]
    [InlineData("1,3,4\n2,1,2\n3,2,3\n4,4,3\n5,2,1\n", "2,3")]
    public void Three_columns_that_could_be_ends_are_asked_about(string graph, string ends)
    {
        ProblemFiles files = Files(graph, Numbered);
        Assert.Contains($"--ends {ends}", Assert.Throws<InputException>(files.Load).Message);
        files = files with { Options = new ReadOptions { Ends = ends.Split(',') } };
        Assert.Equal([(0, 1), (1, 2), (2, 3)], files.Load().Problem.Graph.Edges);
    }

    [Fact]
    public void All_pairs_get_a_warning_and_can_be_thinned()
    {
        ProblemFiles files = Files(Distances, Named);
        Assert.Contains("6 of all 6 pairs", files.Load().Warnings.Single());
        Assert.Equal([(0, 1), (1, 2), (2, 3)], (files with { Neighbours = 1 }).Load().Problem.Graph.Edges);
        Assert.Equal([1.0, 3, 2], (files with { MaxDistance = 3 }).Load().Weights);
    }

    [Fact]
    public void The_nearest_in_a_table_of_similarities_are_the_largest()
    {
        ProblemFiles files = Files("1,.9,.1,.2\n.9,1,.3,.1\n.1,.3,1,.8\n.2,.1,.8,1\n", Named);
        Assert.Equal([(0, 1), (2, 3)], (files with { Neighbours = 1 }).Load().Problem.Graph.Edges);
        Assert.Throws<InputException>((files with { MaxDistance = 0.5 }).Load);
    }

    [Fact]
    public void Neighbours_are_sought_among_the_nodes_that_have_signals()
    {
        ProblemFiles files = Files(Distances, "a,c,d\n1,2,3\n4,5,7\n") with { Neighbours = 1, DropUnmeasured = true };
        Assert.Equal([(0, 1), (1, 2)], files.Load().Problem.Graph.Edges);
    }

    [Theory]
    [InlineData("40,10\n10,30\n30,20\n", "40\n10\n30\n20\n")]
    [InlineData("40,10\n10,30\n30,20\n", "index,sensor_id,x\n0,40,1.5\n1,10,2\n2,30,3\n3,20,4\n")]
    [InlineData("New York,b\nb,c d\nc d,e\n", "New York\nb\nc d\ne\n")]
    [InlineData("d,c\nc,b\nb,a\n", "d,c,b,a")]
    [InlineData(
        """{"nodes": [{"id": 1}, {"id": 0}, {"id": 2}, {"id": 3}], "links": [[0, 1], [1, 2], [2, 3]]}""",
        "3 2 1 0"
    )]
    public void Unnamed_columns_need_a_list_of_ids_unless_the_ids_count(string graph, string ids)
    {
        ProblemFiles files = Files(graph, Unnamed);
        Assert.Contains("--ids FILE", Assert.Throws<InputException>(files.Load).Message);
        LoadedProblem loaded = (files with { Ids = _scratch.Write("ids", ids) }).Load();
        Assert.Equal([(0, 1), (1, 2), (2, 3)], loaded.Problem.Graph.Edges);
        Assert.Empty(loaded.Warnings);
    }

    [Fact]
    public void Ids_name_a_matrix_too()
    {
        ProblemFiles files = Files("0,1,1,0\n1,0,0,0\n1,0,0,1\n0,0,1,0\n", Named) with
        {
            Ids = _scratch.Write("ids", "b a c d"),
        };
        Assert.Equal([(0, 1), (1, 2), (2, 3)], files.Load().Problem.Graph.Edges);
    }

    [Fact]
    public void A_long_table_meets_an_unnamed_matrix_by_number()
    {
        const string Table = "t,node,value\n1,2,1\n1,0,2\n1,1,3\n2,2,4\n2,0,5\n2,1,6\n";
        Graph graph = Files("0,1.5,0\n1.5,0,1\n0,1,0\n", Table).Load().Problem.Graph;
        Assert.Equal(
            ["2-1", "0-1"],
            graph.Edges.Select(edge => $"{graph.Nodes[edge.Source]}-{graph.Nodes[edge.Target]}")
        );
    }

    [Fact]
    public void An_error_does_not_deny_a_name_that_is_in_the_file()
    {
        ProblemFiles files = Files("a,b\n", "site,x,y\na,1,2\nb,3,4\n") with
        {
            Options = new ReadOptions { Layout = SignalLayout.Columns },
        };
        Assert.Contains("'a' is elsewhere in the file", Assert.Throws<InputException>(files.Load).Message);
    }

    private ProblemFiles Files(string graph, string series) =>
        new() { Graph = _scratch.Write("graph", graph), Series = _scratch.Write("series", series) };
}
