using System.Text;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>Unless a test says otherwise, every file holds the same four samples on the path a - b - c.</summary>
public sealed class SignalReadingTests : IDisposable
{
    public const string Clean = "a,b,c\n5.454,2,3\n4,-1,6\n7,8,0.5\n1,0,2\n";

    private static readonly double[][] Expected =
    [
        [5.454, 4, 7, 1],
        [2, -1, 8, 0],
        [3, 6, 0.5, 2],
    ];
    private static readonly double[] ByNode = [.. Expected.SelectMany(node => node)];
    private static readonly double[] BySample = [5.454, 2, 3, 4, -1, 6, 7, 8, 0.5, 1, 0, 2];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("c,a,b\r3,5.454,2\r6,4,-1\r0.5,7,8\r2,1,0")]
    [InlineData("Date,a,b,c\n03/01/2005,5.454,2,3\n10/01/2005,4,-1,6\n17/01/2005,7,8,0.5\n24/01/2005,1,0,2\n")]
    [InlineData("Zeitpunkt,a,b,c\n10,5.454,2,3\n20,4,-1,6\n30,7,8,0.5\n40,1,0,2\n")]
    [InlineData("year,week,a,b,c\n2020,52,5.454,2,3\n2020,53,4,-1,6\n2021,1,7,8,0.5\n2021,2,1,0,2\n")]
    [InlineData(",a,b,c\n0,5.454,2,3\n1,4,-1,6\n2,7,8,0.5\n3,1,0,2\n")]
    [InlineData("\"a\" \"b\" \"c\"\n\"1\" 5.454 2 3\n\"2\" 4 -1 6\n\"3\" 7 8 0.5\n\"4\" 1 0 2\n")]
    [InlineData("# a b c\n5.454e+00 2 3\n4 -1 6\n7 8 .5\n+1 0 2\n")]
    [InlineData("a;b;c\n5,454;2;3\n4;\u22121;6\n7;8;0,5\n1;0;2\n")]
    [InlineData("sep=;\na;b;c\n5.454;2;3\n4;-1;6\n7;8;0.5\n1;0;2\n")]
    [InlineData("a\tb\tc\t\n5,454\t2\t3\t\n4\t-1\t6\t\n7\t8\t0,5\t\n1\t0\t2\t\n")]
    [InlineData("Sensor readings\nExported today,,\n\n A , B ,\"C\"\n5.454,2,3\n\n4,-1,6\n7,8,0.5\n1,0,2\n,,\n\n")]
    [InlineData("day,a,b,c\nMon,5.454,2,3\nTue,4,-1,6\nWed,7,8,0.5\nThu,1,0,2\nTotal,17.454,9,11.5\n")]
    [InlineData(
        "a,remark,b,c,date\n5.454,ok,2,3,2020-01-01\n4,,-1,6,2020-01-02\n7,ok,8,0.5,2020-01-03\n1,late,0,2,2020-01-04\n"
    )]
    [InlineData("b,2,-1,8,0\na,5.454,4,7,1\nc,3,6,0.5,2\n")]
    [InlineData("node,t1,t2,t3,t4\na,5.454,4,7,1\nb,2,-1,8,0\nc,3,6,0.5,2\n")]
    [InlineData(",0,1,2,3\na,5.454,4,7,1\nb,2,-1,8,0\nc,3,6,0.5,2\n")]
    [InlineData(
        "time,node,value\n10,a,1\n10,b,0\n10,c,2\n1,a,5.454\n1,b,2\n1,c,3\n"
            + "2,a,4\n2,b,-1\n2,c,6\n3,a,7\n3,b,8\n3,c,0.5\n"
    )]
    public void Text_forms(string text) => Assert.Equal(Expected, Read(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("5.454,2,3\n4,-1,6\n7,8,0.5\n1,0,2\n")]
    [InlineData("5.454,4,7,1\n2,-1,8,0\n3,6,0.5,2\n")]
    [InlineData("1,2,3\n5.454,2,3\n4,-1,6\n7,8,0.5\n1,0,2\n")]
    [InlineData(
        "t,node,value\n1,1,5.454\n1,2,2\n1,3,3\n2,1,4\n2,2,-1\n2,3,6\n3,1,7\n3,2,8\n3,3,0.5\n4,1,1\n4,2,0\n4,3,2\n"
    )]
    public void Forms_with_numbered_nodes(string text) =>
        Assert.Equal(Expected, Read(Encoding.UTF8.GetBytes(text), "3 2\n2 1\n"));

    [Fact]
    public void Numeric_ids_are_a_header_even_when_the_graph_has_no_names() =>
        Assert.Equal(
            Expected,
            Read(Encoding.UTF8.GetBytes(Clean.Replace("a,b,c", "717446,717447,773869")), "0,1,0\n1,0,1\n0,1,0\n")
        );

    [Fact]
    public void Encodings()
    {
        string text = Clean.Replace("b", "b\u00e9\u20ac");
        Assert.All(
            [
                [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
                [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
                Encoding.BigEndianUnicode.GetBytes(text),
                CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes(text),
                Samples.Gzip(text),
            ],
            (byte[] bytes) => Assert.Equal(Expected, Read(bytes, "a,b\u00e9\u20ac\nb\u00e9\u20ac,c\n"))
        );
    }

    [Fact]
    public void Binary_forms()
    {
        Assert.All(
            [
                Samples.Npy("<f8", "4, 3", BySample),
                Samples.Npy(">f8", "4, 3", ByNode, fortran: true),
                Samples.Npy("<f8", "3, 4", ByNode),
                Samples.Zip(
                    ("X.npy", Samples.Npy("<f8", "4, 3", BySample)),
                    ("Y.npy", Samples.Npy("<f8", "4, 3", ByNode))
                ),
                Samples.Mat(bigEndian: true, compressed: false, ("data", 4, ByNode, false)),
                Samples.Mat(bigEndian: false, compressed: true, ("data", 3, BySample, true)),
            ],
            bytes => Assert.Equal(Expected, Read(bytes, "0 1\n1 2\n"))
        );
        Assert.Equal(Expected, Read(Samples.Xlsx("Readings\n\n" + Clean)));
        Assert.Equal([5.454f, 4, 7, 1], Read(Samples.Npy("<f4", "4, 3", BySample), "0 1\n1 2\n")[0]);
        Assert.Equal([2.0, -1, 8, 0], Read(Samples.Npy(">i2", "4, 3", BySample), "0 1\n1 2\n")[1]);
    }

    [Fact]
    public void A_colon_picks_a_variable()
    {
        byte[] file = Samples.Mat(false, true, ("first", 4, BySample, false), ("second", 4, ByNode, false));
        Assert.Equal(Expected, Read(file, "0 1\n1 2\n", ":second"));
        Assert.Contains("Pick one, as in signals:first", Assert.Throws<InputException>(() => Read(file)).Message);
    }

    [Theory]
    [InlineData("a,b,c\n\"1,400.5\",2,3\n4.5,5,6\n")]
    [InlineData("a;b;c\n1.400,5;2;3\n4,5;5;6\n")]
    [InlineData("a;b;c\n1\u00a0400,5;2;3\n4,5;5;6\n")]
    public void Grouped_thousands_are_read_where_they_are_beyond_doubt(string text) =>
        Assert.Equal([1400.5, 4.5], Read(Encoding.UTF8.GetBytes(text))[0]);

    [Fact]
    public void Gaps_never_shift_the_columns() =>
        Assert.Equal(
            [
                [double.NaN, 4, double.NaN],
                [2, double.NaN, 8],
                [3, 6, double.NaN],
            ],
            Read([.. "a,b,c\n,2,3\n4,NA,6\n#N/A,8,NaN\n"u8])
        );

    [Theory]
    [InlineData("a,b,c\n1,2,3\n4,Inf,6\n", "line 3, column 2")]
    [InlineData("a,b,c\n1,2,3\n4,5,1e999\n", "line 3, column 3")]
    [InlineData("a,b,c\nten,2,3\n4,5,6\n7,8,9\n", "line 2, column 1: 'ten' is not a number")]
    [InlineData("a,b,c\n1,2,3\n4,5\n7,8,9\n", "line 3, column 3")]
    [InlineData("a,b,c\n1,2,3\n4,5,6,7\n7,8,9\n", "line 3, column 4")]
    [InlineData("a,b,c\n1,2,3\n\"4,5,6\n", "quote")]
    [InlineData("a,b,c,a\n1,2,3,4\n", "repeats the name 'a'")]
    [InlineData("a;b;c\n1,5;2;3\n4;5.454;6\n", "--decimal")]
    [InlineData("a,b,c\n\"1,234\",2,3\n4,5,6\n", "--decimal")]
    [InlineData("1.5,2,3\n4,5,6\n7,8,0\n", "--layout")]
    [InlineData("time,node,value\n1,a,1\n1,a,2\n", "already has a value")]
    [InlineData("a,b,c\n1,2 kg,3\n4,5 kg,6\n", "line 2, column 2")]
    [InlineData("a,b,c\n", "no rows of numbers")]
    public void Errors_name_the_place_or_the_flag(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Flags_settle_what_is_ambiguous()
    {
        Assert.Equal(
            [1.5, 2, 3],
            Read(
                [.. "1.5,2,3\n4,5,6\n7,8,0\n"u8],
                "0 1\n1 2\n",
                options: new ReadOptions { Layout = SignalLayout.Rows }
            )[0]
        );
        Assert.Equal(
            [1234.0, 4],
            Read([.. "a,b,c\n\"1,234\",2,3\n4,5,6\n"u8], options: new ReadOptions { DecimalComma = false })[0]
        );
        Assert.Equal(
            [1.234, 4],
            Read([.. "a,b,c\n\"1,234\",2,3\n4,5,6\n"u8], options: new ReadOptions { DecimalComma = true })[0]
        );
    }

    [Fact]
    public void Binary_files_that_cannot_be_used_say_why()
    {
        (byte[] Bytes, string Cause)[] files =
        [
            (Samples.Npy("<f8", "2, 2, 3", BySample), "3 dimensions"),
            (Samples.Npy("|O", "4, 3", BySample), "pickled"),
            (Samples.Npy("<f8", "9000000, 9000000", BySample), "more than the file holds"),
            (Samples.Npy("<f8", "90000000000, 3", BySample), "past the limit"),
            (Encoding.ASCII.GetBytes("MATLAB 7.3 MAT-file".PadRight(600)), "-v7"),
            (Samples.Gzip(Clean + Clean[6..] + Clean[6..])[..^12], "cut short"),
        ];
        Assert.All(files, file =>
            Assert.Contains(file.Cause, Assert.Throws<InputException>(() => Read(file.Bytes)).Message)
        );
    }

    [Fact]
    public void X_and_Y_must_have_the_same_length_and_nodes()
    {
        var files = new ProblemFiles { Graph = _scratch.Write("graph", "a,b\nb,c\n"), X = _scratch.Write("x", Clean) };
        Assert.Contains(
            "has 4 samples",
            Assert.Throws<InputException>((files with { Y = _scratch.Write("y", "a,b,c\n1,2,3\n") }).Load).Message
        );
        Assert.Contains(
            "'d'",
            Assert.Throws<InputException>((files with { Y = _scratch.Write("y", "a,b,c,d\n1,2,3,4\n") }).Load).Message
        );
    }

    private double[][] Read(byte[] bytes, string graph = "a,b\nb,c\n", string variable = "", ReadOptions options = null)
    {
        string file = _scratch.Write("signals", bytes) + variable;
        Problem problem = new ProblemFiles
        {
            Graph = _scratch.Write("graph", graph),
            X = file,
            Y = file,
            Options = options ?? new ReadOptions(),
        }
            .Load()
            .Problem;
        return
        [
            .. problem
                .X.Index()
                .OrderBy(node => problem.Graph.Nodes[node.Index], StringComparer.OrdinalIgnoreCase)
                .Select(node => node.Item),
        ];
    }
}
