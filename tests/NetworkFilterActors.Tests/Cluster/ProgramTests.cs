using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

public class ProgramTests : ClusterCase
{
    private const string Scenario = "generate: {nodes: 24, samples: 20, order: 1}\n";

    private static readonly string Programs = Path.Combine(
        AppContext.BaseDirectory,
        "NetworkFilterActors.TestPrograms.dll"
    );

    [LinuxFact]
    public void A_program_finishes_when_a_worker_is_killed_and_its_nodes_start_again_from_their_stores()
    {
        Scratch.Write(
            "run.yaml",
            Scenario + "faults: [{kind: kill-worker, worker: 2, from-round: 30}, {kind: loss, probability: 0.1}]"
        );
        Outcome run = Scratch
            .Nfa(
                $"run run.yaml --engine cluster --workers 2 --program {Programs}:Averaging "
                    + "--program-option beats=200 --out out"
            )
            .Succeeded();
        AssertGone(WorkerIds(run.Errors));
        var summary = Scratch.Json("out/summary.json");
        Assert.Equal(("finished", 1), ((string)summary["stopReason"], (int)summary["faults"]["workersLost"]));
        Assert.InRange((double)summary["disagreement"], 0, 1e-3);
        Assert.Equal(2, (double)Scratch.Json("out/model.json")["taps"][1]);
    }

    [Fact]
    public void A_watch_gives_the_same_alarms_when_a_worker_is_killed()
    {
        Scratch.Nfa("generate --nodes 24 --order 2 --snr-db 30 --change cut --stream-rows 600 --out c").Succeeded();
        string watch = "watch: {model: c/truth.json}\ndata: {x: c/stream-x.csv, y: c/stream-y.csv}\n";
        Scratch.Write("plain.yaml", watch);
        Scratch.Write("run.yaml", watch + "faults: [{kind: kill-worker, worker: 2, from-round: 130}]");
        Scratch.Nfa("run plain.yaml --out plain").Succeeded();
        Scratch.Nfa("run run.yaml --engine cluster --workers 2 --out out").Succeeded();
        Assert.Equal(
            (1, 2),
            ((int)Scratch.Json("out/summary.json")["faults"]["workersLost"], Scratch.CountLines("out/alarms.csv"))
        );
        Assert.Equal(Scratch.Read("plain/alarms.csv"), Scratch.Read("out/alarms.csv"));
    }

    [LinuxFact]
    public void A_clean_run_leaves_nothing_in_the_temporary_folder()
    {
        Scratch.Write("run.yaml", Scenario);
        string temporary = Directory.CreateDirectory(Scratch["t"]).FullName;
        Scratch
            .NfaProcess(
                "run run.yaml --engine cluster --workers 2 --out out",
                new Dictionary<string, string> { ["TMPDIR"] = temporary }
            )
            .Succeeded();
        Assert.Empty(Directory.GetFileSystemEntries(temporary));
    }

    [LinuxFact]
    public void A_failure_on_a_worker_names_the_node()
    {
        Scratch.Write("run.yaml", Scenario);
        Outcome run = Scratch.Nfa(
            $"run run.yaml --engine cluster --workers 2 --program {Programs}:Failing --program-option "
                + "misdeed=hang --deadline 1s --out out"
        );
        Assert.Equal(2, run.Code);
        Assert.Contains("at node 'n3', on its timer with tag 5", run.Errors);
        AssertGone(WorkerIds(run.Errors));
    }

    [Fact]
    public void A_worker_does_not_load_a_program_that_the_coordinator_names()
    {
        Scratch.Write("run.yaml", Scenario);
        int port = Ports.Free();
        using Running worker = Scratch.Begin($"worker --join 127.0.0.1:{port} --name bare");
        Outcome run = Scratch.Nfa(
            $"run run.yaml --engine cluster --wait-for 1 --port {port} --program {Programs}:Averaging --out out"
        );
        Assert.Equal(2, run.Code);
        Assert.Matches("bare: the run is of the program .*Averaging.*, and this worker has none", run.Errors);
    }
}
