using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>Signals that stay in a temporary file must be read as those in memory are.</summary>
public sealed class OnDiskTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("a,b,c\n1,2,3\n4,,6\n7,8,-999\n2,3,5\n")]
    [InlineData("date,c,a,b\n2024-01-03,1,2,3\n2024-01-01,4,5,6\n2024-01-02,7,8,1\n2024-01-05,2,3,5\n")]
    [InlineData("a,1,4,7,3,2\nb,2,5,8,1,1\nc,3,6,1,9,4\n")]
    [InlineData("time,node,value\n1,a,1\n1,b,2\n1,c,3\n2,a,4\n2,b,5\n2,c,7\n3,a,1\n3,c,2\n")]
    public void A_table_gives_the_same_values_and_notes(string table) =>
        AssertReadAlike(_scratch.Write("series.csv", table));

    [Theory]
    [InlineData("False")]
    [InlineData("True")]
    public void An_array_in_either_order_gives_the_same_values(string isFortran)
    {
        string header = $"{{'descr': '<f8', 'fortran_order': {isFortran}, 'shape': (700, 3)}}\n";
        IEnumerable<byte> numbers = Enumerable.Range(0, 2100).SelectMany(i => BitConverter.GetBytes(Math.Sin(i * i)));
        AssertReadAlike(
            _scratch.Write(
                "series.npy",
                [
                    0x93,
                    .. "NUMPY"u8,
                    1,
                    0,
                    (byte)header.Length,
                    0,
                    .. System.Text.Encoding.ASCII.GetBytes(header),
                    .. numbers,
                ]
            ),
            graph: "0,1\n1,2\n2,0\n"
        );
    }

    [Fact]
    public void A_bad_cell_is_still_found_by_its_line() =>
        Assert.Contains(
            "line 4, column 2",
            Assert
                .Throws<InputException>(() =>
                    Load(
                        _scratch.Write("series.csv", "a,b,c\n1,2,3\n4,5,6\n7,oops,9\n1,2,4\n"),
                        "a,b\nb,c\n",
                        mostHeld: 1
                    )
                )
                .Message
        );

    private void AssertReadAlike(string series, string graph = "source,target\na,b\nb,c\n")
    {
        LoadedProblem held = Load(series, graph, long.MaxValue);
        LoadedProblem stored = Load(series, graph, mostHeld: 1);
        Assert.Equal(held.Problem.X, stored.Problem.X);
        Assert.Equal(held.Notes.Concat(held.Warnings), stored.Notes.Concat(stored.Warnings));
    }

    private LoadedProblem Load(string series, string graph, long mostHeld) =>
        new ProblemFiles
        {
            Graph = _scratch.Write("edges.csv", graph),
            Series = series,
            Options = new ReadOptions { MostHeldCells = mostHeld, Missing = ["-999"] },
        }.Load();
}
