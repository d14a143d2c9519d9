using System.Collections.Concurrent;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>A small scenario, and the model that the actors engine finds for it.</summary>
public abstract class ClusterCase : IDisposable
{
    protected const string Small =
        "generate: {nodes: 24, samples: 60, order: 2, snr-db: 20}\nsolver: {order: 2, shift: laplacian, method: "
        + "paper, starts: [L], max-iterations: 30}\n";

    private static readonly ConcurrentDictionary<string, Dictionary<string, string>> References = [];

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static int[] WorkerIds(string log) =>
        [
            .. System
                .Text.RegularExpressions.Regex.Matches(log, @"as process (\d+)")
                .Select(match => int.Parse(match.Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture)),
        ];

    /// <summary>A zombie that nobody has reaped counts as gone.</summary>
    private protected static void AssertGone(IEnumerable<int> ids) =>
        Assert.All(ids, id =>
            Assert.True(
                SpinWait.SpinUntil(
                    () => Record.Exception(() => RequireAlive(id)) is not null,
                    TimeSpan.FromSeconds(20)
                ),
                $"Process {id} was left behind."
            )
        );

    private static void RequireAlive(int id)
    {
        System.Diagnostics.Process.GetProcessById(id).Dispose();
        if (OperatingSystem.IsLinux())
        {
            Assert.DoesNotContain(") Z", File.ReadAllText($"/proc/{id}/stat"));
        }
    }

    private protected void AssertSameAsActors(string folder, string scenario = Small) =>
        Assert.Equal(OnActors(scenario)["model.json"], Scratch.Read($"{folder}/model.json"));

    /// <summary>The files that the actors engine writes for a scenario, by name. Each scenario is run once.</summary>
    private protected Dictionary<string, string> OnActors(string scenario) => References.GetOrAdd(scenario, _ =>
        {
            Scratch.Write("reference.yaml", scenario);
            Scratch.Nfa("run reference.yaml --engine actors --out reference --force").Succeeded();
            return Directory.GetFiles(Scratch["reference"]).ToDictionary(Path.GetFileName, File.ReadAllText);
        });

    /// <summary>Runs a scenario on workers that are threads of this process, and talk over loopback.</summary>
    private protected System.Text.Json.Nodes.JsonNode RunOnThreads(int workers, string scenario)
    {
        Scratch.Write("run.yaml", scenario);
        int port = Ports.Free();
        using Running run = Scratch.Begin(
            $"run run.yaml --engine cluster --wait-for {workers} --port {port} --out out"
        );
        run.WaitUntil(() => run.Errors.Contains("Waiting for"));
        List<Running> joined =
        [
            .. Enumerable
                .Range(1, workers)
                .Select(number => Scratch.Begin($"worker --join 127.0.0.1:{port} --name w{number}")),
        ];
        Outcome outcome = run.Wait();
        joined.ForEach(worker => worker.Dispose());
        outcome.Succeeded();
        return Scratch.Json("out/summary.json");
    }

    /// <summary>Runs a scenario on child workers, and checks that none outlives it.</summary>
    private protected System.Text.Json.Nodes.JsonNode RunOnChildren(int workers, string scenario)
    {
        Scratch.Write("run.yaml", scenario);
        int[] ids = WorkerIds(
            Scratch.Nfa($"run run.yaml --engine cluster --workers {workers} --out out --force").Succeeded().Errors
        );
        Assert.Equal(workers, ids.Length);
        AssertGone(ids);
        return Scratch.Json("out/summary.json");
    }
}
