using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>Workers that fall silent, which only the failure detector can notice.</summary>
public class SilenceTests : ClusterCase
{
    [LinuxTheory]
    [InlineData("pause-worker")]
    [LongData("cut-worker")]
    public void A_silent_worker_is_replaced_and_used_again_when_it_returns(string kind)
    {
        // The second fault leaves only the returning worker, so the run cannot end without it.
        JsonNode summary = RunOnChildren(
            2,
            Small
                + $"faults: [{{kind: {kind}, worker: 1, from-round: 10, duration: 9s}}, {{kind: kill-worker, worker: "
                + $"2, from-round: 40}}]"
        );
        AssertSameAsActors("out");
        Assert.Equal(2, (int)summary["faults"]["workersLost"]);
        Assert.Equal("worker-1", (string)Assert.Single(summary["workers"].AsArray())["name"]);
    }

    [LinuxFact]
    public void A_large_job_allows_its_workers_a_longer_pause()
    {
        const string HalfASecondPerNode = "nfa.cluster.pause-per-million-nodes = 500000 s";
        Scratch.Write("config/cluster.conf", HalfASecondPerNode);
        Scratch.Write("run.yaml", Small + "faults: [{kind: pause-worker, from-round: 10, duration: 9s}]");

        Outcome outcome = Scratch.NfaProcess(
            "run run.yaml --engine cluster --workers 1 --out out",
            new Dictionary<string, string> { ["NFA_CONFIG"] = Scratch["config"] }
        );

        Assert.DoesNotContain("Lost touch", outcome.Succeeded().Errors);
        Assert.Equal(0, (int)Scratch.Json("out/summary.json")["faults"]["workersLost"]);
        AssertSameAsActors("out");
    }

    [Fact]
    public void A_coordinator_without_enough_workers_gives_up_clearly()
    {
        Scratch.Write("run.yaml", Small);
        Outcome outcome = Scratch.Nfa("run run.yaml --engine cluster --wait-for 2 --join-timeout 1s --out out");
        Assert.Equal(3, outcome.Code);
        Assert.Contains("Only 0 of 2 workers joined", outcome.Errors);
    }
}
