using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>What a release offered and stored still works. Its own program wrote the fixtures.</summary>
public abstract class ReleaseTests : IDisposable
{
    private const string Pairs = "--graph data/edges.csv --x data/x.csv --y data/y.csv";

    private readonly Scratch _scratch = new();

    protected ReleaseTests(string version) => _scratch.CopyIn(Repository.Fixture($"release-{version}"));

    public void Dispose()
    {
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void Every_command_still_has_its_flags()
    {
        foreach (string[] words in File.ReadLines(_scratch["flags.txt"]).Select(line => line.Split(' ')))
        {
            string help = _scratch.Nfa($"{words[0]} --help").Succeeded().Output;
            Assert.All(words[1..], flag => Assert.Matches($@"(?m)^  (-., )*{flag}\s", help));
        }
    }

    [Fact]
    public void Its_scenarios_are_still_built_in_and_its_copies_of_them_still_plan()
    {
        foreach (string file in Directory.GetFiles(_scratch["scenarios"]))
        {
            Assert.Contains(Path.GetFileNameWithoutExtension(file), ScenarioSource.BuiltIn);
            Assert.NotEmpty(new ScenarioReader(file, "").Read(File.ReadAllText(file)).Plan([]));
        }
    }

    [Theory]
    [InlineData("finished-pairs")]
    [InlineData("finished-series")]
    [InlineData("finished-sweep")]
    public void The_same_job_still_writes_every_file_key_and_column_even_under_its_config_files(string stored)
    {
        _scratch.Write("again/run.json", _scratch.Read($"{stored}/run.json"));
        var environment = new Dictionary<string, string> { ["NFA_CONFIG"] = _scratch["config"] };
        _scratch.Nfa("resume again --keep-faults", environment).Succeeded();

        foreach (string path in Directory.GetFiles(_scratch[stored], "*", SearchOption.AllDirectories))
        {
            string name = Path.GetRelativePath(_scratch[stored], path);
            if (name.EndsWith(".csv", StringComparison.Ordinal))
            {
                string[] columns = Header($"{stored}/{name}");
                Assert.Equal(columns, Header($"again/{name}").Take(columns.Length));
            }
            else
            {
                AssertHasKeys(_scratch.Json($"{stored}/{name}"), _scratch.Json($"again/{name}"));
            }
        }
    }

    [Fact]
    public void Inspect_still_prints_every_key()
    {
        string printed = _scratch.Nfa($"inspect {Pairs} --json").Succeeded().Output;
        AssertHasKeys(_scratch.Json("inspect.json"), JsonNode.Parse(printed));
    }

    [Theory]
    [InlineData("finished-pairs", "x")]
    [InlineData("finished-series", "series")]
    public void A_stored_model_predicts_the_same_and_exports(string stored, string input)
    {
        _scratch.Nfa($"predict --model {stored}/model.json --x data/{input}.csv --out predicted.csv").Succeeded();
        Assert.Equal(Header($"{stored}.predicted.csv"), Header("predicted.csv"));
        AssertSameNumbers($"{stored}.predicted.csv", "predicted.csv", 1e-12);
        _scratch.Nfa($"export --model {stored}/model.json --out graph.mtx").Succeeded();
    }

    protected void AssertResumesToTheReleasesModel(string stored)
    {
        _scratch.Nfa($"resume {stored}").Succeeded();
        Assert.InRange((int)_scratch.Json($"{stored}/summary.json")["resumedIterations"], 1, 1000);

        // A stored descent that is not found again would begin a second time.
        string[] firstRows =
        [
            .. File.ReadLines(_scratch[$"{stored}/trace.csv"])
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
        _scratch.Nfa($"report {stored}").Succeeded();
        Assert.Contains(expected, _scratch.Read($"{stored}/report.html"));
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

    private string[] Header(string file) => File.ReadLines(_scratch[file]).First().Split(',');

    private void AssertSameNumbers(string expected, string actual, double tolerance)
    {
        double[] Numbers(string file) =>
            [
                .. Regex
                    .Matches(_scratch.Read(file), @"-?[\d.]+(E[-+]?\d+)?")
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
