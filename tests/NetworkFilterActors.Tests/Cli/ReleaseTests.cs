using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>What a release offered and stored still works. Its own program wrote the fixtures.</summary>
public abstract class ReleaseTests : IDisposable
{
    protected const string Pairs = "--graph data/edges.csv --x data/x.csv --y data/y.csv";

    protected ReleaseTests(string version) => Scratch.CopyIn(Repository.Fixture($"release-{version}"));

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Every_command_still_has_its_flags()
    {
        foreach (string[] words in File.ReadLines(Scratch["flags.txt"]).Select(line => line.Split(' ')))
        {
            string help = Scratch.Nfa($"{words[0]} --help").Succeeded().Output;
            Assert.All(words[1..], flag => Assert.Matches($@"(?m)^  (-., )*{flag}\s", help));
        }
    }

    [Fact]
    public void Its_scenarios_are_still_built_in_and_its_copies_of_them_still_plan()
    {
        foreach (string file in Directory.GetFiles(Scratch["scenarios"]))
        {
            Assert.Contains(Path.GetFileNameWithoutExtension(file), ScenarioSource.BuiltIn);
            Assert.NotEmpty(new ScenarioReader(file, "").Read(File.ReadAllText(file)).Plan([]));
        }
    }

    [Theory]
    [InlineData("finished-pairs")]
    [InlineData("finished-series")]
    [InlineData("finished-sweep")]
    public void The_same_job_still_writes_every_file_key_and_column(string stored)
    {
        Scratch.Write("again/run.json", Scratch.Read($"{stored}/run.json"));
        Scratch.Nfa("resume again --keep-faults").Succeeded();

        AssertHasEveryFileOf(stored);
    }

    protected void AssertHasEveryFileOf(string stored)
    {
        foreach (string path in Directory.GetFiles(Scratch[stored], "*", SearchOption.AllDirectories))
        {
            string name = Path.GetRelativePath(Scratch[stored], path);
            if (name.EndsWith(".csv", StringComparison.Ordinal))
            {
                string[] columns = Header($"{stored}/{name}");
                Assert.Equal(columns, Header($"again/{name}").Take(columns.Length));
            }
            else
            {
                AssertHasKeys(Scratch.Json($"{stored}/{name}"), Scratch.Json($"again/{name}"));
            }
        }
    }

    [Fact]
    public void A_fit_runs_under_its_config_files()
    {
        var environment = new Dictionary<string, string> { ["NFA_CONFIG"] = Scratch["config"] };
        Scratch.NfaProcess($"fit {Pairs} --order 1 --shift laplacian --out out", environment).Succeeded();
        Assert.True(File.Exists(Scratch["out/model.json"]));
    }

    [Fact]
    public void Inspect_still_prints_every_key()
    {
        string printed = Scratch.Nfa($"inspect {Pairs} --json").Succeeded().Output;
        AssertHasKeys(Scratch.Json("inspect.json"), JsonNode.Parse(printed));
    }

    [Theory]
    [InlineData("finished-pairs", "x")]
    [InlineData("finished-series", "series")]
    public void A_stored_model_predicts_the_same_and_exports(string stored, string input)
    {
        Scratch.Nfa($"predict --model {stored}/model.json --x data/{input}.csv --out predicted.csv").Succeeded();
        Assert.Equal(Header($"{stored}.predicted.csv"), Header("predicted.csv"));
        AssertSameNumbers($"{stored}.predicted.csv", "predicted.csv", 1e-12);
        Scratch.Nfa($"export --model {stored}/model.json --out graph.mtx").Succeeded();
    }

    protected void AssertResumesToTheReleasesModel(string stored)
    {
        Scratch.Nfa($"resume {stored}").Succeeded();
        Assert.InRange((int)Scratch.Json($"{stored}/summary.json")["resumedIterations"], 1, 1000);

        // A stored descent that is not found again would begin a second time.
        string[] firstRows =
        [
            .. File.ReadLines(Scratch[$"{stored}/trace.csv"])
                .Select(row => Regex.Match(row, @"^("".*""|[^,]*),0,").Value)
                .Where(start => start != ""),
        ];
        Assert.Distinct(firstRows);
        // Another CPU rounds differently, and a converged descent is only as exact as its tolerance.
        AssertSameNumbers($"{stored}.model.json", $"{stored}/model.json", 1e-4);
    }

    [Theory]
    [InlineData("finished-pairs", "True weights")]
    [InlineData("finished-series", "Forecast at the node")]
    [InlineData("finished-sweep", "runs/002_")]
    public void A_finished_folder_still_gives_its_report(string stored, string expected)
    {
        Scratch.Nfa($"report {stored}").Succeeded();
        Assert.Contains(expected, Scratch.Read($"{stored}/report.html"));
    }

    private static void AssertHasKeys(JsonNode stored, JsonNode written) =>
        Assert.Empty(KeyPaths(stored, "").Except(KeyPaths(written, "")));

    private static IEnumerable<string> KeyPaths(JsonNode node, string path) =>
        node switch
        {
            JsonObject fields => fields.SelectMany(field => KeyPaths(field.Value, $"{path}.{field.Key}")).Append(path),
            JsonArray items => items.SelectMany(item => KeyPaths(item, path)).Append(path),
            _ => [path],
        };

    private protected string[] Header(string file) => File.ReadLines(Scratch[file]).First().Split(',');

    private protected void AssertSameNumbers(string expected, string actual, double tolerance)
    {
        double[] Numbers(string file) =>
            [
                .. Regex
                    .Matches(Scratch.Read(file), @"-?[\d.]+(E[-+]?\d+)?")
                    .Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture)),
            ];

        Assert.Equal(Numbers(expected), Numbers(actual), (a, b) => Math.Abs(a - b) <= tolerance * (1 + Math.Abs(a)));
    }
}

public sealed class FirstReleaseTests() : ReleaseTests("0.1.0")
{
    [Theory]
    [InlineData("interrupted-auto")]
    [InlineData("interrupted-paper")]
    [InlineData("interrupted-series")]
    public void An_interrupted_run_resumes_to_the_model_that_the_release_reached(string stored) =>
        AssertResumesToTheReleasesModel(stored);
}

public sealed class SecondReleaseTests() : ReleaseTests("0.2.0")
{
    [Theory]
    [InlineData("interrupted-elected")]
    [InlineData("interrupted-widened")]
    [InlineData("interrupted-inverse")]
    [InlineData("interrupted-seasonal")]
    [InlineData("interrupted-robust")]
    public void An_interrupted_run_resumes_to_the_model_that_the_release_reached(string stored) =>
        AssertResumesToTheReleasesModel(stored);
}

public sealed class ThirdReleaseTests() : ReleaseTests("0.3.0")
{
    private const string Watch = "watch --model stream/model.json --x stream/x.csv --y stream/y.csv --calibrate 100";

    [Theory]
    [InlineData("interrupted-elected")]
    [InlineData("interrupted-noisy")]
    [InlineData("interrupted-driven")]
    [InlineData("interrupted-trend")]
    public void An_interrupted_run_resumes_to_the_model_that_the_release_reached(string stored) =>
        AssertResumesToTheReleasesModel(stored);

    [Fact]
    public void A_driven_model_predicts_the_same()
    {
        Scratch
            .Nfa("predict --model finished-driven/model.json --x data/series.csv --drive data/drive.csv --out p.csv")
            .Succeeded();
        AssertSameNumbers("finished-driven.predicted.csv", "p.csv", 1e-12);
    }

    [Fact]
    public void A_watch_still_writes_every_file_key_and_column()
    {
        Scratch.Nfa($"{Watch} --out again").Succeeded();
        AssertHasEveryFileOf("finished-watch");
    }

    [Fact]
    public void A_stored_watch_goes_on_to_the_alarm_that_the_release_raised()
    {
        Assert.Contains("from row 151", Scratch.Nfa($"{Watch} --resume --out interrupted-watch").Succeeded().Errors);
        string[] Named(string folder) => File.ReadAllLines(Scratch[$"{folder}/alarms.csv"])[1].Split(',')[2..5];
        Assert.Equal(Named("finished-watch"), Named("interrupted-watch"));
    }

    [SkippableFact]
    public void Its_line_protocol_gives_a_program_the_same_events_and_takes_the_same_answers()
    {
        Skip.If(Python.IsMissing, Python.Needs);
        string flags = $"fit {Pairs} --engine simulated --program-option step=0.1 --out out --program";
        Scratch.Nfa(flags, $"'{Python.Path}' program.py").Succeeded();

        JsonNode[] Events(string file) => [.. File.ReadLines(Scratch[file]).Select(line => JsonNode.Parse(line))];
        Assert.Equal(Events("program.events.jsonl"), Events("out/program.log"), (then, now) =>
            then.AsObject().All(field => JsonNode.DeepEquals(field.Value, now[field.Key]))
        );
        Assert.Equal(Scratch.Read("program.model.json"), Scratch.Read("out/model.json"));
    }
}
