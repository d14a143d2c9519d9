using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class TerminalTests : IDisposable
{
    private const string Pairs = "--graph c/edges.csv --x c/x.csv --y c/y.csv --order 1 --shift laplacian";
    private const string Small =
        "generate: {nodes: 8, samples: 40, order: 1}\nsolver: {order: 1, shift: laplacian}\nengine: direct\n";

    private readonly Fixture _own = new("negative-counts");

    public TerminalTests() =>
        _own.Run("generate --nodes 10 --order 1 --snr-db 30 --change cut --stream-rows 600 --out c").Succeeded();

    public void Dispose() => _own.Dispose();

    [Fact]
    public void A_plain_fit_prints_the_verdict_the_model_what_to_trust_and_the_files()
    {
        Outcome plain = _own.Run($"fit {Pairs} --out out").Succeeded();
        Assert.Equal(
            ["Verdict:", "", "Fitted", "Training", "A", "The"],
            plain.Output.TrimEnd().Split('\n').Select(line => line.Split(' ')[0])
        );
        Assert.DoesNotContain("warning", plain.Errors);
        Assert.Contains("Beside collecting", _own.Run($"fit {Pairs} --engine simulated --out simulated").Output);
    }

    [Fact]
    public void A_useful_forecast_does_not_warn_of_its_weights()
    {
        Outcome forecast = _own.Run($"forecast {Fixture.Series} --engine direct --horizon 6 --out out").Succeeded();
        Assert.Equal("doubtful", (string)_own.Files.Json("out/summary.json")["verdict"]);
        Assert.DoesNotContain("far off", forecast.Output + forecast.Errors + _own.Files.Read("out/report.html"));
        Assert.DoesNotContain("warning", forecast.Errors);
    }

    [Theory]
    [InlineData($"fit {Pairs}")]
    [InlineData($"forecast {Fixture.Series} --engine direct")]
    [InlineData("watch --model c/truth.json --x c/stream-x.csv --y c/stream-y.csv")]
    [InlineData("run s.yaml")]
    public void Json_is_the_summary_and_nothing_else(string command)
    {
        _own.Files.Write("s.yaml", Small);
        JsonNode printed = JsonNode.Parse(_own.Run($"{command} --json --out out").Succeeded().Output);
        Assert.True(JsonNode.DeepEquals(_own.Files.Json("out/summary.json"), printed));
    }

    [Fact]
    public void A_sweep_gives_a_list_and_its_failures_go_to_standard_error()
    {
        _own.Files.Write("s.yaml", Small + "sweep: {generate.snr-db: [10, none]}\nexpect: {nmse: {max: 1e-6}}");
        Outcome outcome = _own.Run("run s.yaml --json --out out");
        JsonArray runs = JsonNode.Parse(outcome.Output).AsArray();
        Assert.Equal(["10", "none"], runs.Select(run => (string)run["settings"]["generate.snr-db"]));
        Assert.Equal([false, true], runs.Select(run => (bool)run["summary"]["expectations"][0]["isMet"]));
        Assert.Equal(4, outcome.Code);
        Assert.Contains("FAILED [10, seed 0] nmse", outcome.Errors);
    }
}
