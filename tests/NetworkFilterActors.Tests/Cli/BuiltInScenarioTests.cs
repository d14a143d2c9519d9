using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public class BuiltInScenarioTests
{
    /// <summary>
    /// The tour is run by the tests of a first run, and leader-dies, lossy and partition by those of the manual.
    /// </summary>
    [Theory]
    [InlineData("crashes")]
    [InlineData("line-outage")]
    [InlineData("sensors-die")]
    [InlineData("slow-radio")]
    [InlineData("coordinators")]
    [InlineData("paper")]
    [LongData("sensors")]
    [LongData("worker-failures")]
    [LongData("loss-sweep")]
    [LongData("methods")]
    [LongData("collect-or-fit")]
    public void A_built_in_scenario_meets_its_expectations_and_all_its_faults_fire(string name)
    {
        using var scratch = new Scratch();
        Outcome run = scratch.Nfa($"run {name} --out out").Succeeded();
        Assert.Matches(@"(\d+) of \1 expectations? met", run.Output);
        Assert.DoesNotContain("never fired", run.Errors);
    }
}
