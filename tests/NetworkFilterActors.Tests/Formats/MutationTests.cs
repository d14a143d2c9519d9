using System.Text;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>A damaged file gives a result or a clear error, never another exception.</summary>
public sealed class MutationTests : IDisposable
{
    private const string NumberedSeries = "1,2,3\n0.5,2,3\n4,-1,6\n7,8,0.5\n1,0,2\n";

    private static readonly double[] Square = [0, 2, 0, 2, 0, 3, 0, 3, 0];
    private static readonly double[] Tall = [1, 5, 2, 4, 3, 3, 1, 0, 9, 2, 8, 4];

    private static readonly Dictionary<string, byte[]> Originals = new()
    {
        ["graph edges"] = [.. "# roads\nsource,target,weight\na,b,2\n\"b\",c,3\n"u8],
        ["graph spaced"] = [.. "a b {'weight': 2}\nb c {}\n"u8],
        ["graph dense"] = [.. ",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n"u8],
        ["graph bare"] = [.. "0 2 0\n2 0 3\n0 3 0\n"u8],
        ["graph market"] = [.. "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 2 3\n"u8],
        ["graph market array"] = [.. "%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n3\n0\n"u8],
        ["graph graphml"] = Encoding.UTF8.GetBytes(GraphReadingTests.GraphMl),
        ["graph json"] = Encoding.UTF8.GetBytes(GraphReadingTests.NodeLink),
        ["graph mat"] = Samples.Mat(true, false, ("A", 3, Square, true)),
        ["graph npz"] = Samples.Zip(("A.npy", Samples.Npy("<f8", "3, 3", Square))),
        ["series wide"] = [.. "Title\ndate;a;b;c\n2020-01-01;1,5;2;3\n2020-01-02;4;NA;6\n2020-01-03;7;8;9\n"u8],
        ["series bare"] = [.. "0,1,2\n1.5,2,3\n4,5,6\n7,8,9\n1,1,1\n"u8],
        ["series long"] = [.. "time,node,value\n1,a,1\n1,b,2\n1,c,3\n2,a,4\n2,b,5\n2,c,6\n"u8],
        ["series parts"] =
        [
            .. "year,month,day,hour,a,b,c,total\n2020,1,31,23,1,2,3,6\n2020,2,1,0,4,5,6,15\n2020,2,1,2,7,8,9,24\n"u8,
        ],
        ["series rows"] = [.. "id,name,lat,1/30/20,1/31/20,2/1/20\n7,a,1.5,1,2,3\n8,b,2.5,4,5,6\n9,c,3.5,7,8,9\n"u8],
        ["series unix"] =
        [
            .. "id,ts,bus,v\n0,170000060,a,1\n1,170000060,b,2\n2,170000060,c,3\n3,170000000,a,4\n4,170000000,b,5\n"u8,
        ],
        ["graph adjacency"] = [.. "a b\nb a c\nc\n"u8],
        ["graph truth"] = [.. ",a,b,c\na,FALSE,TRUE,inf\nb,TRUE,FALSE,TRUE\nc,inf,TRUE,FALSE\n"u8],
        ["ids"] = [.. "id\na\nb\nc\n"u8],
        ["coordinates degrees"] = [.. "id,lat,lon\na,1°30'N,2°W\nb,3,4\nc,5,7\n"u8],
        ["series gzip"] = Samples.Gzip(SignalReadingTests.Clean),
        ["series npy"] = Samples.Npy("<f8", "4, 3", Tall),
        ["series mat"] = Samples.Mat(false, false, ("X", 4, Tall, false)),
        ["series packed mat"] = Samples.Mat(false, true, ("X", 4, Tall, false)),
        ["series xlsx"] = Samples.Xlsx(SignalReadingTests.Clean),
        ["graph gml"] = Encoding.UTF8.GetBytes(FormatTests.Gml),
        ["graph gal"] = Encoding.UTF8.GetBytes(FormatTests.Gal),
        ["graph matpower"] = Encoding.UTF8.GetBytes(FormatTests.Matpower),
        ["graph pairs"] = [.. """{"edges": [[0, 1], [1, 2, 3]], "node_ids": {"a": 0, "b": 1, "c": 2}}"""u8],
        ["graph coo"] = Written("coo.npz"),
        ["graph hdf5"] = Written("datasets.h5"),
        ["graph mat v7.3"] = Written("v73.mat"),
        ["graph parquet"] = Written("edges.parquet"),
        ["series pandas"] = Written("frame.h5"),
        ["series parquet"] = Written("wide.parquet"),
        ["series long parquet"] = Written("long.parquet"),
        ["series features"] = Samples.Npy("<f8", "4, 3, 1", Tall),
        ["coordinates"] = [.. "id,lat,lon\na,1,2\nb,3,4\nc,5,7\n"u8],
        ["model"] = File.ReadAllBytes(Repository.Fixture("format-1/model.json")),
    };

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Names => [.. Originals.Keys];

    public void Dispose() => _scratch.Dispose();

    [Theory(Timeout = 600_000)]
    [MemberData(nameof(Names))]
    public Task Damage_ends_in_a_result_or_a_clear_error(string name) =>
        Task.Run(() =>
        {
            var files = new ProblemFiles
            {
                Graph = _scratch.Write("graph", "0,1,0\n1,0,1\n0,1,0\n"),
                Series = _scratch.Write("series", name == "graph matpower" ? NumberedSeries : SignalReadingTests.Clean),
                Neighbours = 1,
            };
            Exception Attempt(byte[] bytes) =>
                Record.Exception(() =>
                    (_scratch.Write("file", bytes), name.Split(' ')[0]) switch
                    {
                        (var file, "graph") => (files with { Graph = file }).Load(),
                        (var file, "series") => (files with { Series = file }).Load(),
                        (var file, "ids") => (files with { Ids = file }).Load(),
                        (var file, "coordinates") => (files with { Graph = null, Coordinates = file }).Load(),
                        (var file, _) => (object)ModelFile.Read(file),
                    }
                );

            Assert.Null(Attempt(Originals[name]));
            Assert.All(Mutations.Of(Originals[name]), copy =>
                Assert.True(
                    Attempt(copy.Bytes) is var failure && failure is null or InputException,
                    $"Seed {copy.Seed}: {failure}"
                )
            );
        });

    private static byte[] Written(string name) => File.ReadAllBytes(Repository.Fixture($"other-libraries/{name}"));
}
