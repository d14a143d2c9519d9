using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

public sealed class OutputTests : IDisposable
{
    private static readonly FilterModel Awkward = new(
        new Graph(["<b>x</b>", "=1+1", "a,\"b\""], [(0, 1), (1, 2)]),
        ShiftFamily.Symmetric,
        [0.1 + 0.2, -1e-300],
        [1.0 / 3, 2]
    )
    {
        Diagonal = [1, 0, -1],
        Offsets = [5, 6, 7],
    };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_model_round_trips_exactly()
    {
        ModelFile.Write(_scratch["model.json"], Awkward);
        FilterModel read = ModelFile.Read(_scratch["model.json"]);
        Assert.Equal(Awkward.Graph.Nodes, read.Graph.Nodes);
        Assert.Equal(
            [Awkward.Weights, Awkward.Taps, Awkward.Diagonal, Awkward.Offsets],
            new[] { read.Weights, read.Taps, read.Diagonal, read.Offsets }
        );
    }

    [Fact]
    public void A_model_of_format_1_still_predicts_the_same()
    {
        // S = [[1, 2, 0], [2, 0, -1], [0, -1, -1]] and x - offsets = (1, 0, 2), so S x = (1, 0, -2) and S^2 x = (1, 4,
        // 2).
        double[][] predicted = ModelFile
            .Read(Repository.Fixture("format-1/model.json"))
            .Predict([
                [11],
                [20],
                [32],
            ]);
        Assert.Equal([10 + 1 + 0.5 + 0.25, 20 + 1.0, 30 + 2 - 1 + 0.5], predicted.Select(node => node[0]));
    }

    [Fact]
    public void A_model_of_a_later_format_is_refused() =>
        Assert.Contains(
            "newer nfa",
            Assert
                .Throws<InputException>(() => ModelFile.Read(_scratch.Write("model.json", """{"format": 6}""")))
                .Message
        );

    [Fact]
    public void Awkward_names_stay_text_in_CSV_and_read_back()
    {
        Csv.WriteEdges(
            _scratch["edges.csv"],
            Awkward.Graph.Nodes,
            Awkward.Graph.Edges,
            ("weight", edge => Csv.Number(Awkward.Weights[edge]))
        );
        Assert.Contains("\n'=1+1,\"a,\"\"b\"\"\",", _scratch.Read("edges.csv"));
        Assert.Equal(Awkward.Graph.Nodes, GraphFile.Read(_scratch["edges.csv"], new ReadOptions()).Graph.Nodes);
    }

    [Fact]
    public void A_failed_write_leaves_the_earlier_file_and_nothing_else()
    {
        string path = _scratch.Write("model.json", "earlier");
        Assert.Throws<IOException>(() => OutputFile.Write(path, _ => throw new IOException("No space left on device")));
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch.Folder))));
    }

    [LinuxFact]
    public void NetworkX_and_SciPy_read_the_exported_graph()
    {
        const string Python = "/usr/bin/python3";
        Skip.IfNot(
            Environment.GetEnvironmentVariable("CI") is not null
                || (File.Exists(Python) && _scratch.Run(Python, "-c", "import networkx, scipy").Code == 0),
            "Needs NetworkX and SciPy."
        );
        GraphExport.WriteGraphMl(_scratch["g.graphml"], Awkward);
        GraphExport.WriteMatrixMarket(_scratch["g.mtx"], Awkward);
        string printed = _scratch
            .Run(
                Python,
                "-c",
                """
                import networkx, scipy.io
                print(list(networkx.read_graphml('g.graphml').edges(data='weight')))
                print(scipy.io.mmread('g.mtx').toarray().tolist())
                """
            )
            .Succeeded()
            .Output;
        Assert.Equal(
            """
            [('<b>x</b>', '=1+1', 0.30000000000000004), ('=1+1', 'a,"b"', -1e-300)]
            [[1.0, 0.30000000000000004, 0.0], [0.30000000000000004, 0.0, -1e-300], [0.0, -1e-300, -1.0]]
            """,
            printed.Trim()
        );
    }

    [Fact]
    public void A_file_that_a_reader_has_open_is_replaced_once_it_is_free()
    {
        int tries = 0;

        OutputFile.WhenFree(() => _ = ++tries < 4 ? throw new UnauthorizedAccessException() : 0);

        Assert.Equal(4, tries);
        Assert.Throws<IOException>(() => OutputFile.WhenFree(() => throw new IOException("The disk is full.")));
    }
}
