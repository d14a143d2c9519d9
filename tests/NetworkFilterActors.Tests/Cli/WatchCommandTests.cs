using System.Globalization;
using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class WatchCommandTests : IDisposable
{
    private const string Watch = "watch --model c/truth.json --x x.csv --y y.csv";

    private readonly Scratch _scratch = new();
    private readonly List<string> _x;
    private readonly List<string> _y;

    public WatchCommandTests()
    {
        _scratch
            .Nfa("generate --nodes 12 --degree 3 --order 2 --snr-db 30 --change cut --stream-rows 800 --out c")
            .Succeeded();
        (_x, _y) = ([.. File.ReadLines(_scratch["c/stream-x.csv"])], [.. File.ReadLines(_scratch["c/stream-y.csv"])]);
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Bad_lines_cost_only_their_rows()
    {
        _x[210] = "";
        _y[220] = "oops" + _y[220];
        _y[230] = _y[230][..30];
        _x[240] = _x[240][..100] + _x[241];
        _x.RemoveAt(241);
        Write(_x.Count + 1);
        Outcome run = _scratch.Nfa($"{Watch} --out out").Succeeded();
        AssertOneRightAlarm("out");
        Assert.Equal(800, (int)_scratch.Json("out/summary.json")["rows"]);
        Assert.All(
            ["x.csv: the row before line 212", "y.csv: line 221, column 1", "y.csv: line 231 has 2 cells"],
            warning => Assert.Contains(warning, run.Errors)
        );
        Assert.Contains("Where the alarms were", _scratch.Read("out/report.html"));
    }

    [Fact]
    public void Rows_with_times_are_paired_by_them()
    {
        foreach (List<string> lines in new[] { _x, _y })
        {
            for (int line = 0; line < lines.Count; line++)
            {
                lines[line] = $"{(line == 0 ? "time" : $"{new DateTime(2024, 1, 1).AddHours(line):s}")},{lines[line]}";
            }
        }

        _y.RemoveRange(250, 3);
        _x.RemoveAt(270);
        _x.Insert(300, _x[280]);
        Write(_x.Count + 1);
        Outcome run = _scratch.Nfa($"{Watch} --out out").Succeeded();
        Assert.StartsWith("2024-01-", AssertOneRightAlarm("out")[1]);
        Assert.All(["y.csv has no row for", "1 step is absent", "is no later than the one before"], warning =>
            Assert.Contains(warning, run.Errors)
        );
    }

    [LinuxTheory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void A_followed_watch_resumes_with_no_alarm_lost_or_repeated(string signal)
    {
        Write(801);
        _scratch.Nfa($"{Watch} --out whole").Succeeded();
        Write(301);
        File.AppendAllText(_scratch["x.csv"], _x[301][..20]);
        using (Child first = _scratch.Start($"{Watch} --follow --resume --out out"))
        {
            first.WaitUntil(() =>
                File.Exists(_scratch["out/watch.json"]) && _scratch.Read("out/watch.json").Contains("\"rows\":296")
            );
            File.AppendAllLines(_scratch["x.csv"], [_x[301][20..], .. _x[302..700]]);
            File.AppendAllLines(_scratch["y.csv"], _y[301..700]);
            first.WaitUntil(() => _scratch.CountLines("out/alarms.csv") == 2);
            Child.Signal(first.Id, signal);
            Assert.Equal(signal == "TERM" ? 3 : 137, first.Wait().Code);
        }

        // As if the alarm's line had been cut short by the kill.
        _scratch.Write(
            "out/alarms.csv",
            _scratch.Read("out/alarms.csv")[
                ..^(signal == "KILL" && _scratch.Read("out/watch.json").Contains(",edge,") ? 9 : 0)
            ]
        );
        Write(801);
        _scratch.Nfa($"{Watch} --resume --out out").Succeeded();
        Assert.Equal(_scratch.Read("whole/alarms.csv"), _scratch.Read("out/alarms.csv"));
        Assert.Equal(_scratch.Read("whole/model.json"), _scratch.Read("out/model.json"));
    }

    [LinuxFact]
    public void A_pipe_may_go_on_with_only_the_new_rows()
    {
        Write(801);
        string nfa = $"'{Repository.Nfa}' watch --model c/truth.json --x - --y y.csv --resume --out out";
        _scratch.Run("sh", "-c", $"head -n 301 x.csv | {nfa} && tail -n +302 x.csv | {nfa}").Succeeded();
        AssertOneRightAlarm("out");
    }

    [Theory]
    [InlineData("watch-format-1")]
    [InlineData("watch-format-2")]
    public void A_watch_of_each_format_goes_on(string format)
    {
        _scratch.CopyIn(Repository.Fixture("watch-format-1"));
        Array.ForEach(["watch.json", "alarms.csv"], name =>
            File.Copy(Repository.Fixture($"{format}/stored/{name}"), _scratch[$"stored/{name}"], overwrite: true)
        );
        _scratch.Nfa("watch --model model.json --x x.csv --y y.csv --calibrate 100 --resume --out stored").Succeeded();
        _scratch.Nfa("watch --model model.json --x x.csv --y y.csv --calibrate 100 --out whole").Succeeded();
        string[] Named(string folder) => File.ReadAllLines(_scratch[$"{folder}/alarms.csv"])[1].Split(',')[..5];
        Assert.Equal(Named("whole"), Named("stored"));
    }

    [Theory]
    [InlineData("--series x.csv", "--x and --y")]
    [InlineData("--x x.csv --y c/edges.csv", "c/edges.csv")]
    [InlineData("--x x.csv --y none.csv", "none.csv: there is no such file")]
    [InlineData("--x - --y -", "Only one file")]
    [InlineData("--x x.csv --y y.csv --engine direct", "one with actors")]
    [InlineData("--x x.csv --y y.csv --calibrate 3", "calibrate is 3")]
    public void Bad_input_is_refused_and_leaves_nothing(string flags, string message)
    {
        Write(20);
        Outcome run = _scratch.Nfa($"watch --model c/truth.json {flags} --out out");
        Assert.Equal((2, false), (run.Code, Directory.Exists(_scratch["out"])));
        Assert.Contains(message, run.Errors);
    }

    private void Write(int lines)
    {
        _scratch.Write("x.csv", string.Concat(_x.Take(lines).Select(line => line + "\n")));
        _scratch.Write("y.csv", string.Concat(_y.Take(lines).Select(line => line + "\n")));
    }

    private string[] AssertOneRightAlarm(string folder)
    {
        JsonNode change = _scratch.Json("c/change.json");
        string[] cells = Assert.Single(File.ReadLines(_scratch[$"{folder}/alarms.csv"]).Skip(1)).Split(',');
        Assert.Equal(["edge", (string)change["source"], (string)change["target"]], cells[2..5]);
        Assert.InRange(int.Parse(cells[0], CultureInfo.InvariantCulture) - (int)change["row"], 0, 50);
        return cells;
    }
}
