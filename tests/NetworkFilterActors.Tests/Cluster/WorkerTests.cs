using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

public class WorkerTests : ClusterCase
{
    [Theory]
    [LongData(1)]
    [InlineData(2)]
    [LongData(4)]
    public void Any_number_of_workers_gives_the_actors_bytes_and_message_count(int workers)
    {
        JsonNode summary = RunOnThreads(workers, Small);
        AssertSameAsActors("out");
        Assert.Equal(
            (long)JsonNode.Parse(OnActors(Small)["summary.json"])["traffic"]["messages"],
            (long)summary["traffic"]["messages"]
        );
        Assert.Equal(workers > 1, (int)summary["edgeCut"] > 0);
        Assert.Equal(24, summary["workers"].AsArray().Sum(worker => (int)worker["nodes"]));
        Assert.True((long)summary["traffic"]["processBytes"] > 24 * 60 * 16);
    }

    [Fact]
    public void Blocks_far_larger_than_a_frame_arrive_whole()
    {
        const string Long =
            "generate: {graph: ring, nodes: 6, samples: 100000, order: 3}\n"
            + "solver: {order: 3, shift: laplacian, passes: samples}\n";
        RunOnThreads(2, Long);
        AssertSameAsActors("out", Long);
    }

    [Theory]
    [InlineData(4)]
    [LongData(20)]
    public void A_worker_that_is_lost_in_or_after_the_flood_costs_another_flood(int round)
    {
        const string Condensed =
            "generate: {nodes: 24, samples: 1000, order: 2, snr-db: 20}\n"
            + "solver: {order: 2, shift: laplacian, passes: condensed, max-iterations: 10}\n";
        JsonNode summary = RunOnThreads(2, Condensed + $"faults: [{{kind: cut-worker, from-round: {round}}}]");
        AssertSameAsActors("out", Condensed);
        Assert.Equal(1, (int)summary["faults"]["workersLost"]);
        Assert.Equal("condensed", (string)summary["passes"]);
    }

    [Theory]
    [LongData("inverse: yes, bias: yes, snr-db: 30", "inverse: yes, bias: yes")]
    [InlineData("season: 8, lags: 2", "widen: yes")]
    public void Wider_models_work_across_workers(string process, string parts)
    {
        string wide =
            $"generate: {{nodes: 10, samples: 80, order: 1, {process}}}\n"
            + $"solver: {{order: 1, shift: laplacian, max-iterations: 2, checks: no, {parts}}}\n";
        RunOnThreads(2, wide + "faults: [{kind: cut-worker, from-round: 30}]");
        AssertSameAsActors("out", wide);
    }

    [LongFact]
    public void Weighted_samples_and_the_checks_work_across_processes()
    {
        Scratch.Nfa("generate --nodes 24 --samples 150 --order 1 --snr-db 20 --out case").Succeeded();
        IEnumerable<string> rows = File.ReadLines(Scratch["case/x.csv"])
            .Select((row, t) => t % 3 == 1 ? row[row.IndexOf(',')..] : row);
        Scratch.Write("gaps.csv", string.Join('\n', rows));
        const string Rough =
            "data: {graph: case/edges.csv, x: gaps.csv, y: case/y.csv}\n"
            + "solver: {order: 1, shift: laplacian, starts: [unit], robust: yes}\n";
        RunOnChildren(2, Rough + "faults: [{kind: kill-worker, from-round: 60}]");
        AssertSameAsActors("out", Rough);
        Assert.Equal(OnActors(Rough)["edges.csv"], Scratch.Read("out/edges.csv"));
    }

    [Fact]
    public void Link_faults_and_crashes_work_across_workers_on_a_tree()
    {
        JsonNode faults = RunOnThreads(
            2,
            Small
                + "network: {loss: 0.01, duplicate: 0.05, crashes: 3, coordinator-links: tree}\nfaults: [{kind: "
                + "coordinator-crash, from-round: 20}]"
        )["faults"];
        AssertSameAsActors("out");
        Assert.True(
            (long)faults["dropped"] > 0 && (long)faults["duplicated"] > 0 && (long)faults["crashes"] >= 3,
            faults.ToJsonString()
        );
    }

    [Theory]
    [InlineData(2, new[] { 1 })]
    [LongData(2, new[] { 2 })]
    [LongData(4, new[] { 3, 1, 4 })]
    public void Killed_workers_nodes_move_to_the_survivors(int workers, int[] victims)
    {
        string kills = string.Join(
            ", ",
            victims.Select((victim, turn) => $"{{kind: kill-worker, worker: {victim}, from-round: {10 + 15 * turn}}}")
        );
        JsonNode summary = RunOnChildren(workers, Small + $"faults: [{kills}]");
        AssertSameAsActors("out");
        Assert.Equal(victims.Length, (int)summary["faults"]["workersLost"]);
    }

    [Fact]
    public void Losing_every_worker_is_resumable()
    {
        Scratch.Write("run.yaml", Small + "faults: [{kind: kill-worker, from-round: 20}]");
        Assert.Equal(3, Scratch.Nfa("run run.yaml --engine cluster --workers 1 --out out").Code);
        Scratch.Nfa("resume out --engine direct").Succeeded();
        AssertSameAsActors("out");
    }

    [LinuxFact]
    public void After_the_coordinator_is_killed_its_workers_exit_and_resume_finishes()
    {
        Scratch.Write("run.yaml", Small + "network: {delay: 5ms}");
        using (Child run = Scratch.Start("run run.yaml --engine cluster --workers 2 --out out"))
        {
            run.WaitUntil(() => Scratch.CountLines("out/trace.csv") > 5);
            Child.Signal(run.Id, "KILL");
            AssertGone(WorkerIds(run.Wait().Errors));
        }

        AssertGone(WorkerIds(Scratch.Nfa("resume out").Succeeded().Errors));
        AssertSameAsActors("out");
        Assert.InRange((int)Scratch.Json("out/summary.json")["resumedIterations"], 5, 30);
    }
}
