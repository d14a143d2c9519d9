using System.Globalization;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>Unless a test says otherwise, every table holds the same four steps on the path a - b - c.</summary>
public sealed class SeriesLayoutTests : IDisposable
{
    private static readonly string[] Steps = ["5.5,2,3", "4,-1,6", "7,8,0.5", "1,0,2"];
    private static readonly double[][] Expected =
    [
        [5.5, 4, 7, 1],
        [2, -1, 8, 0],
        [3, 6, 0.5, 2],
    ];

    /// <summary>The order in which the tables hold the steps.</summary>
    private static readonly int[] Shuffled = [2, 0, 3, 1];

    private readonly Scratch _scratch = new();

    public static TheoryData<string, string> TimeColumns =>
        new()
        {
            { "date", "2024-02-28|2024-02-29|2024-03-01|2024-03-02" },
            { "when", "30/01/2024|31/01/2024|01/02/2024|02/02/2024" },
            { "when", "1/30/24|1/31/24|2/1/24|2/2/24" },
            { "Monat", "Nov 2023|Dez 2023|Jan 2024|Feb 2024" },
            { "month", "11.2023|12.2023|01.2024|02.2024" },
            { "day", "2024-03-07|2024-03-08|2024-03-11|2024-03-12" },
            { "date", "45358|45359|45362|45363" },
            { "Month", "Nov-19|Dec-19|Jan-20|Feb-20" },
            { "year", "pop_1998|pop_1999|pop_2000|pop_2001" },
            { "date,time", "2020-01-31,2300|2020-01-31,2330|2020-02-01,0000|2020-02-01,0030" },
            { "year", "1998|1999|2000|2001" },
            { "week", "2020-W52|2020-W53|2021-W01|2021-W02" },
            { "timestamp", "1700000000|1700000300|1700000600|1700000900" },
            { "year,week", "2019,51|2019,52|2020,1|2020,2" },
            { "Year,Month", "2019,Nov|2019,Dec|2020,Jan|2020,Feb" },
            { "year,month,day,hour", "2020,1,31,22|2020,1,31,23|2020,2,1,0|2020,2,1,1" },
            { "Time,Date", "11:30 PM,1/31/2020|11:45 PM,1/31/2020|12:00 AM,2/1/2020|12:15 AM,2/1/2020" },
            { "date,hour", "2020-01-31,23|2020-01-31,24|2020-02-01,1|2020-02-01,2" },
        };

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(TimeColumns))]
    public void Wide_long_and_transposed_tables_are_sorted_by_time(string heading, string labels)
    {
        string[] times = labels.Split('|');
        string Value(int step, int node) => Steps[step].Split(',')[node];
        string Lines(IEnumerable<string> lines) => string.Join('\n', lines);
        int[] nodes = [0, 1, 2];
        List<string> tables =
        [
            $"{heading},a,b,c\n" + Lines(Shuffled.Select(step => $"{times[step]},{Steps[step]}")),
            $"a,b,c,{heading}\n" + Lines(Shuffled.Select(step => $"{Steps[step]},{times[step]}")),
            $"flow,site,unit,{heading}\n"
                + Lines(
                    nodes.SelectMany(node =>
                        Shuffled.Select(step => $"{Value(step, node)},{"abc"[node]},kg,{times[step]}")
                    )
                ),
        ];
        if (!heading.Contains(','))
        {
            string Row(Func<int, string> cell) => string.Join(',', Shuffled.Select(cell));
            tables.Add(
                $"id,site,lat,{Row(step => times[step])},Mean\n"
                    + Lines(
                        nodes.Select(node => $"{node + 7},{"abc"[node]},4.{node},{Row(step => Value(step, node))},1")
                    )
            );
        }

        Assert.All(tables, table =>
        {
            LoadedProblem loaded = Load(table);
            Assert.Equal(Expected, loaded.Problem.X);
            Assert.Contains(loaded.Notes, note => note.Contains("Sorted"));
            Assert.Empty(loaded.Warnings);
        });
    }

    [Theory]
    [InlineData("TOA5,logger,x,y\ntime,a,b,c\nTS,V,V,V\n,Avg,Avg,Avg\n1,{0}\n2,{1}\n3,{2}\n4,{3}\n", "'TS' in line 3")]
    [InlineData("t,a,b,c\n1,{0}\n2,{1}\nt,a,b,c\n3,{2}\n4,{3}\nmean,1,1,1\nSource: us\n", "'mean' in line 7")]
    [InlineData("a,b,c\nm,m,m\n{0}\n{1}\na,b,c\n{2}\n{3}\n", "line 2, line 5")]
    [InlineData("date,a,b,c\nlatitude,1,2,3\n2020-01,{0}\n2020-02,{1}\n2020-03,{2}\n2020-04,{3}\n", "'latitude'")]
    [InlineData("t,a,b,c\n1,{0}\n2,{1}\n1,{0}\n2,{1}\n3,{2}\n4,{3}\n", "Dropped 2 repeats")]
    [InlineData("a,b,c,weekday,Grand total\n{0},1,0\n{1},2,0\n{2},3,0\n{3},4,0\n", "'Grand total'")]
    [InlineData("n,1,2,3,4\na,5.5,4,7,1\nb,2,-1,8,0\nc,3,6,0.5,2\nTotal,1,1,1,1\n", "'Total'")]
    [InlineData("x,a,b,c\n20240302,{3}\n20240301,{2}\n20240229,{1}\n20240228,{0}\n", "Sorted")]
    public void What_is_no_sample_or_node_is_left_out_and_named(string table, string named)
    {
        LoadedProblem loaded = Load(string.Format(CultureInfo.InvariantCulture, table, Steps));
        Assert.Equal(Expected, loaded.Problem.X);
        Assert.Contains(loaded.Notes, note => note.Contains(named));
        Assert.Empty(loaded.Warnings);
    }

    [Fact]
    public void A_total_among_a_long_tables_names_is_no_node() =>
        Assert.Equal(["a", "b", "c"], Load("t,node,value\n1,a,1\n1,b,2\n1,c,3\n1,Total,6\n").Problem.Graph.Nodes);

    [Fact]
    public void A_sum_under_any_heading_is_no_node()
    {
        string rows = string.Concat(
            Enumerable.Range(0, 12).Select(t => $"{t % 3},{t % 5},{t % 4},{t % 3 + t % 5 + t % 4}\n")
        );
        Assert.Equal(["a", "b", "c"], Load("a,b,c,Hungary\n" + rows).Problem.Graph.Nodes);
    }

    [Fact]
    public void An_absent_step_is_missing_unless_the_order_is_kept()
    {
        const string Table = "year,a,b,c\n2001,1,2,3\n2002,4,5,6\n2005,7,8,9\n2003,2,2,2\n";
        Assert.Equal([1, 4, 2, double.NaN, 7], Load(Table).Problem.X[0]);
        Assert.Equal([1.0, 4, 7, 2], Load(Table, new ReadOptions { KeepOrder = true }).Problem.X[0]);
    }

    [Fact]
    public void Weeks_that_begin_again_are_not_sorted() =>
        Assert.Equal([1.0, 4, 7, 2], Load("week,a,b,c\n51,1,2,3\n52,4,5,6\n1,7,8,9\n2,2,2,2\n").Problem.X[0]);

    [Fact]
    public void Ambiguous_dates_are_asked_about_only_if_the_order_depends_on_it()
    {
        const string Table = "date,a,b,c\n01/02/2024,1,2,3\n02/01/2024,4,5,6\n";
        Assert.Contains("--dates day-first", Assert.Throws<InputException>(() => Load(Table)).Message);
        Assert.Equal([4.0, 1], Load(Table, new ReadOptions { Dates = DateOrder.DayFirst }).Problem.X[0]);
        Assert.Equal([1.0, 4], Load(Table, new ReadOptions { Dates = DateOrder.MonthFirst }).Problem.X[0]);
        Assert.Equal([1.0, 4], Load(Table.Replace("02/01", "01/03")).Problem.X[0]);
    }

    [Fact]
    public void Two_values_at_one_time_are_refused_or_averaged()
    {
        const string Table = "t,a,b,c\n10,1,2,3\n20,4,5,6\n30,0,0,0\n20,8,5,6\n";
        Assert.Contains("(line 5) is also that of line 3", Assert.Throws<InputException>(() => Load(Table)).Message);
        Assert.Equal([1.0, 6, 0], Load(Table, new ReadOptions { RoundTimes = TimeSpan.FromSeconds(10) }).Problem.X[0]);
    }

    [Theory]
    [InlineData("t,a,b,c\n1,1,2,3\n,4,5,6\n3,7,8,9\n4,1,1,1\n", "numbers that have no time: line 3")]
    [InlineData("t,a,b,c\n0,1,2,3\n10,4,5,6\n14,7,8,9\n39,1,1,1\n56,1,2,1\n", "uneven")]
    [InlineData("year,a,b,c\n2001,1,2,3\n2001,4,5,6\n2002,7,8,9\n2002,1,1,1\n", "only 2 different times")]
    [InlineData("a,b,c,spare\n1,2,3,4\n4,5,6,1\n", "no edge: 'spare'")]
    [InlineData("t,node,value\nMon,a,1\nMon,b,2\nMon,c,3\nTue,a,4\nTue,b,5\nTue,c,6\n", "order is kept")]
    public void Doubts_are_warnings(string table, string warning) =>
        Assert.Contains(warning, Assert.Single(Load(table).Warnings));

    [Fact]
    public void Outputs_are_paired_with_inputs_by_time()
    {
        ProblemFiles files = Files("t,a,b,c\n1,1,2,3\n2,4,5,6\n3,7,8,9\n");
        LoadedProblem Pairs(string outputs) =>
            (files with { Series = null, X = files.Series, Y = _scratch.Write("y", outputs) }).Load();
        Assert.Equal([10.0, 20, 30], Pairs("t,a,b,c\n2,20,0,0\n3,30,0,0\n1,10,0,0\n").Problem.Y[0]);
        LoadedProblem later = Pairs("t,a,b,c\n2,1,0,0\n3,2,0,0\n4,3,0,0\n");
        Assert.Equal([4.0, 7], later.Problem.X[0]);
        Assert.Equal([1.0, 2], later.Problem.Y[0]);
        Assert.Contains("--keep-order", later.Warnings.Single());
        Assert.Equal([1, double.NaN, 2], Pairs("t,a,b,c\n1,1,0,0\n3,2,0,0\n4,3,0,0\n").Problem.Y[0]);
        Assert.Contains("not those of the inputs", Pairs("t,a,b,c\n7,1,0,0\n8,2,0,0\n9,3,0,0\n").Warnings.Single());
    }

    [Theory]
    [InlineData(-999, 50, true)]
    [InlineData(9999, 50, true)]
    [InlineData(0, 50, true)]
    [InlineData(-1, 5, true)]
    [InlineData(0, 5, false)]
    [InlineData(56, 50, false)]
    public void A_repeated_value_far_from_the_rest_may_be_a_mark(int mark, int level, bool isSuspect)
    {
        var random = new Random(1);
        string Cell(int t) => t % 17 == 3 ? $"{mark}" : $"{level + random.Next(-5, 6)}";
        string table =
            "a,b,c\n" + string.Concat(Enumerable.Range(0, 60).Select(t => $"{Cell(t)},{Cell(t + 1)},{Cell(t + 2)}\n"));
        Assert.Equal(isSuspect, Load(table).Warnings.Any(warning => warning.Contains($"--missing {mark}.")));
        Assert.True(double.IsNaN(Load(table, new ReadOptions { Missing = ["x", $"{mark}"] }).Problem.X[0][3]));
    }

    [Fact]
    public void A_mark_is_never_taken_from_a_time_or_a_name() =>
        Assert.Equal(
            [
                [double.NaN, 4],
                [2, double.NaN],
            ],
            (
                Files("t,node,value\n0,0,0\n0,1,2\n1,0,4\n1,1,?\n") with
                {
                    Graph = _scratch.Write("graph", "0,1\n"),
                    Options = new ReadOptions { Missing = ["0", "?"] },
                }
            ).Load().Problem.X
        );

    private ProblemFiles Files(string table) =>
        new() { Graph = _scratch.Write("graph", "a,b\nb,c\n"), Series = _scratch.Write("series", table) };

    private LoadedProblem Load(string table, ReadOptions options = null) =>
        (Files(table) with { Options = options ?? new ReadOptions() }).Load();
}
