using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Streams as loggers leave them. In each the edge c - d is cut, unless a test says otherwise.</summary>
public class StreamCaseTests
{
    private const string Watch = "watch --model model.json --engine simulated --out out";
    private const string Both = $"{Watch} --x x.csv --y y.csv --calibrate 50";

    [Theory]
    [InlineData("calibration-idle-plant", "--y y.csv --calibrate 50", "c,d", "have not changed since row 1,")]
    [InlineData("edge-from-zero", "--y y.csv", "b,c", null)]
    [InlineData("header-again-reordered", "--y y.csv --calibrate 50", "c,d", null)]
    [InlineData("pipe-toa5-header", "--y y.dat --calibrate 50", "c,d", null)]
    public void A_case_gives_its_one_alarm(string name, string flags, string edge, string warning)
    {
        using var own = new Fixture(name);

        own.Run($"{Watch} --x x.csv {flags}").Succeeded();

        Assert.Equal([edge], Alarms(own));
        Assert.Equal(warning is null ? 0 : 1, Warnings(own).Length);
        Assert.All(Warnings(own), told => Assert.Contains(warning, told));
    }

    [LinuxFact]
    public void A_pipe_takes_the_header_that_a_file_does()
    {
        using var own = new Fixture("pipe-toa5-header");

        own.Files.Run("sh", "-c", $"cat y.dat | '{Repository.Nfa}' {Watch} --x x.csv --y - --calibrate 50").Succeeded();

        Assert.Equal(["c,d"], Alarms(own));
    }

    [Fact]
    public void A_title_that_a_spreadsheet_has_padded_is_no_row()
    {
        using Fixture own = Plain(out Dictionary<string, string[]> lines);
        own.Files.Write("y.csv", string.Join('\n', ["Plant 7,,,,", .. lines["y.csv"], ""]));

        own.Run(Both).Succeeded();

        Assert.Equal(["c,d"], Alarms(own));
        Assert.Empty(Warnings(own));
    }

    [Fact]
    public void A_cut_on_a_complete_graph_is_named()
    {
        using var scratch = new Scratch();
        scratch
            .Nfa(
                "generate --graph erdos-renyi --nodes 40 --degree 39 --order 2 --snr-db 30 --change cut "
                    + "--stream-rows 1500 --out c"
            )
            .Succeeded();

        scratch.Nfa("watch --model c/truth.json --x c/stream-x.csv --y c/stream-y.csv --out out").Succeeded();

        string alarm = Assert.Single(File.ReadLines(scratch["out/alarms.csv"]).Skip(1));
        Assert.Contains(
            $",{scratch.Json("c/change.json")["source"]},{scratch.Json("c/change.json")["target"]},",
            alarm
        );
    }

    [Fact]
    public void A_watch_that_can_read_no_row_is_an_error()
    {
        using var own = new Fixture("watch-unit-in-every-cell");
        Outcome units = own.Run(Both);
        own.Files.Write("x.csv", "time,a,b,c,d\n");
        Outcome empty = own.Run(Both);

        Assert.Equal((2, 2, false), (units.Code, empty.Code, Directory.Exists(own.Files["out"])));
        Assert.Contains("no row that could be read. y.csv: line 2", units.Errors);
        Assert.Contains("x.csv has none", empty.Errors);
    }

    [Theory]
    [InlineData("x.csv", 1)]
    [InlineData("x.csv", 60)]
    [InlineData("y.csv", 60)]
    [InlineData("y.csv", 120)]
    public void A_wrong_year_costs_no_other_row(string file, int line)
    {
        using Fixture own = Plain(out Dictionary<string, string[]> lines);
        lines[file][line] = lines[file][line].Replace("2024", "2042");
        File.WriteAllLines(own.Files[file], lines[file]);

        own.Run(Both).Succeeded();

        Assert.Equal(("c,d", 120), (Assert.Single(Alarms(own)), Rows(own)));
        Assert.Contains("seems mistyped", Assert.Single(Warnings(own)));
    }

    [Theory]
    [InlineData("MM/dd/yyyy HH:mm", 0, "")]
    [InlineData("dd.MM.yyyy HH:mm", 0, "")]
    [InlineData("yyyy-MM-dd HH:mm:ss.fff", 0.4, "")]
    [InlineData("yyyy-MM-dd HH:mm:ss.fff", -200, "--round-times 10min")]
    public void Rows_are_paired_by_time_whatever_its_spelling(string format, double late, string flags)
    {
        using Fixture own = Plain(out Dictionary<string, string[]> lines);
        string Respelt(string line) =>
            $"{DateTime.Parse(line[..19], null).AddSeconds(late).ToString(format, null)}{line[19..]}";
        File.WriteAllLines(
            own.Files["y.csv"],
            [lines["y.csv"][0], .. lines["y.csv"][1..20].Concat(lines["y.csv"][21..]).Select(Respelt)]
        );

        own.Run($"{Both} {flags}").Succeeded();

        Assert.Equal(("c,d", 120), (Assert.Single(Alarms(own)), Rows(own)));
        Assert.Contains("y.csv has no row for", Assert.Single(Warnings(own)));
    }

    [Fact]
    public void A_resumed_watch_skips_the_times_that_it_has_seen()
    {
        using Fixture own = Plain(out Dictionary<string, string[]> lines);
        Write(own, lines, ..100);
        own.Run(Both).Succeeded();
        Write(own, lines, 40..);

        own.Run($"{Both} --resume").Succeeded();

        Assert.Equal(("c,d", 120), (Assert.Single(Alarms(own)), Rows(own)));
        Assert.Contains("were watched before", Assert.Single(Warnings(own)));
    }

    [Theory]
    [InlineData("replaced", 0)]
    [InlineData("replaced", 30)]
    [InlineData("rotated", 60)]
    [InlineData("rewritten", 60)]
    public void A_followed_file_is_read_on_whatever_becomes_of_it(string fate, int firstRow)
    {
        using Fixture own = Plain(out Dictionary<string, string[]> lines);
        Write(own, lines, ..60);
        bool HasRows(int rows) =>
            File.Exists(own.Files["out/watch.json"]) && own.Files.Read("out/watch.json").Contains($"\"rows\":{rows}");
        using Running watch = own.Files.Begin($"{Both} --follow");
        watch.WaitUntil(() => HasRows(60));

        foreach ((string file, string[] all) in lines)
        {
            if (fate == "rotated")
            {
                File.Move(own.Files[file], own.Files[$"{file}.1"]);
            }

            File.WriteAllLines(own.Files[fate == "replaced" ? "new" : file], [all[0], .. all[(1 + firstRow)..]]);
            if (fate == "replaced")
            {
                File.Move(own.Files["new"], own.Files[file], overwrite: true);
            }
        }

        watch.WaitUntil(() => HasRows(120));
        Assert.Equal((3, "c,d", 120), (watch.Stop().Code, Assert.Single(Alarms(own)), Rows(own)));
    }

    [Fact]
    public void A_followed_name_without_a_file_is_told_of_at_once()
    {
        using Fixture own = Plain(out _);
        using Running watch = own.Files.Begin($"{Watch} --x x.csv --y misspelt.csv --follow");

        watch.WaitUntil(() => watch.Errors.Contains("misspelt.csv does not exist"));

        Assert.Equal(3, watch.Stop().Code);
    }

    [LinuxFact]
    public void A_full_disk_ends_a_watch_that_can_be_resumed()
    {
        using Fixture own = Plain(out Dictionary<string, string[]> lines);
        Write(own, lines, ..60);
        own.Run(Both).Succeeded();
        Write(own, lines, ..);
        File.CreateSymbolicLink(own.Files["out/watch.json.partial"], "/dev/full");

        Outcome full = own.Run($"{Both} --resume");
        own.Run($"{Both} --resume").Succeeded();

        Assert.Equal((3, "c,d"), (full.Code, Assert.Single(Alarms(own))));
        Assert.Contains("Free some disk space", full.Errors);
    }

    [Fact]
    public void A_file_that_cannot_be_replaced_does_not_end_the_watch()
    {
        using Fixture own = Plain(out _);

        // Opening a folder is refused just as Windows refuses a file that is in use.
        Directory.CreateDirectory(own.Files["out/edges.csv.partial"]);
        Outcome watch = own.Run(Both).Succeeded();

        Assert.Contains("cannot be replaced", watch.Errors);
        Assert.Equal(2, own.Files.CountLines("out/alarms.csv"));
    }

    [Fact]
    public void A_series_gets_its_hourly_drive_held_and_another_step_is_told_of()
    {
        using var own = new Fixture("drive-hourly-weather");
        own.Fit($"{Fixture.Series} --drive outdoor.csv").Succeeded();
        const string Series =
            "watch --model out/model.json --series series.csv --drive outdoor.csv --calibrate 50 --engine simulated";

        Outcome same = own.Run($"{Series} --out same").Succeeded();
        Outcome hourly = own.Run($"{Series} --round-times 1h --out hourly").Succeeded();

        Assert.Contains("are held onto the series' times", same.Errors);
        Assert.DoesNotMatch("has no row|was fitted to a step", same.Errors);
        Assert.Contains("step is 1 hour, and the model was fitted to a step of 15 minutes", hourly.Errors);
    }

    /// <summary>120 rows with times, as two plain files.</summary>
    private static Fixture Plain(out Dictionary<string, string[]> lines)
    {
        var own = new Fixture("pipe-toa5-header");
        string[] x = File.ReadAllLines(own.Files["x.csv"]);
        IEnumerable<string> y = File.ReadLines(own.Files["y.dat"])
            .Skip(4)
            .Select(line => line.Split(','))
            .Select(cells => string.Join(',', [cells[0].Trim('"'), .. cells[2..]]));
        lines = new() { ["x.csv"] = x, ["y.csv"] = [x[0], .. y] };
        Write(own, lines, ..);
        return own;
    }

    private static void Write(Fixture own, Dictionary<string, string[]> lines, Range rows) =>
        lines
            .ToList()
            .ForEach(file => File.WriteAllLines(own.Files[file.Key], [file.Value[0], .. file.Value[1..][rows]]));

    private static int Rows(Fixture own) => (int)own.Files.Json("out/summary.json")["rows"];

    private static string[] Warnings(Fixture own) =>
        [.. own.Files.Json("out/summary.json")["warnings"].AsArray().Select(warning => (string)warning)];

    private static string[] Alarms(Fixture own) =>
        [
            .. own
                .Files.Json("out/summary.json")["alarms"]
                .AsArray()
                .Select((JsonNode alarm) => $"{alarm["source"]},{alarm["target"]}"),
        ];
}
