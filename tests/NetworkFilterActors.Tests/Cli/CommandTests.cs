using System.Text.Json.Nodes;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class CommandTests : IDisposable
{
    private const string Fit = "fit --graph case/edges.csv --x case/x.csv --y case/y.csv --order 2 --shift laplacian";

    private readonly Scratch _scratch = new();

    public CommandTests() => _scratch.Nfa("generate --nodes 12 --samples 60 --order 2 --out case").Succeeded();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Generate_fit_and_predict_reproduce_the_outputs_in_any_locale()
    {
        Outcome fit = _scratch
            .NfaProcess(
                $"{Fit} --truth case/truth.json --events --out out",
                new Dictionary<string, string> { ["LC_ALL"] = "de_DE.UTF-8" }
            )
            .Succeeded();
        JsonNode summary = _scratch.Json("out/summary.json");
        Assert.Contains("12 nodes", fit.Output);
        Assert.InRange((double)summary["truth"]["weightError"], 0, 1e-6);
        Assert.Equal("exact", (string)summary["stopReason"]);
        Assert.Equal((long)summary["traffic"]["messages"], _scratch.CountLines("out/events.jsonl"));
        Assert.StartsWith("start,iteration,nmse", _scratch.Read("out/trace.csv"));
        Assert.StartsWith("source,target,weight", _scratch.Read("out/edges.csv"));

        _scratch.Nfa("predict --model out/model.json --x case/x.csv --out predicted.csv").Succeeded();
        Problem both = new ProblemFiles
        {
            Graph = _scratch["case/edges.csv"],
            X = _scratch["predicted.csv"],
            Y = _scratch["case/y.csv"],
        }
            .Load()
            .Problem;
        Assert.All(both.X.SelectMany(row => row).Zip(both.Y.SelectMany(row => row)), pair =>
            Assert.Equal(pair.Second, pair.First, 1e-8)
        );

        _scratch.Nfa("export --model out/model.json --out fitted.graphml").Succeeded();
        JsonNode facts = JsonNode.Parse(_scratch.Nfa("inspect --graph fitted.graphml --json").Succeeded().Output);
        Assert.Equal(
            (12, (int)summary["edges"], 1),
            ((int)facts["nodes"], (int)facts["edges"], (int)facts["components"])
        );

        _scratch
            .Nfa($"{Fit} --engine simulated --loss 0.3 --duplicate 0.1 --delay 5ms --crashes 2 --out lossy")
            .Succeeded();
        Assert.Equal(_scratch.Read("out/model.json"), _scratch.Read("lossy/model.json"));
        Assert.Equal(2, (int)_scratch.Json("lossy/summary.json")["faults"]["crashes"]);
    }

    [Fact]
    public void The_model_has_the_same_bytes_without_512_bit_registers()
    {
        // 107 samples reach every tile size of the vector loops, and their scalar tails.
        _scratch.Nfa("generate --nodes 12 --samples 107 --order 2 --snr-db 20 --out case --force").Succeeded();
        _scratch.Nfa($"{Fit} --out wide").Succeeded();
        _scratch
            .NfaProcess(
                $"{Fit} --out narrow",
                new Dictionary<string, string> { ["DOTNET_PreferredVectorBitWidth"] = "256" }
            )
            .Succeeded();
        Assert.Equal(_scratch.Read("wide/model.json"), _scratch.Read("narrow/model.json"));
    }

    [Fact]
    public void An_earlier_result_survives_everything_but_a_successful_forced_run()
    {
        _scratch.Nfa($"{Fit} --out out").Succeeded();
        _scratch.Write("out/notes.txt", "mine");
        string Snapshot() =>
            string.Concat(
                Directory
                    .GetFiles(_scratch["out"], "*", SearchOption.AllDirectories)
                    .Order()
                    .Select(file => file + File.ReadAllText(file))
            );
        string before = Snapshot();
        _scratch.Write("bad.csv", "n0,n1\n1,x\n");
        Assert.Contains("--force", _scratch.Nfa($"{Fit} --out out").Errors);
        Assert.Equal(2, _scratch.Nfa("fit --graph case/edges.csv --series bad.csv --out out --force").Code);
        Assert.Equal(2, _scratch.Nfa("fit --graph out/edges.csv --series case/x.csv --out out --force").Code);
        Assert.Equal(2, _scratch.Nfa("predict --model out/model.json --x case/x.csv --out out/notes.txt").Code);
        Assert.True(before == Snapshot());

        _scratch.Nfa($"{Fit} --method paper --max-iterations 2 --out out --force").Succeeded();
        Assert.Equal(
            ("paper", "mine"),
            ((string)_scratch.Json("out/summary.json")["method"], _scratch.Read("out/notes.txt"))
        );
        Assert.Equal([_scratch["out/plots"]], Directory.GetDirectories(_scratch["out"]));
    }

    [Theory]
    [InlineData("fit --graph case/edges.csv --x case/x.csv --out out", "--series")]
    [InlineData("fit --graph nowhere.csv --series case/x.csv --out out", "nowhere.csv: there is no such file")]
    [InlineData(Fit + " --loss 2 --out out", "loss is 2, but must be from 0 to 1")]
    [InlineData(Fit + " --delay 5 --out out", "5ms")]
    [InlineData(Fit + " --engine direct --loss 0.1 --out out", "sends no messages")]
    [InlineData(Fit + " --workers 2 --out out", "--engine cluster")]
    [InlineData(Fit + " --colour red --out out", "--colour")]
    [InlineData("run nothing --out out", "paper")]
    [InlineData("resume case", "run.json")]
    public void Bad_usage_exits_with_2_names_the_cause_and_leaves_no_folder(string arguments, string cause)
    {
        Outcome outcome = _scratch.Nfa(arguments);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    [Fact]
    public void Help_has_examples() =>
        Assert.All(["--help", "fit --help", "worker -h"], arguments =>
            Assert.Contains("Examples:\n  nfa ", _scratch.NfaProcess(arguments).Succeeded().Output)
        );

    [Fact]
    public void A_sweep_writes_one_tidy_row_per_run()
    {
        _scratch.Write(
            "sweep.yaml",
            """
            engine: simulated
            repeats: 2
            data: {graph: case/edges.csv, x: case/x.csv, y: case/y.csv}
            solver: {order: 2, shift: laplacian}
            faults: [{kind: loss, probability: 0}]
            sweep:
              faults.1.probability: [0, 0.2]
            """
        );
        _scratch.Nfa("run sweep.yaml --out out").Succeeded();
        string[][] table = [.. File.ReadLines(_scratch["out/results.csv"]).Select(line => line.Split(','))];
        string[] Column(string name) => [.. table.Skip(1).Select(row => row[Array.IndexOf(table[0], name)])];
        Assert.Equal(["0", "0", "0.2", "0.2"], Column("faults.1.probability"));
        Assert.Equal(["0", "1", "0", "1"], Column("run_seed"));
        Assert.Equal([true, true, false, false], Column("dropped").Select(count => count == "0"));
        Assert.Single(Column("nmse").Distinct());

        string report = _scratch.Read("out/report.html");
        File.Delete(_scratch["out/report.html"]);
        _scratch.Nfa("report out").Succeeded();
        Assert.True(report == _scratch.Read("out/report.html"));
    }
}
