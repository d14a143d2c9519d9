using System.Xml.Linq;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>A scenario's test cannot pass by accident.</summary>
public sealed class HonestTestTests : IDisposable
{
    private readonly Fixture _case = new("expectation-cannot-fail");

    public void Dispose() => _case.Dispose();

    [Theory]
    [InlineData("verdict: {not: doubtfull}", "verdict can never be 'doubtfull'. It is one of")]
    [InlineData("stopReason: {not: Converged}", "can never be 'Converged'")]
    [InlineData("engine: {not: simulate}", "one of actors, simulated")]
    [InlineData("nmse: {not: small}", "It is a number")]
    [InlineData("faults.crashes: {not: 0.5}", "It is a whole number")]
    [InlineData("isSeries: {not: maybe}", "one of yes, no")]
    [InlineData("faults: {not: 0}", "keys of its own")]
    [InlineData("verdict: {not: [doubtful, unknown]}", "never a list")]
    [InlineData("verdict: {max: 1}", "has no max")]
    [InlineData("exit: {not: 4}", "one of 0, 2, 3")]
    [InlineData("starts.0.nmse: {not: 1}", "has no '0'")]
    public void A_value_that_a_key_can_never_have_is_refused(string expectation, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Plan(expectation)).Message);

    [Fact]
    public void A_node_that_the_graph_lacks_is_refused_and_a_denial_of_nothing_is_skipped()
    {
        string head = _case.Files.Read("typo.yaml").Split("faults")[0];
        _case.Files.Write("node.yaml", head + "expect: {lostNodes: {not: [n99]}}");
        _case.Files.Write("null.yaml", head + "expect: {holdout.model: {not: 1}}");
        Assert.Contains("the graph has no node 'n99'", _case.Run("run node.yaml --out a").Errors);
        Assert.Contains("holdout.model: the run has no such value", _case.Run("run null.yaml --out b").Output);
    }

    [Fact]
    public void What_a_run_that_stopped_could_not_show_is_skipped_on_the_screen_and_in_the_file()
    {
        Outcome run = _case.Run("run skipped.yaml --out b --junit b.xml").Succeeded();
        Assert.EndsWith(
            "SKIPPED [seed 0] faults.crashes, nmse: the run did not finish\n1 of 3 expectations met, and 2 skipped.\n",
            run.Output
        );
        XDocument junit = XDocument.Load(_case.Files["b.xml"]);
        Assert.Equal((3, 2), (junit.Descendants("testcase").Count(), junit.Descendants("skipped").Count()));
        Assert.All(junit.Descendants("testcase"), test => Assert.True((double)test.Attribute("time") > 0));
    }

    [Fact]
    public void A_fault_that_never_fired_is_shown_though_warnings_are_not()
    {
        Assert.Contains("never fired", _case.Run("run unfired.yaml --out c --junit c.xml").Succeeded().Errors);
        Assert.Contains("never fired", XDocument.Load(_case.Files["c.xml"]).Descendants("skipped").Single().Value);
    }

    [Fact]
    public void So_is_one_that_a_stopped_run_never_reached()
    {
        _case.Files.Write("late.yaml", _case.Files.Read("skipped.yaml").Replace("]}]", "]}, {kind: crash, from: 1d}]"));
        Assert.Contains("Fault 2, the crash from 86400 s, never fired", _case.Run("run late.yaml --out d").Errors);
    }

    [Theory]
    [InlineData("typo.yaml", "doubtfull")]
    [InlineData("absent.yaml", "no such file")]
    [InlineData("unfired.yaml --colour red", "--colour")]
    public void A_run_that_cannot_start_leaves_a_failure_in_place_of_an_earlier_green_file(string words, string cause)
    {
        _case.Files.Write("junit.xml", "<testsuites tests=\"1\" failures=\"0\" />");
        Assert.Equal(2, _case.Run($"run {words} --junit junit.xml --out out").Code);
        Assert.Contains(cause, XDocument.Load(_case.Files["junit.xml"]).Descendants("failure").Single().Value);
    }

    [Fact]
    public void A_file_that_is_no_such_report_is_not_written_over_then()
    {
        Assert.Equal(2, _case.Run("run --junit typo.yaml").Code);
        Assert.StartsWith("format: 1", _case.Files.Read("typo.yaml"));
    }

    [Fact]
    public void A_chaos_seed_has_the_same_case_in_every_range_and_cases_that_none_reached_are_named()
    {
        using var own = new Fixture("chaos-seed-and-case");
        Assert.All(["1..2", "2"], seeds =>
            Assert.Contains(
                "FAILED [chaos seed 2: impossible, seed 0]",
                own.Run($"chaos two.yaml --seeds {seeds} --out a").Output
            )
        );
        Assert.Contains("SKIPPED 'impossible, seed 0'", own.Run("chaos two.yaml --seeds 1").Succeeded().Output);
    }

    [Theory]
    [InlineData("{max: 9}", "2 passed, 0 failed")]
    [InlineData("{min: 9}", "It fails with no drawn fault")]
    public void Chaos_takes_a_watch(string alarms, string result)
    {
        _case.Files.Write(
            "w.yaml",
            "generate: {nodes: 8, samples: 200, order: 1, snr-db: 30, change: cut, stream-rows: 500}\n"
                + $"solver: {{order: 1, shift: laplacian}}\nexpect: {{edgeAlarms: {alarms}}}"
        );
        Assert.Contains(result, _case.Run("chaos w.yaml --seeds 1..2 --out w").Output);
    }

    private static void Plan(string expectation) =>
        new ScenarioReader("s.yaml", "")
            .Read($"expect: {{{expectation}}}")
            .Plan([])
            .ForEach(ExpectedValues.RequirePossible);
}
