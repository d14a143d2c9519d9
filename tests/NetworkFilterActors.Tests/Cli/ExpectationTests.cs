using System.Text.Json.Nodes;
using System.Xml.Linq;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ExpectationTests : IDisposable
{
    private const string Small =
        "engine: simulated\ngenerate: {nodes: 12, samples: 60, order: 1, snr-db: 30}\nsolver: {order: 1, "
        + "shift: laplacian}\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_failure_is_named_with_what_was_expected_and_what_was_got()
    {
        Outcome run = Run(
            Small
                + """
expect: {verdict: holds, nmse: {max: 0.002}, faults: {crashes: {max: 0}}, lostNodes: [], same-model: yes, exit: 0}
cases:
  - {name: calm}
  - {name: rough, network: {crashes: 1}, expect: {lostNodes: [n3]}}
""",
            "--junit junit.xml"
        );
        Assert.Equal(4, run.Code);
        Assert.Equal(
            [
                "FAILED [rough, seed 0] faults.crashes: expected {max: 0}, got 1 (s.yaml, line 4)",
                "FAILED [rough, seed 0] lostNodes: expected n3, got [] (s.yaml, line 7)",
                "10 of 12 expectations met.",
            ],
            run.Output.Trim().Split('\n')[^3..].Select(line => line.Trim())
        );
        XDocument junit = XDocument.Load(_scratch["junit.xml"]);
        Assert.Equal((12, 2), (junit.Descendants("testcase").Count(), junit.Descendants("failure").Count()));
    }

    [Theory]
    [InlineData("faults: [{kind: death, nodes: [n1]}]\nexpect: {exit: 3}", 0, "1 of 1")]
    [InlineData("faults: [{kind: death, nodes: [n1]}]\nexpect: {exit: 0}", 4, "exit: expected 0, got 3: Round")]
    [InlineData("faults: [{kind: death, nodes: [n1]}]\nexpect: {verdict: holds}", 3, "did not finish")]
    [InlineData("faults: [{kind: liar, nodes: [n1]}]\nexpect: {same-model: yes}", 4, "got a model that differs by")]
    [InlineData(
        "faults: [{kind: noisy-sensor, size: 0.01}]\nexpect: {same-model: {max: 0.05}, verdict: {not: doubtful}}",
        0,
        "2 of 2"
    )]
    [InlineData(
        "expect: {faults.crashs: 1}",
        2,
        "s.yaml, line 4: summary.json has no 'crashs' (did you mean 'crashes'?)"
    )]
    [InlineData("expect: {nmse: {max: low}}", 2, "line 4: max is 'low'")]
    [InlineData("expect: {nmse: {max: 1, mni: 0}}", 2, "line 4: 'mni' is none of")]
    [InlineData(
        "cases:\n- {name: a}\n- {name: b, faults: [{kind: death, nodes: [n99]}]}",
        2,
        "The case 'b' (s.yaml, line 6): A fault names the node 'n99'"
    )]
    [InlineData(
        "cases:\n- {name: a}\n- {name: b, engine: direct, network: {loss: 0.1}}",
        2,
        "The case 'b' (s.yaml, line 6): The direct engine"
    )]
    public void A_run_ends_as_its_expectations_say(string text, int code, string message)
    {
        Outcome run = Run(Small + text);
        Assert.Contains(message, run.Output + run.Errors);
        Assert.Equal(code, run.Code);
    }

    [Fact]
    public void A_built_in_scenario_that_is_varied_skips_its_expectations_and_says_so() =>
        Assert.Matches(
            @"SKIPPED .*: flags have changed the built-in scenario\n0 of (\d) expectations met, and \1 skipped",
            _scratch.Nfa("run crashes --set generate.nodes=8 --set generate.order=1 --out out").Succeeded().Output
        );

    [LinuxFact]
    public void Chaos_finds_a_planted_bug_and_shrinks_it_to_a_scenario_that_replays_it()
    {
        Skip.If(Python.IsMissing, Python.Needs);
        _scratch.CopyIn(Path.Combine(Repository.Root, "docs/examples"));
        Outcome Nfa(string words) => _scratch.Nfa(words, "--program", $"{Python.Path} largest.py");
        Nfa("run agreement.yaml --out calm").Succeeded();
        Assert.Equal(4, Nfa("chaos agreement.yaml --seeds 35..50 --out out").Code);
        Assert.Matches(
            @"faults:\n  - {kind: loss, probability: 0.1}\n  - {kind: crash, nodes: \[n\d+\], .*}\nexpect",
            _scratch.Read("out/failure.yaml")
        );
        Assert.Contains("FAILED [seed 0] disagreement: expected 0", Nfa("run out/failure.yaml --out again").Output);
    }

    [Fact]
    public void Chaos_passes_a_fit_of_the_users_own_files()
    {
        _scratch.Nfa("generate --nodes 10 --samples 40 --order 1 --out c").Succeeded();
        _scratch.Write(
            "s.yaml",
            "data: {graph: c/edges.csv, x: c/x.csv, y: c/y.csv}\nsolver: {order: 1, shift: laplacian}"
        );
        Assert.Contains("6 passed, 0 failed", _scratch.Nfa("chaos s.yaml --seeds 1..6").Succeeded().Output);
    }

    [Fact]
    public void A_drawn_fault_is_written_as_it_is_read()
    {
        Fault[] faults =
        [
            .. Enumerable.Range(0, 30).SelectMany(seed => ChaosCase.Draw(seed, CoordinatorKind.Elected).Network.Faults),
        ];
        string text = "faults:\n" + string.Concat(faults.Select(fault => $"- {FaultTable.Write(fault)}\n"));
        Assert.Equivalent(
            faults,
            new ScenarioReader("s", "").Read(text).Plan([])[0].Settings.Network.Faults,
            strict: true
        );
    }

    [Fact]
    public void Each_event_has_an_id_and_each_message_its_times()
    {
        Run(Small + "network: {loss: 0.1, crashes: 1, events: yes, latency: 2ms}").Succeeded();
        JsonNode[] events = [.. File.ReadLines(_scratch["out/events.jsonl"]).Select(line => JsonNode.Parse(line))];
        Assert.Equal(Enumerable.Range(1, events.Length), events.Select(entry => (int)entry["id"]));
        Assert.All(events.Where(entry => (string)entry["event"] == "message"), entry =>
            Assert.Equal(0.002, (double)entry["arrived"] - (double)entry["sent"], 1e-9)
        );
        Assert.Contains(events, entry => (string)entry["event"] == "drop" && entry["arrived"] is null);
    }

    private Outcome Run(string scenario, string flags = "")
    {
        _scratch.Write("s.yaml", scenario);
        return _scratch.Nfa($"run s.yaml --out out {flags}");
    }
}
