using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

public class ElectedTests : ClusterCase
{
    private const string Newton =
        "generate: {nodes: 24, samples: 60, order: 2, snr-db: 20}\n"
        + "solver: {order: 2, shift: laplacian, starts: [unit], max-iterations: 40}\n";

    [LinuxFact]
    public void The_fit_finishes_with_the_same_bytes_after_kill_9_of_the_leaders_worker()
    {
        Scratch.Write("run.yaml", Newton + "network: {coordinator: elected, latency: 1ms}");
        using Running run = Scratch.Begin("run run.yaml --engine cluster --workers 3 --out out");
        run.WaitUntil(() => Scratch.CountLines("out/trace.csv") > 5);
        int host = Regex.Match(run.Errors, @"The leader is node \S+ on worker-(\d)").Groups[1].Value[0] - '1';
        Child.Signal(WorkerIds(run.Errors)[host], "KILL");
        run.Wait().Succeeded();

        AssertSameAsActors("out", Newton + "network: {coordinator: elected}");
        JsonNode faults = Scratch.Json("out/summary.json")["faults"];
        Assert.Equal((1, 2), ((int)faults["workersLost"], (int)faults["elections"]));
    }

    [Fact]
    public void A_wider_model_and_its_verdict_cross_between_processes()
    {
        const string Wide =
            "generate: {nodes: 12, samples: 200, order: 1, season: 12}\nnetwork: {coordinator: elected}\n"
            + "solver: {order: 1, shift: adjacency, season: auto, lags: 2, scale-nodes: yes, max-iterations: 5}\n";

        JsonNode summary = RunOnThreads(2, Wide);

        AssertSameAsActors("out", Wide);
        Assert.Equal(
            (string)JsonNode.Parse(OnActors(Wide)["summary.json"])["verdictEvidence"],
            (string)summary["verdictEvidence"]
        );
    }

    [Theory]
    [InlineData("coordinator: elected")]
    [LongData("coordinator-links: tree")]
    public void A_dead_node_is_survived_across_processes(string coordinator)
    {
        JsonNode summary = RunOnThreads(
            2,
            Newton
                + $"network: {{{coordinator}, survive: yes, deadline: 3s}}\n"
                + "faults: [{kind: death, nodes: [n5], from-round: 8}]"
        );
        Assert.Equal("n5", (string)Assert.Single(summary["lostNodes"].AsArray()));
    }
}
