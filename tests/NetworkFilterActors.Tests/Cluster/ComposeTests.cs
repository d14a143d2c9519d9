using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>
/// Runs the compose file's own commands and environment as processes: in network namespaces if possible, else on
/// loopback.
/// </summary>
public class ComposeTests : ClusterCase
{
    [LinuxFact]
    public void The_services_fit_every_run_and_exit_though_the_coordinator_is_killed_and_restarted()
    {
        const string First = "results/out/mine/runs/001_case-1_seed0";
        using Hosts hosts = Hosts.TryCreate(Scratch, 4);
        var compose = new ComposeFile(Scratch, hosts);
        List<Child> children = compose.Up(Small + "cases: [{network: {delay: 5ms}}, {seed: 1}]");
        try
        {
            Assert.Equal(4, children.Count);
            children[0].WaitUntil(() => Scratch.CountLines($"{First}/trace.csv") > 5);
            int script = children[0].Id;
            Child.Signal(int.Parse(File.ReadAllText($"/proc/{script}/task/{script}/children"), null), "KILL");
            children.ForEach(child => child.Wait().Succeeded());
        }
        finally
        {
            children.ForEach(child => child.Dispose());
        }

        AssertSameAsActors(First);
        Assert.InRange((int)Scratch.Json($"{First}/summary.json")["resumedIterations"], 5, 35);
        Assert.Equal(3, Scratch.Json("results/out/mine/runs/002_case-2_seed1/summary.json")["workers"].AsArray().Count);
        Assert.Contains("USER 1000:1000", File.ReadAllText(Path.Combine(Repository.Root, "Dockerfile")));
    }

    [LinuxTheory]
    [InlineData("generate: {nodes: -1}", 2)]
    [InlineData(Small + "expect: {nmse: {max: 1e-30}}", 4)]
    public void A_final_result_ends_every_service_once_and_is_kept(string scenario, int code)
    {
        using Hosts hosts = Hosts.TryCreate(Scratch, 4);
        foreach (int time in code == 4 ? new[] { 1, 2 } : [1])
        {
            List<Child> children = new ComposeFile(Scratch, hosts).Up(scenario);
            try
            {
                Outcome[] ends = [.. children.Select(child => child.Wait(60))];
                Assert.Equal([code, 0, 0, 0], ends.Select(end => end.Code));
                Assert.Equal(
                    code == 4 && time == 1 ? 1 : 0,
                    System.Text.RegularExpressions.Regex.Count(ends[0].Errors, "Waiting for")
                );
            }
            finally
            {
                children.ForEach(child => child.Dispose());
            }
        }

        Assert.False(Directory.Exists(Scratch["results/out/mine-2"]));
    }

    [LinuxFact]
    public void Another_user_makes_a_certificate_of_their_own_in_the_same_volume()
    {
        foreach (string user in new[] { null, "1234:1234" })
        {
            using Child certs = new ComposeFile(Scratch, hosts: null, user).Start("certs", 0);
            Assert.StartsWith("Wrote", certs.Wait().Succeeded().Output);
        }
    }

    [LinuxFact]
    public void The_coordinators_side_of_a_partition_goes_on_even_as_a_half()
    {
        Skip.IfNot(LongTests.AreOn, LongTests.SkipReason);
        using Hosts hosts = Hosts.TryCreate(Scratch, 4);
        Skip.If(hosts is null, "Needs network namespaces.");
        List<Child> children = new ComposeFile(Scratch, hosts).Up(Small + "network: {delay: 5ms}");
        try
        {
            children[0].WaitUntil(() => Scratch.CountLines("results/out/mine/trace.csv") > 3);
            hosts.Connect(1, false);
            hosts.Connect(2, false);
            children[0].Wait().Succeeded();
        }
        finally
        {
            children.ForEach(child => child.Dispose());
        }

        JsonNode summary = Scratch.Json("results/out/mine/summary.json");
        Assert.Equal((2, 1), ((int)summary["faults"]["workersLost"], summary["workers"].AsArray().Count));
        AssertSameAsActors("results/out/mine");
    }
}
